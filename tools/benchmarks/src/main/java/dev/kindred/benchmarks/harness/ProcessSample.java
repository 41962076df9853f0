package dev.kindred.benchmarks.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * What a process uses at one moment, in MiB and in CPU seconds since its start.
 *
 * @param own its private memory: the pages that no file backs, which a replica cannot share
 */
public record ProcessSample(double resident, double own, double peak, double cpuSeconds) {
  /** Nothing once the process has ended. */
  public static Optional<ProcessSample> of(long pid) {
    List<String> rollup;
    List<String> status;
    try {
      rollup = Files.readAllLines(Path.of("/proc/" + pid + "/smaps_rollup"));
      status = Files.readAllLines(Path.of("/proc/" + pid + "/status"));
    } catch (IOException ended) {
      return Optional.empty();
    }
    if (rollup.isEmpty() || status.stream().noneMatch(line -> line.startsWith("VmHWM:"))) {
      return Optional.empty();
    }
    return ProcessHandle.of(pid)
        .flatMap(process -> process.info().totalCpuDuration())
        .map(
            cpu ->
                new ProcessSample(
                    mebibytes(rollup, "Rss:"),
                    mebibytes(rollup, "Anonymous:"),
                    mebibytes(status, "VmHWM:"),
                    cpu.toMillis() / 1000.0));
  }

  private static double mebibytes(List<String> lines, String field) {
    String line = lines.stream().filter(each -> each.startsWith(field)).findFirst().orElseThrow();
    return Long.parseLong(line.replaceAll("\\D", "")) / 1024.0;
  }
}
