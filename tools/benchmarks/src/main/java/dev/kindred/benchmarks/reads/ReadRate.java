package dev.kindred.benchmarks.reads;

import dev.kindred.benchmarks.harness.ClientThreads;
import dev.kindred.benchmarks.harness.Connection;
import dev.kindred.benchmarks.harness.TemporaryStack;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A stretch of reads in one release.
 *
 * @param microseconds the applications' processor time for each read
 */
record ReadRate(double perSecond, double microseconds) {
  static final int CLIENTS = 8;

  static ReadRate take(
      TemporaryStack servers, URI gateway, List<ReadWorkload.Read> reads, int seconds)
      throws IOException, InterruptedException {
    Duration before = servers.processorTime();
    long start = System.nanoTime();
    long end = start + TimeUnit.SECONDS.toNanos(seconds);
    AtomicInteger clients = new AtomicInteger();
    AtomicLong answered = new AtomicLong();
    ClientThreads.run(
        gateway,
        List.of(),
        CLIENTS,
        connection -> {
          int first = clients.getAndIncrement() * reads.size() / CLIENTS;
          answered.addAndGet(read(connection, reads, first, end));
        });
    return new ReadRate(
        answered.get() * 1e9 / (System.nanoTime() - start),
        servers.processorTime().minus(before).toNanos() / 1e3 / answered.get());
  }

  private static long read(
      Connection connection, List<ReadWorkload.Read> reads, int first, long end)
      throws IOException {

    long count = 0;
    while (System.nanoTime() - end < 0) {
      ReadWorkload.Read read = reads.get((int) ((first + count++) % reads.size()));
      if (!Arrays.equals(connection.get(read.path()), read.reply())) {
        throw new IOException(read.path() + " differs from its first reply");
      }
    }
    return count;
  }
}
