package dev.kindred.launcher;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;

/**
 * The program behind deploy/run and bin/kindred. Standard output gets the ready line and nothing
 * else.
 */
public final class Launcher {
  private static final int FAILED = 1;

  private final CompletableFuture<Integer> exitStatus = new CompletableFuture<>();
  private volatile boolean stopRequested;

  private Launcher() {}

  public static void main(String[] arguments) {
    Launcher launcher = new Launcher();
    Thread main = Thread.currentThread();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> launcher.stop(main)));
    try {
      launcher.exitStatus.complete(launcher.run(List.of(arguments)));
    } finally {
      launcher.exitStatus.complete(FAILED);
    }
    System.exit(launcher.exitStatus.join());
  }

  /** The main thread alone starts and stops things, so a signal is safe at any moment. */
  private void stop(Thread main) {
    stopRequested = true;
    main.interrupt();
    // Without halt, a clean stop would report the signal as a failure.
    Runtime.getRuntime().halt(exitStatus.join());
  }

  private int run(List<String> arguments) {
    if (arguments.contains("--help") || arguments.contains("-h")) {
      System.out.print(Resources.text(Launcher.class, "usage.txt"));
      return 0;
    }
    try {
      serve(arguments);
    } catch (InterruptedException stopped) {
      return 0;
    } catch (RuntimeException e) {
      if (stopRequested) {
        return 0;
      }
      if (!(e instanceof LaunchFailure)) {
        throw e;
      }
      say(requireNonNull(e.getMessage()));
    }
    return FAILED;
  }

  private static void serve(List<String> arguments) throws InterruptedException {
    Path root = Path.of(System.getProperty("kindred.root", "")).toAbsolutePath();
    Options options = Options.parse(arguments, root.resolve("data"));
    Installation installation =
        Release.in(root, options.packaging())
            .orElseGet(() -> Installation.ofCheckout(root, options.packaging()));
    try (Deployment deployment = new Deployment(installation, System.getenv(), Launcher::say)) {
      System.out.println("ready: " + deployment.start(options));
      new CountDownLatch(1).await();
    }
  }

  private static void say(String message) {
    System.err.println("kindred: " + message);
  }
}
