package dev.kindred.benchmarks.changes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Subscribers on loopback: one that times each event, one that takes anything, and one that stops
 * answering.
 */
final class Endpoints implements AutoCloseable {
  static final String TIMED = "timed";
  static final String DEAD = "dead";

  private static final Pattern EVENT =
      Pattern.compile("\"eventNumber\":\"(\\d+)\",\"timestamp\":\"([^\"]+)\"");

  private final HttpServer server =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 200);
  private final List<Long> millis = new ArrayList<>();

  Endpoints() throws IOException {
    server.createContext(
        "/",
        exchange -> {
          String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
          String name = exchange.getRequestURI().getPath().substring(1);
          if (name.equals(TIMED)) {
            time(body, Instant.now());
          }
          if (!name.equals(DEAD) || body.contains("handshake")) {
            exchange.sendResponseHeaders(200, -1);
            exchange.close();
          }
        });
    server.start();
  }

  String prefix() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/";
  }

  /** An event that is repeated counts once, and one after a gap not at all. */
  private synchronized void time(String notification, Instant arrived) {
    EVENT
        .matcher(notification)
        .results()
        .forEach(
            event -> {
              if (Integer.parseInt(event.group(1)) == millis.size() + 1) {
                millis.add(Duration.between(Instant.parse(event.group(2)), arrived).toMillis());
              }
            });
    notifyAll();
  }

  /** The delays of the events after the first {@code skipped}, sorted, once they are all there. */
  synchronized List<Long> awaitDelays(int skipped, int count)
      throws IOException, InterruptedException {
    long deadline = System.nanoTime() + Duration.ofMinutes(2).toNanos();
    while (millis.size() < skipped + count) {
      if (System.nanoTime() > deadline) {
        throw new IOException(
            "only " + millis.size() + " of " + (skipped + count) + " events arrived in order");
      }
      wait(1000);
    }
    return millis.subList(skipped, skipped + count).stream().sorted().toList();
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
