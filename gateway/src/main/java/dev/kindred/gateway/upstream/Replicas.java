package dev.kindred.gateway.upstream;

import static java.util.Objects.requireNonNull;

import io.vertx.core.http.RequestOptions;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The addresses of one service, taken in turn. One that failed or is stopping goes last for a
 * while.
 */
final class Replicas {
  private static final long AVOID_NANOS = Duration.ofSeconds(10).toNanos();

  private final List<Replica> all;
  private final AtomicInteger turn = new AtomicInteger();

  Replicas(List<String> urls) {
    all = urls.stream().map(url -> new Replica(URI.create(url.strip()))).toList();
  }

  /** All replicas, in the order in which one request should try them. */
  List<Replica> inTurn() {
    if (all.size() == 1) {
      return all;
    }
    List<Replica> order = new ArrayList<>(all);
    Collections.rotate(order, turn.incrementAndGet());
    long now = System.nanoTime();
    Map<Replica, Long> avoided = new HashMap<>();
    order.forEach(replica -> avoided.put(replica, Math.max(0, replica.avoidUntil - now)));
    order.sort(Comparator.comparing(replica -> requireNonNull(avoided.get(replica))));
    return order;
  }

  /** One address. */
  static final class Replica {
    private final String host;
    private final int port;
    private final boolean secure;
    private volatile long avoidUntil = System.nanoTime();

    Replica(URI url) {
      secure = "https".equals(url.getScheme());
      if (url.getHost() == null || !(secure || "http".equals(url.getScheme()))) {
        throw new IllegalArgumentException(
            "found the service URL " + url + "; allowed: a URL such as http://fmh-service:8080");
      }
      host = url.getHost();
      port = url.getPort() > 0 ? url.getPort() : secure ? 443 : 80;
    }

    RequestOptions options() {
      return new RequestOptions().setHost(host).setPort(port).setSsl(secure);
    }

    void avoid() {
      avoidUntil = System.nanoTime() + AVOID_NANOS;
    }
  }
}
