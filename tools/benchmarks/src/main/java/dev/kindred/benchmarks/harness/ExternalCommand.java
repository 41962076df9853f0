package dev.kindred.benchmarks.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;

/** Other programs that run to their end. */
public final class ExternalCommand {
  private ExternalCommand() {}

  public static String run(String... command) throws IOException, InterruptedException {
    return output(command[0], start(new ProcessBuilder(command)));
  }

  public static Process start(ProcessBuilder command) throws IOException {
    return command.redirectErrorStream(true).start();
  }

  /** Waits for the end, and fails with the output unless the status is 0. */
  public static String output(String name, Process process)
      throws IOException, InterruptedException {
    String output = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
    if (process.waitFor() != 0) {
      throw new IOException(name + " failed: " + output);
    }
    return output;
  }

  /** A program of the running JDK. */
  public static String ofJdk(String name) {
    return Path.of(System.getProperty("java.home"), "bin", name).toString();
  }
}
