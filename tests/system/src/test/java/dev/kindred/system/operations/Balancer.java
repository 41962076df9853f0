package dev.kindred.system.operations;

import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.testing.FhirClient;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Takes replicas in turn, and learns late which are ready, as a load balancer does. */
final class Balancer {
  private final List<ApplicationProcess> replicas;
  private final Set<ApplicationProcess> ready = ConcurrentHashMap.newKeySet();
  private final AtomicInteger turn = new AtomicInteger();

  Balancer(List<ApplicationProcess> replicas) {
    this.replicas = replicas;
    ScheduledExecutorService probes =
        Executors.newScheduledThreadPool(
            replicas.size(),
            work -> {
              Thread thread = new Thread(work, "readiness");
              thread.setDaemon(true);
              return thread;
            });
    for (ApplicationProcess replica : replicas) {
      var unused =
          probes.scheduleWithFixedDelay(() -> probe(replica), 0, 400, TimeUnit.MILLISECONDS);
    }
  }

  Optional<URI> next() {
    List<ApplicationProcess> open = replicas.stream().filter(ready::contains).toList();
    return open.isEmpty()
        ? Optional.empty()
        : Optional.of(URI.create(open.get(turn.getAndIncrement() % open.size()).url()));
  }

  boolean seesAllReady() {
    return ready.containsAll(replicas);
  }

  private void probe(ApplicationProcess replica) {
    try {
      if (new FhirClient(replica.managementUrl()).get("/q/health/ready").status() == 200) {
        ready.add(replica);
      } else {
        ready.remove(replica);
      }
    } catch (UncheckedIOException down) {
      ready.remove(replica);
    }
  }
}
