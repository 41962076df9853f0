package dev.kindred.benchmarks.reads;

import dev.kindred.benchmarks.harness.Connection;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/**
 * A stretch of reads in one release.
 *
 * @param microseconds the applications' processor time for each read
 */
record Turn(double perSecond, double microseconds) {
  static final int CLIENTS = 8;

  static Turn take(Servers servers, URI gateway, List<Workload.Read> reads, int seconds)
      throws InterruptedException, ExecutionException {
    Duration before = servers.processorTime();
    long start = System.nanoTime();
    long end = start + TimeUnit.SECONDS.toNanos(seconds);
    List<Callable<Long>> clients =
        IntStream.range(0, CLIENTS)
            .<Callable<Long>>mapToObj(
                client -> () -> read(gateway, reads, client * reads.size() / CLIENTS, end))
            .toList();
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    long answered = 0;
    try {
      for (Future<Long> client : threads.invokeAll(clients)) {
        answered += client.get();
      }
    } finally {
      threads.shutdownNow();
    }
    return new Turn(
        answered * 1e9 / (System.nanoTime() - start),
        servers.processorTime().minus(before).toNanos() / 1e3 / answered);
  }

  private static long read(URI gateway, List<Workload.Read> reads, int first, long end)
      throws IOException {
    try (Connection connection = new Connection(gateway)) {
      long count = 0;
      while (System.nanoTime() - end < 0) {
        Workload.Read read = reads.get((int) ((first + count++) % reads.size()));
        if (!Arrays.equals(connection.get(read.path()), read.reply())) {
          throw new IOException(read.path() + " differs from its first reply");
        }
      }
      return count;
    }
  }
}
