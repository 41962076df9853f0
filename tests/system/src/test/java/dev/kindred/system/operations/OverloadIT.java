package dev.kindred.system.operations;

import static dev.kindred.system.operations.Replicated.assertUnavailable;
import static dev.kindred.system.operations.Replicated.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.xml.XmlWriter;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.system.harness.Relay;
import dev.kindred.testing.Clients;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.RawConnection;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** On the heap of a native executable, too much at once ends in 503s and harms nothing. */
class OverloadIT {
  private static final int MIB = 1 << 20;
  private static final int CLIENTS = 10;

  private final Replicated site = Replicated.get();
  private final FhirClient fhir = site.listing();
  private final FhirClient greedy = fhir.withScopes("system/*.*", "'sub':'greedy'");
  private final List<RawConnection> stalled = new ArrayList<>();

  @AfterEach
  void nothingDiedOrLeaked() throws IOException {
    try {
      for (RawConnection connection : stalled) {
        connection.close();
      }
      assertThat(site.logLines(""))
          .filteredOn(line -> line.matches(".*(OutOf\\w*Memory|out of memory).*"))
          .isEmpty();
      assertThat(site.processes()).allMatch(ApplicationProcess::isAlive);
      awaitIdle();
    } finally {
      site.settle();
    }
  }

  @Test
  void aLoneBodyAtTheLimitIsWrittenAndReadInEveryWay() {
    ObjectNode record = withPhoto(16 * MIB - 1000);
    ObjectNode stored = fhir.create(record);
    assertThat(Records.content(stored).equals(record)).as("the record is the same").isTrue();
    String path = Records.path(stored);
    String search = "_id=" + Records.id(stored);

    for (String target :
        List.of(
            path,
            path + "?_pretty=true",
            path + "?_format=xml",
            path + "?_elements=photo",
            path + "/_history",
            "Patient?" + search,
            "?_type=Patient&" + search)) {
      awaitIdle();
      assertThat(fhir.get(target).expect(200).text().contains(record.at("/photo/0/data").asText()))
          .as("%s holds the photo", target)
          .isTrue();
    }
  }

  @Test
  void aLoneXmlBodyAtTheLimitIsWritten() {
    ObjectNode record = withPhoto(16 * MIB - 1000);
    byte[] xml = XmlWriter.bytes(record, Definitions.r5(), false);
    Reply stored =
        fhir.send("POST", "Patient", xml, "Content-Type", "application/fhir+xml").expect(201);
    assertThat(Records.content(stored.json()).equals(record)).as("the record is the same").isTrue();
  }

  @Test
  void manyBodiesAtTheLimit() throws Exception {
    byte[] body = Json.bytes(withPhoto(16 * MIB - 1000));
    assertThat(flood(CLIENTS, () -> fhir.send("POST", "Patient", body))).containsOnly(201, 503);
  }

  @Test
  void manyDenseBodiesAtTheLimit() throws Exception {
    byte[] body = dense("photo", "{\"title\":\"" + "x".repeat(55) + "\"}", 245_000);
    assertThat(flood(CLIENTS, () -> fhir.send("POST", "Patient", body))).containsOnly(201, 503);
  }

  @Test
  void aBodyWhoseIndexWouldFillTheHeapIsRefused() {
    byte[] many = dense("address", "{\"text\":\"" + "x".repeat(55) + "\"}", 245_000);
    fhir.send("POST", "Patient", many).expectRefusal(413, "address", "50000 index values");
    awaitIdle();
    byte[] lengthy = dense("name", "{\"family\":\"" + "abcdefg ".repeat(2000) + "z\"}", 1000);
    fhir.send("POST", "Patient", lengthy).expectRefusal(413, "4000000 characters");
  }

  /** These are small enough to be let in together, and each is a tree of 40 MB. */
  @Test
  void manyBodiesOfNothingButStructure() throws Exception {
    byte[] body = dense("photo", "{}", 490_000);
    assertThat(flood(CLIENTS, () -> fhir.send("POST", "Patient", body)))
        .contains(400)
        .isSubsetOf(400, 503);
  }

  @Test
  void manyReadersOfAHugeRecord() throws Exception {
    String path = Records.path(fhir.create(withPhoto(16 * MIB - 1000)));
    awaitIdle();
    assertThat(flood(Replicated.MOST_REQUESTS / 2 - 2, () -> fhir.get(path)))
        .containsOnly(200, 503);
  }

  @Test
  void requestsBeyondTheLimitAreTurnedAwayWhileTheOthersStillWait() throws Exception {
    String path = Records.path(fhir.create(Records.minimal("List")));
    awaitIdle();
    int beyond = 15;
    Relay fmh = site.address(Application.FMH_SERVICE);
    Queue<Reply> turnedAway = new ConcurrentLinkedQueue<>();
    List<FhirClient> callers =
        IntStream.range(0, Replicated.MOST_REQUESTS + beyond)
            .mapToObj(i -> site.relayed().withScopes("system/*.*", "'sub':'caller-" + i + "'"))
            .toList();
    fmh.freeze();

    List<Integer> statuses =
        Clients.together(
            Replicated.MOST_REQUESTS + beyond,
            client -> {
              Reply reply = callers.get(client).get(path);
              if (reply.status() != 200 && turnedAway.add(reply) && turnedAway.size() >= beyond) {
                fmh.thaw();
              }
              return reply.status();
            });

    assertThat(statuses).filteredOn(status -> status == 200).hasSize(Replicated.MOST_REQUESTS);
    turnedAway.forEach(reply -> assertUnavailable(reply, "requests in flight"));
  }

  @Test
  void aBodyThatIsOnlyAnnouncedHoldsNoMemory() throws IOException {
    ApplicationProcess gateway = site.stack.replicas(Application.GATEWAY).get(0);
    for (int i = 0; i < 3; i++) {
      announce(fhir, 16 * MIB).reply().expect(100);
    }

    assertThat(gauge(gateway, "kindred_bytes_in_flight")).isLessThan(MIB);
    fhir.create(withPhoto(400_000));
  }

  @Test
  void oneCallersUnfinishedBodiesLeaveRoomInGatewayAndService() throws IOException {
    for (Application application :
        List.of(Application.GATEWAY, Application.RELATEDPERSON_SERVICE)) {
      ApplicationProcess process = site.stack.replicas(application).get(0);
      FhirClient other = new FhirClient(process.url());
      for (int size : List.of(16 * MIB, 8 * MIB, MIB, MIB, MIB / 2, MIB / 4, MIB / 4, MIB / 4)) {
        RawConnection connection = announce(other.with(greedy.token().orElseThrow()), size);
        connection.reply().expect(100);
        connection.write(new byte[size - 1]);
      }

      other.create(withPhoto(400_000));
      other.create(withPhoto(3 * MIB / 2));
    }
  }

  @Test
  void aStalledBodyGivesWayToOneThatNeedsItsRoom() throws IOException {
    ApplicationProcess gateway = site.stack.replicas(Application.GATEWAY).get(0);
    RawConnection connection = announce(greedy, 16 * MIB);
    connection.reply().expect(100);
    connection.write(new byte[16 * MIB - 1]);
    patiently().until(() -> gauge(gateway, "kindred_bytes_in_flight") >= 16 * MIB);
    ObjectNode record = withPhoto(4 * MIB);

    patiently().until(() -> fhir.post(record).status() == 201);

    connection.reply().expectRefusal(408, "stalled");
  }

  @Test
  void oneCallerHoldsAtMostHalfOfTheRequestsInFlight() throws IOException {
    awaitIdle();
    Relay fmh = site.address(Application.FMH_SERVICE);
    FhirClient waiting = site.relayed().with(greedy.token().orElseThrow());
    fmh.freeze();
    for (int i = 0; i < Replicated.MOST_REQUESTS / 2; i++) {
      RawConnection connection = announce(waiting, "List", 2);
      connection.reply().expect(100);
      connection.write("{}".getBytes(UTF_8));
    }

    assertUnavailable(waiting.get("Patient?name=nobody"), "share");
    site.relayed().get("Patient?name=nobody").expect(200);
    fmh.thaw();
  }

  @Test
  void callersWithoutATokenHoldNothing() throws IOException {
    for (int i = 0; i < Replicated.MOST_REQUESTS; i++) {
      for (String request : List.of("GET /fhir/metadata", "POST /fhir/Patient")) {
        RawConnection connection = new RawConnection(fhir.anonymous());
        stalled.add(connection);
        connection.sendHead(request, "Content-Length: " + MIB);
        connection.write(new byte[MIB - 1]);
        connection.reply().expect(request.startsWith("GET") ? 200 : 401);
      }
    }

    awaitIdle();
    fhir.create(withPhoto(400_000));
  }

  private RawConnection announce(FhirClient caller, int bytes) throws IOException {
    return announce(caller, "Patient", bytes);
  }

  /** Begins a create, whose "100 Continue" tells that the server is waiting for the body. */
  private RawConnection announce(FhirClient caller, String type, int bytes) throws IOException {
    RawConnection connection = new RawConnection(caller);
    stalled.add(connection);
    connection.sendHead(
        "POST /fhir/" + type,
        "Content-Type: application/fhir+json",
        "Expect: 100-continue",
        "Content-Length: " + bytes);
    return connection;
  }

  private static double gauge(ApplicationProcess process, String name) {
    return Replicated.metrics(process)
        .lines()
        .filter(line -> line.startsWith(name + " "))
        .mapToDouble(line -> Double.parseDouble(line.substring(name.length())))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void aPageEndsBeforeItPassesFourMebibytes() {
    String value = Records.newId();
    List<String> ids = new ArrayList<>();
    for (int size : List.of(3 * MIB / 2, 3 * MIB / 2, 3 * MIB / 2, 5 * MIB, 1000)) {
      ids.add(Records.id(fhir.create(Records.with(withPhoto(size), Records.identifier(value)))));
    }
    ObjectNode updated = withPhoto(3 * MIB / 2).put("id", ids.get(0));

    for (String search : List.of("Patient?identifier=", "?_type=Patient&identifier=")) {
      assertThat(fhir.pages(search + value).stream().map(Reply::ids))
          .containsExactly(
              ids.subList(0, 2), ids.subList(2, 3), ids.subList(3, 4), ids.subList(4, 5));
    }
    fhir.put(updated).expect(200);
    fhir.put(updated).expect(200);
    assertThat(
            fhir.pages(Records.path(updated) + "/_history").stream()
                .map(page -> page.entries().size()))
        .containsExactly(2, 1);
  }

  /** The statuses of many such requests at once, while small ones must keep passing. */
  private List<Integer> flood(int clients, Supplier<Reply> request) throws Exception {
    AtomicInteger running = new AtomicInteger(clients);
    List<Integer> statuses =
        Clients.together(
            clients + 1,
            client -> {
              if (client == clients) {
                do {
                  fhir.get(Records.path(fhir.create(Records.minimal("Patient")))).expect(200);
                } while (running.get() > 0);
                return 0;
              }
              try {
                Reply reply = request.get();
                if (reply.status() == 503) {
                  assertUnavailable(reply, "no memory free");
                }
                return reply.status();
              } finally {
                running.decrementAndGet();
              }
            });
    return statuses.subList(0, clients);
  }

  private void awaitIdle() {
    for (ApplicationProcess process : site.processes()) {
      patiently()
          .untilAsserted(
              () ->
                  assertThat(
                          Replicated.metrics(process)
                              .lines()
                              .filter(line -> line.startsWith("kindred_")))
                      .as(process.name())
                      .contains("kindred_requests_in_flight 0.0", "kindred_bytes_in_flight 0.0"));
    }
  }

  private static ObjectNode withPhoto(int bytes) {
    ObjectNode record = Records.minimal("Patient");
    record
        .putArray("photo")
        .addObject()
        .put("contentType", "image/png")
        .put("data", "QUJD".repeat(bytes / 4));
    return record;
  }

  private static byte[] dense(String element, String item, int count) {
    String items = String.join(",", Collections.nCopies(count, item));
    return ("{\"resourceType\":\"Patient\",\"" + element + "\":[" + items + "]}").getBytes(UTF_8);
  }
}
