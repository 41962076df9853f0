package dev.kindred.system.operations;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Clients that keep creating and updating records of one family, and remember every outcome. */
final class WriteLoad implements AutoCloseable {
  private static final int WRITERS = 4;
  private static final int WRITES_PER_RECORD = 40;
  private static final Map<String, String> SCHEMAS =
      Map.of("FamilyMemberHistory", "fmh", "RelatedPerson", "relatedperson");

  private final Replicated site;
  private final String patient = Records.newPatient();
  private final ScheduledExecutorService writers = Executors.newScheduledThreadPool(WRITERS);
  private final Map<String, Set<JsonNode>> sentByPath = new ConcurrentHashMap<>();
  private final Queue<JsonNode> acknowledged = new ConcurrentLinkedQueue<>();
  private final Queue<String> unanswered = new ConcurrentLinkedQueue<>();
  private final Queue<Reply> refused = new ConcurrentLinkedQueue<>();

  WriteLoad(Replicated site) {
    this.site = site;
    for (int writer = 0; writer < WRITERS; writer++) {
      String name = Records.newId();
      AtomicInteger count = new AtomicInteger();
      var unused =
          writers.scheduleWithFixedDelay(
              () -> write(name, count.getAndIncrement()), 0, 30, TimeUnit.MILLISECONDS);
    }
  }

  private void write(String writer, int number) {
    String type =
        ThreadLocalRandom.current().nextBoolean() ? "FamilyMemberHistory" : "RelatedPerson";
    ObjectNode record =
        Records.of(type, patient, Records.identifier(writer + "-" + number))
            .put("id", writer + "-" + number / WRITES_PER_RECORD);
    sentByPath
        .computeIfAbsent(Records.path(record), path -> ConcurrentHashMap.newKeySet())
        .add(Records.content(record));
    try {
      Reply reply = site.balanced().put(record);
      if (reply.status() == 200 || reply.status() == 201) {
        acknowledged.add(reply.json());
      } else {
        refused.add(reply);
      }
    } catch (RuntimeException fault) {
      unanswered.add(fault + ": " + fault.getCause());
    }
  }

  /** Returns once this many further writes are acknowledged. */
  void awaitMore(int writes) {
    int wanted = acknowledged.size() + writes;
    Replicated.patiently()
        .pollInterval(Duration.ofMillis(5))
        .until(() -> acknowledged.size() >= wanted);
  }

  List<String> unanswered() {
    return List.copyOf(unanswered);
  }

  List<Reply> refused() {
    return List.copyOf(refused);
  }

  /** Every acknowledged write is there, and each record's body, history and index agree. */
  void assertAllIsWhole() throws SQLException {
    FhirClient fhir = site.listing();
    Set<JsonNode> stored = new HashSet<>();
    sentByPath.forEach((path, sent) -> stored.addAll(wholeHistory(fhir, path, sent)));
    assertThat(acknowledged.stream().filter(version -> !stored.contains(version)))
        .as("acknowledged writes that are lost")
        .isEmpty();
    assertThat(acknowledged).doesNotHaveDuplicates();
    for (Map.Entry<String, String> schema : SCHEMAS.entrySet()) {
      List<JsonNode> versions =
          stored.stream().filter(version -> Records.type(version).equals(schema.getKey())).toList();
      assertThat(fhir.find(schema.getKey() + "?patient=" + patient))
          .containsExactlyInAnyOrderElementsOf(
              versions.stream().map(Records::id).distinct().toList());
      assertCounter(schema.getValue(), versions.size());
    }
  }

  private static List<JsonNode> wholeHistory(FhirClient fhir, String path, Set<JsonNode> sent) {
    Reply current = fhir.get(path);
    Reply history =
        fhir.get(path + "/_history?_count=" + WRITES_PER_RECORD).expect(current.status());
    if (current.status() == 404) {
      return List.of();
    }
    List<JsonNode> versions =
        history.expect(200).entries().stream().map(entry -> entry.path("resource")).toList();
    assertThat(versions.get(0)).isEqualTo(current.json());
    assertThat(versions.stream().map(Records::versionId))
        .containsExactlyElementsOf(
            IntStream.range(0, versions.size()).mapToObj(i -> "" + (versions.size() - i)).toList());
    assertThat(versions.stream().<JsonNode>map(Records::content))
        .as("each version of %s was sent, and stored once", path)
        .doesNotHaveDuplicates()
        .isSubsetOf(sent);
    String search = Records.type(current.json()) + "?identifier=";
    String latest = identifier(current.json());
    assertThat(fhir.get(search + latest).expect(200).matches()).containsExactly(current.json());
    String others =
        sent.stream()
            .map(WriteLoad::identifier)
            .filter(value -> !value.equals(latest))
            .collect(Collectors.joining(","));
    if (!others.isEmpty()) {
      assertThat(fhir.find(search + others))
          .as("found by values that %s does not have", path)
          .isEmpty();
    }
    return versions;
  }

  private static String identifier(JsonNode record) {
    return record.at("/identifier/0/value").asText();
  }

  private void assertCounter(String schema, int versions) throws SQLException {
    String sql =
        "select seq, (select max(seq) from %s.resource where patient = f.patient) from %s.family f where patient = ?"
            .formatted(schema, schema);
    try (Connection database = site.stack.connect();
        PreparedStatement query = database.prepareStatement(sql)) {
      query.setString(1, patient);
      try (ResultSet row = query.executeQuery()) {
        assertThat(row.next()).as("the family has a counter in %s", schema).isTrue();
        assertThat(List.of(row.getInt(1), row.getInt(2)))
            .as("counter in %s", schema)
            .containsOnly(versions);
      }
    }
  }

  /** Returns when the last write has its outcome. */
  @Override
  public void close() {
    writers.shutdown();
    Replicated.patiently().until(writers::isTerminated);
  }
}
