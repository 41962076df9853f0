package dev.kindred.system.bulk;

import static dev.kindred.system.bulk.BulkClient.counts;
import static dev.kindred.system.bulk.BulkClient.deletion;
import static dev.kindred.system.bulk.BulkClient.ndjson;
import static dev.kindred.system.bulk.BulkClient.refusals;
import static dev.kindred.system.bulk.BulkClient.version;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Limits;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Gzip;
import dev.kindred.testing.RawConnection;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ImportIT {
  private final FhirClient fhir = Stacks.shared().fhir();
  private final BulkClient bulk = new BulkClient(fhir);
  private final String patient = Records.newPatient();

  private ObjectNode fresh(String type) {
    return version(Records.of(type, patient), Records.newId(), 1);
  }

  private List<ObjectNode> many(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> fresh(i % 2 == 0 ? "RelatedPerson" : "FamilyMemberHistory"))
        .toList();
  }

  private int found() {
    return fhir.find("?patient=" + patient + "&_count=1000").size();
  }

  @Test
  void versionsInAnyOrderAndAnySplitMakeTheSameHistory() {
    for (int seed = 0; seed < 12; seed++) {
      Random random = new Random(seed);
      String type = Records.TYPES.get(seed % 4);
      String id = Records.newId();
      String path = type + "/" + id;
      String last = Records.newPatient();
      ObjectNode second = version(Records.of(type, patient), id, 2);
      ObjectNode current = version(Records.of(type, last, Records.identifier(id)), id, 10);
      List<JsonNode> lines =
          new ArrayList<>(
              List.of(
                  second,
                  deletion(path, 3),
                  version(Records.of(type, patient), id, 9),
                  current,
                  second));
      Collections.shuffle(lines, random);
      int cut = 1 + random.nextInt(4);
      assertThat(bulk.loadFromOneSource(lines.subList(0, cut)).expect(200).errors()).isEmpty();
      assertThat(bulk.loadFromOneSource(lines.subList(cut, 5)).expect(200).errors()).isEmpty();

      assertThat(fhir.get(path).expect(200).json()).as("seed %d", seed).isEqualTo(current);
      assertThat(fhir.get(path + "/_history/2").expect(200).json()).isEqualTo(second);
      fhir.get(path + "/_history/3").expect(410);
      fhir.get(path + "/_history/4").expect(404);
      assertThat(fhir.find(type + "?identifier=" + id)).containsExactly(id);
      assertThat(found()).isZero();
      assertThat(Records.versionId(fhir.put(current, "If-Match", "W/\"10\"").expect(200).json()))
          .isEqualTo("11");
      assertThat(
              fhir.pages(path + "/_history?_count=2").stream()
                  .flatMap(page -> page.entries().stream()))
          .map(entry -> entry.at("/response/etag").asText().replaceAll("\\D", ""))
          .containsExactly("11", "10", "9", "3", "2");
      assertThat(counts(bulk.load(lines))).isEqualTo("5 lines: 0 stored, 5 unchanged, 0 refused");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "2020-03-01T01:30:00+02:00, 2020-02-29T23:30:00.000Z",
    "2020-03-01T01:30:00.1-00:00, 2020-03-01T01:30:00.100Z",
    "1969-12-31T23:59:59.1234567Z, 1969-12-31T23:59:59.123456Z"
  })
  void theInstantIsKept(String sent, String kept) {
    ObjectNode record = fresh("Patient");
    record.withObjectProperty("meta").put("lastUpdated", sent);
    bulk.load(List.of(record)).expect(200);
    assertThat(fhir.get(Records.path(record)).json().at("/meta/lastUpdated").asText())
        .isEqualTo(kept);
    assertThat(counts(bulk.load(List.of(record)))).contains("1 unchanged");
  }

  @Test
  void eachRefusedLineIsNamedAndADryRunSaysTheSame() {
    String id = Records.newId();
    String held =
        "{'resourceType':'FamilyMemberHistory','id':'"
            + id
            + "','status':'completed','patient':{'reference':'"
            + patient
            + "'},'relationship':{'text':'aunt'},";
    String first =
        held
            + "'meta':{'versionId':'1','lastUpdated':'2020-01-01T00:00:00Z'},'extension':[{'url':'urn:example:x','valueDecimal':1.50}]}";
    String bare = "{'resourceType':'Patient','id':'" + id + "','active':true}";
    String text =
        String.join(
            "\r\n",
            "\uFEFF" + first,
            "",
            "{'resourceType':'Patient',",
            "{'resourceType':'Observation','id':'1'}",
            "{'resourceType':'Patient','active':true}",
            "{'resourceType':'Patient','id':'a','meta':{'versionId':'MTY0'}}",
            "{'resourceType':'Patient','id':'a','meta':{'lastUpdated':'2020-01-01'}}",
            "{'resourceType':'Patient','id':'a','gender':'F'}",
            first.replace("1.50", "1.5"),
            first.replace("2020", "2021"),
            first.replace("'status':'completed',", "").replace("]}", "],'status':'completed'}"),
            bare,
            bare,
            bare.replace("true", "false"),
            "{'resourceType':'Bundle','type':'collection'}",
            "[1]");
    byte[] body = text.replace('\'', '"').getBytes(UTF_8);

    Reply dry = bulk.load("?dry-run=true", body).expect(200);
    assertThat(counts(dry))
        .startsWith("Dry run")
        .endsWith("15 lines: 2 stored, 2 unchanged, 11 refused");
    assertThat(found()).isZero();
    fhir.get("Patient/" + id).expect(404);

    Reply real = bulk.load("", body).expect(200);
    assertThat(counts(real)).isEqualTo("15 lines: 2 stored, 2 unchanged, 11 refused");
    assertThat(String.join("\n", refusals(real)))
        .matches(
            String.join(
                ".*\n",
                "Line 3: Malformed JSON at column",
                "Line 4: resourceType: found \"Observation\"",
                "Line 5: Patient.id: found none",
                "Line 6: Patient.meta.versionId: found \"MTY0\"",
                "Line 7: Patient.meta.lastUpdated",
                "Line 8: Patient.gender",
                "Line 9: .* version 1 with other content",
                "Line 10: .* another meta.lastUpdated",
                "Line 14: .* has no meta.versionId",
                "Line 15: Found a Bundle",
                "Line 16: Found a JSON array.*"));
    assertThat(dry.errors()).isEqualTo(real.errors());
    assertThat(fhir.get("FamilyMemberHistory/" + id).text()).contains("1.50");
    assertThat(bulk.get(requireNonNull(real.header("Content-Location"))).expect(200).json())
        .isEqualTo(real.json());
    assertThat(counts(bulk.load("?_dryRun=true", body)))
        .endsWith("0 stored, 4 unchanged, 11 refused");
  }

  @Test
  void theFirstOfTwoClashingLinesWinsAcrossBatchesAndNoRefusalIsLeftOut() {
    List<ObjectNode> records = many(1200);
    List<ObjectNode> lines = new ArrayList<>(records);
    records.forEach(record -> lines.add(Records.with(record, "'language':'de'")));
    for (String query : List.of("?dryRun=true", "")) {
      Reply report = bulk.load(query, ndjson(lines)).expect(200);
      assertThat(counts(report)).endsWith("2400 lines: 1200 stored, 0 unchanged, 1200 refused");
      assertThat(
              report.errors().stream()
                  .map(issue -> issue.at("/extension/0/valueUnsignedInt").asInt())
                  .toList())
          .isEqualTo(IntStream.rangeClosed(1201, 2400).boxed().toList());
    }
    assertThat(found()).isEqualTo(1200);
  }

  @Test
  void gzipIsKnownInThreeWaysAndMustBeWhole() throws IOException {
    byte[] packed = Gzip.compress(ndjson(many(3)));
    bulk.load("", Arrays.copyOf(packed, packed.length - 3)).expectRefusal(400, "not whole gzip");
    assertThat(found()).isZero();
    assertThat(counts(bulk.load("", packed))).contains("3 stored");
    assertThat(counts(fhir.send("POST", "$import", packed, "Content-Encoding", "gzip")))
        .contains("3 unchanged");
    assertThat(counts(fhir.send("POST", "$import", packed, "Content-Type", "application/gzip")))
        .contains("3 unchanged");
    fhir.send("POST", "$import", ndjson(many(1)), "Content-Encoding", "gzip")
        .expectRefusal(400, "gzip");
  }

  @Test
  void whatIsNoImportIsRefusedWithItsCause() {
    ObjectNode manifest =
        Records.object(
            "'resourceType':'Parameters','parameter':[{'name':'input','part':[{'name':'url','valueUri':'https://files.example/a.ndjson'}]}]");
    fhir.send("POST", "$import", Json.bytes(manifest)).expectRefusal(400, "fetches no URL");
    fhir.send("POST", "$import", Json.indentedBytes(manifest)).expectRefusal(400, "fetches no URL");
    bulk.load("", new byte[0]).expectRefusal(400, "empty");
    bulk.load("?dryrun=true", ndjson(many(1))).expectRefusal(400, "dryrun", "dryRun");
    bulk.load("?dryRun=yes", ndjson(many(1))).expectRefusal(400, "true, false");
    fhir.send("POST", "$import", ndjson(many(1)), "Content-Type", "application/fhir+xml")
        .expectRefusal(415, "ndjson");
    fhir.get("$import-status/" + UUID.randomUUID()).expectRefusal(404, "No job");
    assertThat(found()).isZero();
  }

  @Test
  void aLineMayBeAsLargeAsABodyAndTheBodyLarger() {
    ObjectNode large = fresh("RelatedPerson");
    large
        .putArray("photo")
        .addObject()
        .put("contentType", "image/png")
        .put("data", "AAAA".repeat((Limits.BODY_BYTES - 600) / 4));
    ObjectNode tooLarge =
        Records.with(large, Records.identifier("x".repeat(1000))).put("id", Records.newId());
    Reply report = bulk.load(List.of(fresh("List"), large, tooLarge, fresh("List"))).expect(200);
    assertThat(counts(report)).isEqualTo("4 lines: 3 stored, 0 unchanged, 1 refused");
    assertThat(refusals(report))
        .containsExactly("Line 3: The line is larger than the limit of 16 MiB");
    assertThat(fhir.get(Records.path(large)).expect(200).json().equals(large)).isTrue();
    fhir.delete(Records.path(large)).expect(204);
  }

  @Test
  void progressShowsWhileTheBodyArrivesAndAHangUpIsReported() throws IOException {
    String status;
    try (RawConnection connection = new RawConnection(fhir)) {
      connection.sendHead("POST /fhir/$import", "Transfer-Encoding: chunked");
      connection.writeChunk(ndjson(many(1100)));
      status =
          await()
              .atMost(Duration.ofMinutes(1))
              .until(
                  () -> fhir.get("$import-status").expect(200).json().at("/entry/0"),
                  entry -> entry.toString().contains("Running. 1000 lines"))
              .path("fullUrl")
              .asText();
      assertThat(bulk.get(status).expect(202).header("X-Progress"))
          .startsWith("1000 lines: 1000 stored");
    }
    assertThat(refusals(bulk.finished(status).expect(200)))
        .singleElement()
        .asString()
        .contains("connection broke", "again");
    assertThat(found()).isEqualTo(1000);
  }

  @Test
  void importsRunBesideEachOtherAndLiveWritesAndCountEveryChangeOfAFamily() throws SQLException {
    List<String> families = IntStream.range(0, 5).mapToObj(i -> Records.newPatient()).toList();
    List<ObjectNode> lines =
        IntStream.range(0, 400)
            .mapToObj(i -> version(Records.history(families.get(i % 5)), Records.newId(), 1))
            .toList();
    ExecutorService threads = Executors.newFixedThreadPool(8);
    try {
      List<CompletableFuture<Integer>> stored = new ArrayList<>();
      for (int seed = 0; seed < 4; seed++) {
        List<ObjectNode> shuffled = new ArrayList<>(lines);
        Collections.shuffle(shuffled, new Random(seed));
        stored.add(
            CompletableFuture.supplyAsync(
                () ->
                    bulk.load(shuffled)
                        .expect(200)
                        .json()
                        .at("/extension/0/extension/0/valueUnsignedInt")
                        .asInt(),
                threads));
      }
      IntStream.range(0, 100)
          .mapToObj(
              i ->
                  CompletableFuture.runAsync(
                      () -> fhir.create(Records.history(families.get(i % 5))), threads))
          .toList()
          .forEach(CompletableFuture::join);
      assertThat(stored.stream().mapToInt(CompletableFuture::join).sum()).isEqualTo(400);
    } finally {
      threads.shutdown();
    }
    for (String family : families) {
      assertThat(column("select seq from fmh.resource where patient = ? order by seq", family))
          .isEqualTo(IntStream.rangeClosed(1, 100).mapToObj(Integer::toString).toList());
      assertThat(column("select seq from fmh.family where patient = ?", family))
          .containsExactly("100");
    }
  }

  @Test
  void movesAndDeletionsLeaveDeparturesAndEarlierVersionsDoNot() throws SQLException {
    String other = Records.newPatient();
    String id = Records.newId();
    bulk.loadFromOneSource(
            List.of(
                version(Records.history(patient), id + "a", 2),
                version(Records.history(patient), id + "b", 2)))
        .expect(200);
    bulk.loadFromOneSource(List.of(version(Records.history(other), id + "a", 1))).expect(200);
    bulk.loadFromOneSource(
            List.of(
                version(Records.history(other), id + "a", 3),
                deletion("FamilyMemberHistory/" + id + "b", 3),
                deletion("FamilyMemberHistory/" + id + "c", 2)))
        .expect(200);
    bulk.loadFromOneSource(List.of(version(Records.history(patient), id + "c", 1))).expect(200);

    assertThat(
            column(
                "select right(id, 1) from fmh.departure where patient = ? and seq in (3, 4) order by 1",
                patient))
        .containsExactly("a", "b");
    assertThat(column("select seq from fmh.family where patient = ?", patient))
        .containsExactly("4");
    assertThat(column("select seq from fmh.resource where patient = ?", other))
        .containsExactly("1");
    assertThat(
            column(
                "select right(id, 1) from fmh.resource where patient = ? and body is null order by 1",
                patient))
        .containsExactly("b", "c");
    fhir.get("FamilyMemberHistory/" + id + "c").expect(410);
    assertThat(found()).isZero();
  }

  private static List<String> column(String sql, String value) throws SQLException {
    try (Connection connection = Stacks.shared().connect();
        PreparedStatement statement = connection.prepareStatement(sql)) {
      statement.setString(1, value);
      List<String> values = new ArrayList<>();
      try (ResultSet rows = statement.executeQuery()) {
        while (rows.next()) {
          values.add(rows.getString(1));
        }
      }
      return values;
    }
  }
}
