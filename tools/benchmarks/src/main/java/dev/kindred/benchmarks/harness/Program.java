package dev.kindred.benchmarks.harness;

import dev.kindred.launcher.LaunchFailure;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutionException;

/** The frame of each benchmark's main method: its help, its errors and its exit status. */
public final class Program {
  /** Returns whether every reply was right. */
  public interface Work {
    boolean run(List<String> arguments, Path checkout)
        throws IOException, InterruptedException, ExecutionException;
  }

  private Program() {}

  public static void run(String name, String usage, List<String> arguments, Work work)
      throws InterruptedException {
    if (arguments.contains("--help")) {
      System.out.print(usage);
      return;
    }
    try {
      System.exit(
          work.run(arguments, Path.of(System.getProperty("kindred.root", "")).toAbsolutePath())
              ? 0
              : 1);
    } catch (IllegalArgumentException | IOException | ExecutionException | LaunchFailure e) {
      System.err.println(name + ": " + e.getMessage());
      System.exit(1);
    }
  }
}
