package dev.kindred.system.faults;

import static dev.kindred.system.harness.Subscriber.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.system.bulk.BulkClient;
import dev.kindred.system.harness.Device;
import dev.kindred.system.harness.Subscriber;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import dev.kindred.testing.Stack;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;

/**
 * Copies that are kept from the feed and from a subscription end equal to the store, whatever dies
 * meanwhile.
 */
class FollowerKillsIT {
  private static final int WRITERS = 4;
  private static final long SEED = Long.getLong("kindred.seed", 1);

  private final AtomicBoolean writing = new AtomicBoolean(true);
  private final AtomicInteger acknowledged = new AtomicInteger();

  @Test
  void bothCopiesEqualTheStoreAfterEachProcessWasKilled() throws Exception {
    Map<String, String> settings = new HashMap<>(Stack.SETTINGS);
    settings.putAll(Subscriber.SETTINGS);
    ExecutorService threads = Executors.newCachedThreadPool();
    try (Stack stack = Stack.start("followers", 1, settings);
        Subscriber subscriber = new Subscriber()) {
      FhirClient fhir = stack.fhir();
      subscriber.subscribe(fhir, subscriber.subscription("full-resource"));
      // It starts later, so the first one holds the subscription.
      settings.put("KINDRED_FMH_URLS", stack.replicas(Application.FMH_SERVICE).get(0).url());
      settings.put(
          "KINDRED_RELATEDPERSON_URLS",
          stack.replicas(Application.RELATEDPERSON_SERVICE).get(0).url());
      ApplicationProcess second = stack.add(Application.GATEWAY, settings);
      second.awaitReady();
      FhirClient other = new FhirClient(second.url());
      Device device = new Device(other, "$changes?_count=20&");
      List<Future<?>> work = new ArrayList<>();
      for (int writer = 0; writer < WRITERS; writer++) {
        Random random = new Random(SEED * WRITERS + writer);
        work.add(
            threads.submit(
                () -> whileWriting(() -> write(random.nextBoolean() ? fhir : other, random))));
      }
      work.add(threads.submit(() -> whileWriting(() -> follow(device))));

      awaitProgress(subscriber);
      stack.replicas(Application.GATEWAY).get(0).kill();
      awaitProgress(subscriber);
      stack.revive();
      for (Runnable kill :
          List.<Runnable>of(
              stack.replicas(Application.FMH_SERVICE).get(0)::kill,
              stack.replicas(Application.RELATEDPERSON_SERVICE).get(0)::kill,
              stack.postgres()::kill,
              second::kill)) {
        kill.run();
        stack.revive();
        awaitProgress(subscriber);
      }
      writing.set(false);
      for (Future<?> each : work) {
        each.get();
      }

      // A transaction that a kill left prepared may still commit.
      patiently()
          .untilAsserted(
              () -> {
                List<JsonNode> stored =
                    fhir.pages("?_count=1000").stream()
                        .flatMap(page -> page.matches().stream())
                        .toList();
                device.sync();
                assertThat(stored).hasSizeGreaterThan(20);
                assertThat(device.records())
                    .as("the feed's copy, with seed %s", SEED)
                    .containsExactlyInAnyOrderElementsOf(stored);
                assertThat(subscriber.copy().values())
                    .as("the subscriber's copy, with seed %s", SEED)
                    .containsExactlyInAnyOrderElementsOf(stored);
              });
      assertNumbersKeepTheirEvents(subscriber);
    } finally {
      writing.set(false);
      threads.shutdown();
    }
  }

  private void awaitProgress(Subscriber subscriber) {
    int writes = acknowledged.get();
    int deliveries = subscriber.deliveries().size();
    patiently()
        .until(
            () ->
                acknowledged.get() > writes + 150
                    && subscriber.deliveries().size() > deliveries + 3);
  }

  private void whileWriting(BooleanSupplier step) {
    while (writing.get()) {
      // After a failure, this waits a little before the next try.
      patiently()
          .until(
              () -> {
                try {
                  return !writing.get() || step.getAsBoolean();
                } catch (UncheckedIOException gatewayIsDown) {
                  return false;
                }
              });
    }
  }

  private static boolean follow(Device device) {
    try {
      return !device.sync().isEmpty();
    } catch (AssertionError refused) {
      assertThat(refused).hasMessageContaining("503");
      return false;
    }
  }

  /** Few ids, so that writers meet, and records move, go and come back. */
  private boolean write(FhirClient fhir, Random random) {
    ObjectNode record =
        record(random.nextBoolean() ? "FamilyMemberHistory" : "RelatedPerson", random);
    Reply reply =
        switch (random.nextInt(12)) {
          case 0, 1 -> fhir.delete(Records.path(record));
          case 2 -> fhir.send("POST", Records.path(record) + "/$erase", new byte[0]);
          case 3 -> fhir.post(record);
          case 4 ->
              new BulkClient(fhir).load(List.of(BulkClient.version(record, Records.newId(), 2)));
          case 5, 6 ->
              Bundles.transaction(
                  fhir,
                  Bundles.put(record("List", random)),
                  Bundles.put(record("RelatedPerson", random)));
          default -> fhir.put(record);
        };
    if (reply.status() < 300) {
      acknowledged.incrementAndGet();
    }
    return reply.status() < 500;
  }

  private static ObjectNode record(String type, Random random) {
    return Records.of(
            type, "Patient/p" + random.nextInt(5), Records.identifier("v" + random.nextInt()))
        .put("id", "r" + random.nextInt(30));
  }

  /** An event that comes twice is the same event, unless its record was erased in between. */
  private static void assertNumbersKeepTheirEvents(Subscriber subscriber) {
    assertThat(subscriber.events()).hasSizeGreaterThan(500);
    Map<String, Set<String>> foci = new HashMap<>();
    for (Subscriber.Delivery delivery : subscriber.deliveries()) {
      for (JsonNode event : delivery.status().path("notificationEvent")) {
        foci.computeIfAbsent(event.path("eventNumber").asText(), number -> new HashSet<>())
            .addAll(event.findValuesAsText("reference"));
      }
    }
    assertThat(foci.values()).allMatch(references -> references.size() <= 1);
  }
}
