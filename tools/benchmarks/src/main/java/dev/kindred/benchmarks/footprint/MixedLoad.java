package dev.kindred.benchmarks.footprint;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.kindred.launcher.Resources;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;

/** Clients that write, read and search both services as fast as they are answered. */
final class MixedLoad {
  static final int CLIENTS = 8;

  record Tally(long answered, long failed, String firstFailure) {}

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Map<String, String> RECORDS =
      Map.of(
          "FamilyMemberHistory",
          Resources.text(MixedLoad.class, "history.json"),
          "RelatedPerson",
          Resources.text(MixedLoad.class, "person.json"));
  private static final int RELATIVES = 7;

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final String base;
  private final List<Thread> clients = new ArrayList<>();
  private final AtomicLong answered = new AtomicLong();
  private long failed;
  private String firstFailure = "";

  MixedLoad(String base) {
    this.base = base;
  }

  void start() {
    for (int i = 0; i < CLIENTS; i++) {
      clients.add(new Thread(this::work));
    }
    clients.forEach(Thread::start);
  }

  Tally stop() throws InterruptedException {
    clients.forEach(Thread::interrupt);
    for (Thread client : clients) {
      client.join();
    }
    synchronized (this) {
      return new Tally(answered.get(), failed, firstFailure);
    }
  }

  private void work() {
    while (!Thread.currentThread().isInterrupted()) {
      try {
        String patient = UUID.randomUUID().toString();
        for (int relatives = 1; relatives <= RELATIVES; relatives++) {
          for (var record : RECORDS.entrySet()) {
            addRelative(record.getKey(), record.getValue(), patient, relatives);
          }
        }
      } catch (IOException e) {
        fail(e);
      } catch (InterruptedException stopped) {
        return;
      }
    }
  }

  private synchronized void fail(IOException e) {
    if (failed++ == 0) {
      firstFailure = e.toString();
    }
  }

  private void addRelative(String type, String record, String patient, int relatives)
      throws IOException, InterruptedException {
    JsonNode created = send("POST", type, record.formatted("new", patient, "Fictional"), 201);
    check(created.at("/meta/versionId").asText().equals("1"), "a create is not version 1");
    String id = created.path("id").asText();
    String path = type + "/" + id;
    check(send("GET", path, "", 200).equals(created), "a read differs from the create");
    JsonNode updated = send("PUT", path, record.formatted(id, patient, "Invented"), 200);
    check(updated.at("/meta/versionId").asText().equals("2"), "an update is not version 2");
    check(send("GET", path, "", 200).equals(updated), "a read differs from the update");
    List<JsonNode> found =
        send("GET", type + "?patient=" + patient, "", 200).findValues("resource");
    check(found.size() == relatives && found.contains(updated), "a search misses a relative");
  }

  private JsonNode send(String method, String path, String body, int status)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(base + "/" + path))
            .timeout(Duration.ofSeconds(30))
            .header("Content-Type", "application/fhir+json")
            .method(method, BodyPublishers.ofString(body))
            .build();
    HttpResponse<byte[]> reply = http.send(request, BodyHandlers.ofByteArray());
    if (reply.statusCode() != status) {
      throw new IOException(method + " " + path + " answered " + reply.statusCode());
    }
    return JSON.readTree(reply.body());
  }

  private void check(boolean isRight, String fault) throws IOException {
    if (!isRight) {
      throw new IOException(fault);
    }
    answered.incrementAndGet();
  }
}
