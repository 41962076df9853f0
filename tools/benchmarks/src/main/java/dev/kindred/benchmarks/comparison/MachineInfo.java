package dev.kindred.benchmarks.comparison;

import dev.kindred.benchmarks.harness.ExternalCommand;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Where a run takes place. */
final class MachineInfo {
  private MachineInfo() {}

  static String describe(Path work) throws IOException {
    long kibibytes = Long.parseLong(field("/proc/meminfo", "MemTotal").replaceAll("\\D", ""));
    return "%s cores of %s, %s GiB, %s, Linux %s, Java %s"
        .formatted(
            Runtime.getRuntime().availableProcessors(),
            field("/proc/cpuinfo", "model name"),
            Math.round(kibibytes / 1024.0 / 1024),
            Files.getFileStore(work).type(),
            System.getProperty("os.version").replaceFirst("^(\\d+\\.\\d+).*", "$1"),
            System.getProperty("java.version"));
  }

  static String commit(Path root) throws InterruptedException {
    try {
      return ExternalCommand.run("git", "-C", root.toString(), "rev-parse", "--short", "HEAD");
    } catch (IOException noRepository) {
      return "unknown";
    }
  }

  private static String field(String file, String name) throws IOException {
    return Files.readAllLines(Path.of(file)).stream()
        .filter(line -> line.startsWith(name))
        .map(line -> line.substring(line.indexOf(':') + 1).strip())
        .findFirst()
        .orElse(System.getProperty("os.arch"));
  }
}
