package dev.kindred.system.rest;

import static dev.kindred.system.harness.FhirClient.FHIR_JSON;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.emptyString;
import static org.hamcrest.Matchers.equalTo;
import static org.hamcrest.Matchers.startsWith;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.system.harness.FhirClient;
import dev.kindred.system.harness.Gzip;
import dev.kindred.system.harness.Records;
import dev.kindred.system.harness.Reply;
import dev.kindred.system.harness.Stacks;
import io.restassured.RestAssured;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.junit.jupiter.api.Test;

/** The interactions of FHIR's http.html on single records, which every type must offer alike. */
abstract class ResourceContract {
  private final FhirClient fhir = Stacks.shared().fhir();
  private final String type;
  private final ObjectNode record;

  ResourceContract(String type) {
    this.type = type;
    this.record = Records.minimal(type);
  }

  @Test
  void createAnswersWithTheRecordAndItsPlace() {
    Instant before = Instant.now().minusSeconds(1);
    Reply reply = fhir.post(record).expect(201);
    ObjectNode stored = reply.json();

    assertThat(Records.id(stored)).matches("[A-Za-z0-9.-]{1,64}");
    assertThat(Records.content(stored)).isEqualTo(record);
    assertThat(Records.versionId(stored)).isEqualTo("1");
    assertThat(Records.lastUpdated(stored)).isBetween(before, Instant.now().plusSeconds(1));
    assertThat(reply.header("Location")).isEqualTo(url(stored) + "/_history/1");
    assertVersionHeaders(reply, stored);
    assertThat(fhir.follow(reply.header("Location")).expect(200).json()).isEqualTo(stored);
  }

  @Test
  void createIgnoresTheClientsIdAndVersion() {
    ObjectNode first = fhir.create(record);
    ObjectNode second =
        fhir.create(
            Records.with(first, "'meta':{'versionId':'7','lastUpdated':'2001-01-01T00:00:00Z'}"));

    assertThat(Records.id(second)).isNotEqualTo(Records.id(first));
    assertThat(Records.versionId(second)).isEqualTo("1");
    assertThat(Records.lastUpdated(second)).isAfterOrEqualTo(Records.lastUpdated(first));
    assertThat(fhir.get(Records.path(first)).json()).isEqualTo(first);
  }

  @Test
  void readReturnsWhatWasStored() {
    ObjectNode stored = fhir.create(record);
    Reply reply = fhir.get(Records.path(stored)).expect(200);

    assertThat(reply.json()).isEqualTo(stored);
    assertThat(reply.header("Content-Type")).startsWith(FHIR_JSON);
    assertVersionHeaders(reply, stored);
  }

  @Test
  void whatWasNeverStoredIsNotFound() {
    String id = Records.newId();
    fhir.get(type + "/" + id).expectRefusal(404, id);
    fhir.get(type + "/" + id + "/_history").expectRefusal(404, id);
    fhir.get(type + "/" + id + "/_history/1").expectRefusal(404, id);
    fhir.get(Records.path(fhir.create(record)) + "/_history/2").expectRefusal(404);
  }

  @Test
  void updateKeepsTheEarlierVersion() {
    ObjectNode first = fhir.create(record);
    Reply reply = fhir.put(changed(first)).expect(200);
    ObjectNode second = reply.json();

    assertThat(Records.versionId(second)).isEqualTo("2");
    assertThat(Records.content(second)).isEqualTo(changed(record));
    assertThat(Records.lastUpdated(second)).isAfterOrEqualTo(Records.lastUpdated(first));
    assertVersionHeaders(reply, second);
    assertThat(fhir.get(Records.path(first)).json()).isEqualTo(second);
    assertThat(fhir.get(Records.path(first) + "/_history/2").json()).isEqualTo(second);
    Reply earlier = fhir.get(Records.path(first) + "/_history/1").expect(200);
    assertThat(earlier.json()).isEqualTo(first);
    assertVersionHeaders(earlier, first);
  }

  @Test
  void anUpdateThatChangesNothingIsStillAVersion() {
    assertThat(Records.versionId(fhir.put(fhir.create(record)).expect(200).json())).isEqualTo("2");
  }

  @Test
  void updateCreatesUnderTheClientsId() {
    record.put("id", Records.newId() + ".A-1");
    Reply reply = fhir.put(record).expect(201);

    assertThat(reply.header("Location")).isEqualTo(url(record) + "/_history/1");
    assertThat(fhir.get(Records.path(record)).expect(200).json()).isEqualTo(reply.json());
    fhir.get(type + "/" + Records.id(record).toUpperCase(Locale.ROOT)).expectRefusal(404);
  }

  @Test
  void updateNeedsTheUrlsIdInTheBody() {
    String id = Records.newId();
    fhir.send("PUT", type + "/" + id, Json.bytes(record)).expectRefusal(400, "id");
    fhir.send("PUT", type + "/" + id, Json.bytes(record.put("id", "another")))
        .expectRefusal(400, id, "another");
    fhir.get(type + "/" + id).expect(404);
  }

  @Test
  void staleIfMatchIsRefused() {
    ObjectNode first = fhir.create(record);
    ObjectNode second = fhir.put(changed(first), "If-Match", "W/\"1\"").expect(200).json();

    fhir.put(first, "If-Match", "W/\"1\"").expectRefusal(412);
    fhir.put(first, "If-Match", "W/\"3\"").expectRefusal(412);
    fhir.put(first, "If-Match", "latest").expectRefusal(400, "If-Match");
    fhir.delete(Records.path(first), "If-Match", "W/\"1\"").expectRefusal(412);
    assertThat(fhir.get(Records.path(first)).json()).isEqualTo(second);
    fhir.delete(Records.path(first), "If-Match", "W/\"2\"").expect(204);
  }

  @Test
  void ifMatchCreatesNothing() {
    record.put("id", Records.newId());
    fhir.put(record, "If-Match", "W/\"1\"").expectRefusal(412);
    fhir.get(Records.path(record)).expect(404);
  }

  @Test
  void ifNoneMatchSavesTheBodyUntilTheRecordChanges() {
    ObjectNode stored = fhir.create(record);
    request()
        .header("If-None-Match", "W/\"1\"")
        .get(Records.path(stored))
        .then()
        .statusCode(304)
        .header("ETag", "W/\"1\"")
        .body(emptyString());

    fhir.put(changed(stored)).expect(200);
    request()
        .header("If-None-Match", "W/\"1\"")
        .get(Records.path(stored))
        .then()
        .statusCode(200)
        .body("meta.versionId", equalTo("2"));
  }

  @Test
  void aDeletedRecordIsGoneButItsVersionsRemain() {
    ObjectNode stored = fhir.create(record);
    String path = Records.path(stored);
    request().delete(path).then().statusCode(204).body(emptyString());

    fhir.get(path).expectRefusal(410);
    fhir.get(path + "/_history/2").expectRefusal(410);
    assertThat(fhir.get(path + "/_history/1").expect(200).json()).isEqualTo(stored);
    assertThat(fhir.find(type + "?_id=" + Records.id(stored))).isEmpty();
  }

  @Test
  void deleteIsSafeToRepeat() {
    String path = Records.path(fhir.create(record));
    fhir.delete(path).expect(204);
    fhir.delete(path).expect(204);
    assertThat(fhir.get(path + "/_history").entries()).hasSize(2);

    String absent = type + "/" + Records.newId();
    fhir.delete(absent).expect(204);
    fhir.get(absent).expect(404);
  }

  @Test
  void aDeletedRecordComesBackWithItsNextVersion() {
    ObjectNode stored = fhir.create(record);
    fhir.delete(Records.path(stored)).expect(204);

    assertThat(Records.versionId(fhir.put(stored.without("meta")).expect(201).json()))
        .isEqualTo("3");
    assertThat(fhir.find(type + "?_id=" + Records.id(stored))).containsExactly(Records.id(stored));
  }

  @Test
  void preferMinimalLeavesOutTheBody() {
    record.put("id", Records.newId());
    writing("minimal")
        .post(type)
        .then()
        .statusCode(201)
        .header("Location", containsString("/_history/1"))
        .header("ETag", "W/\"1\"")
        .body(emptyString());
    writing("minimal").put(Records.path(record)).then().statusCode(201).body(emptyString());
    writing("minimal")
        .put(Records.path(record))
        .then()
        .statusCode(200)
        .header("ETag", "W/\"2\"")
        .body(emptyString());
  }

  @Test
  void preferChoosesTheRecordOrAnOutcome() {
    record.put("id", Records.newId());
    writing("representation").post(type).then().statusCode(201).body("resourceType", equalTo(type));
    writing("OperationOutcome")
        .put(Records.path(record))
        .then()
        .statusCode(201)
        .header("Location", startsWith(url(record)))
        .body("resourceType", equalTo("OperationOutcome"))
        .body("issue[0].severity", equalTo("information"));
    request()
        .header("Prefer", "return=OperationOutcome")
        .delete(Records.path(record))
        .then()
        .statusCode(200)
        .body("resourceType", equalTo("OperationOutcome"));
  }

  @Test
  void anErrorIsExplainedEvenUnderPreferMinimal() {
    fhir.post(record.put("colour", "blue"), "Prefer", "return=minimal")
        .expectRefusal(400, "colour");
  }

  @Test
  void headAnswersAsGetDoesWithoutTheBody() {
    ObjectNode stored = fhir.create(record);
    String path = Records.path(stored);
    request()
        .head(path)
        .then()
        .statusCode(200)
        .contentType(startsWith(FHIR_JSON))
        .header("ETag", "W/\"1\"")
        .header("Last-Modified", fhir.get(path).header("Last-Modified"))
        .body(emptyString());
    request().head(path + "/_history/1").then().statusCode(200);
    request().head(path + "/_history").then().statusCode(200);
    request().queryParam("_id", Records.id(stored)).head(type).then().statusCode(200);
    request().head(type + "/" + Records.newId()).then().statusCode(404);
    fhir.delete(path).expect(204);
    request().head(path).then().statusCode(410);
  }

  @Test
  void gzipWorksBothWays() throws IOException {
    ObjectNode large = Records.with(record, Records.identifier("long".repeat(2000)));
    ObjectNode stored =
        fhir.send("POST", type, Gzip.compress(Json.bytes(large)), "Content-Encoding", "gzip")
            .expect(201)
            .json();
    assertThat(Records.content(stored)).isEqualTo(large);

    Reply packed = fhir.get(Records.path(stored), "Accept-Encoding", "gzip").expect(200);
    assertThat(packed.header("Content-Encoding")).isEqualTo("gzip");
    assertThat(JsonReader.read(Gzip.expand(packed.bytes()))).isEqualTo(stored);
    assertThat(fhir.get(Records.path(stored)).header("Content-Encoding")).isNull();
  }

  @Test
  void historyListsEveryVersionNewestFirst() {
    ObjectNode first = fhir.create(record);
    ObjectNode second = fhir.put(changed(first)).expect(200).json();
    fhir.delete(Records.path(first)).expect(204);
    Reply history = fhir.get(Records.path(first) + "/_history").expect(200);

    assertThat(history.json().path("type").asText()).isEqualTo("history");
    List<JsonNode> entries = history.entries();
    assertThat(entries)
        .map(entry -> entry.at("/request/method").asText())
        .containsExactly("DELETE", "PUT", "POST");
    assertThat(entries)
        .map(entry -> entry.at("/request/url").asText())
        .containsExactly(Records.path(first), Records.path(first), type);
    assertThat(entries)
        .map(entry -> entry.at("/response/status").asText().substring(0, 3))
        .containsExactly("204", "200", "201");
    assertThat(entries).map(entry -> entry.get("resource")).containsExactly(null, second, first);
    assertThat(entries).map(entry -> entry.path("fullUrl").asText()).containsOnly(url(first));
  }

  @Test
  void historyIsPagedAndStartsAtSince() {
    List<ObjectNode> versions = new ArrayList<>(List.of(fhir.create(record)));
    for (int i = 0; i < 4; i++) {
      versions.add(0, fhir.put(versions.get(0)).expect(200).json());
    }
    String history = Records.path(versions.get(0)) + "/_history?_count=2";
    Instant since = Records.lastUpdated(versions.get(2));

    assertThat(fhir.pages(history)).map(page -> page.entries().size()).containsExactly(2, 2, 1);
    assertThat(resourcesIn(history)).isEqualTo(versions);
    assertThat(resourcesIn(history + "&_since=" + since))
        .isEqualTo(versions.stream().filter(v -> !Records.lastUpdated(v).isBefore(since)).toList());
    assertThat(fhir.get(history + "&_since=2999-01-01T00:00:00Z").expect(200).json().has("entry"))
        .isFalse();
    fhir.get(history + "&_since=yesterday").expectRefusal(400, "_since", "yesterday");
  }

  @Test
  void typeHistoryHoldsEarlierVersionsOfItsOwnTypeOnly() {
    ObjectNode first = fhir.create(record);
    ObjectNode other = fhir.create(record);
    Records.TYPES.stream()
        .filter(another -> !another.equals(type))
        .forEach(another -> fhir.create(Records.minimal(another)));
    ObjectNode second = fhir.put(changed(first)).expect(200).json();

    List<JsonNode> versions =
        resourcesIn(type + "/_history?_count=2&_since=" + Records.lastUpdated(first));
    assertThat(versions).contains(second, other, first).doesNotHaveDuplicates();
    assertThat(versions).map(Records::type).containsOnly(type);
    assertThat(versions)
        .map(Records::lastUpdated)
        .isSortedAccordingTo(Comparator.reverseOrder())
        .endsWith(Records.lastUpdated(first));
  }

  private List<JsonNode> resourcesIn(String history) {
    return fhir.pages(history).stream()
        .flatMap(page -> page.entries().stream())
        .map(entry -> entry.get("resource"))
        .filter(Objects::nonNull)
        .toList();
  }

  private RequestSpecification request() {
    return RestAssured.given()
        .baseUri(fhir.base())
        .header("Authorization", "Bearer " + fhir.token().orElseThrow())
        .accept(FHIR_JSON);
  }

  private RequestSpecification writing(String wanted) {
    return request()
        .header("Prefer", "return=" + wanted)
        .contentType(FHIR_JSON + ";charset=UTF-8")
        .body(Json.bytes(record));
  }

  private String url(JsonNode resource) {
    return fhir.base() + "/" + Records.path(resource);
  }

  private static ObjectNode changed(ObjectNode resource) {
    return Records.with(resource, Records.identifier("changed"));
  }

  private static void assertVersionHeaders(Reply reply, JsonNode resource) {
    assertThat(reply.header("ETag")).isEqualTo("W/\"" + Records.versionId(resource) + "\"");
    assertThat(reply.header("Last-Modified")).matches("\\w{3}, \\d{2} \\w{3} \\d{4} [\\d:]{8} GMT");
    assertThat(
            ZonedDateTime.parse(reply.header("Last-Modified"), DateTimeFormatter.RFC_1123_DATE_TIME)
                .toInstant())
        .isEqualTo(Records.lastUpdated(resource).truncatedTo(ChronoUnit.SECONDS));
  }
}
