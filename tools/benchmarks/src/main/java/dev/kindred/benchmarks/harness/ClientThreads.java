package dev.kindred.benchmarks.harness;

import java.io.IOException;
import java.net.URI;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Threads that each have a connection. */
public final class ClientThreads {
  /** What each client does. */
  public interface Work {
    void over(Connection connection) throws IOException;
  }

  private ClientThreads() {}

  /** Waits for them all, and fails if one did. */
  public static void run(URI server, List<String> headers, int count, Work work)
      throws IOException, InterruptedException {
    Callable<Boolean> client =
        () -> {
          try (Connection connection = new Connection(server, headers)) {
            work.over(connection);
            return true;
          }
        };
    ExecutorService threads = Executors.newFixedThreadPool(count);
    try {
      for (Future<Boolean> each : threads.invokeAll(Collections.nCopies(count, client))) {
        each.get();
      }
    } catch (ExecutionException e) {
      throw new IOException(e.getMessage(), e);
    } finally {
      threads.shutdownNow();
    }
  }
}
