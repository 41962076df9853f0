package dev.kindred.system.sync;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Guarded;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Writes with an Idempotency-Key. */
class RetriesIT {
  private static final String KEY = "Idempotency-Key";

  private final FhirClient fhir = Stacks.shared().fhir();
  private final String patient = Records.newPatient();
  private final String key = Records.newId();

  /** Sends a write twice under a new key, and expects the same reply. */
  private static Reply twice(int status, Function<String, Reply> write) {
    String own = Records.newId();
    Reply first = write.apply(own).expect(status);
    Reply second = write.apply(own).expect(status);
    assertThat(second.text()).isEqualTo(first.text());
    for (String header : List.of("Location", "ETag", "Last-Modified", "Content-Type")) {
      assertThat(second.header(header)).isEqualTo(first.header(header));
    }
    assertThat(first.header("Idempotent-Replayed")).isNull();
    assertThat(second.header("Idempotent-Replayed")).isEqualTo("true");
    return first;
  }

  @ParameterizedTest
  @ValueSource(strings = {"FamilyMemberHistory", "RelatedPerson"})
  void eachKindOfWriteHappensOnce(String type) {
    ObjectNode record = Records.of(type, patient, Records.identifier(key));
    String search = type + "?identifier=" + key;
    byte[] patch =
        "[{\"op\":\"add\",\"path\":\"/identifier/-\",\"value\":{\"value\":\"x\"}}]".getBytes(UTF_8);
    ObjectNode stored = twice(201, own -> fhir.post(record, KEY, own)).json();
    String path = Records.path(stored);
    twice(200, own -> fhir.put(stored, KEY, own, "If-Match", "W/\"1\""));
    twice(200, own -> fhir.send("PUT", search, Json.bytes(record), KEY, own));
    for (String target : List.of(path, search)) {
      twice(
          200,
          own ->
              fhir.send(
                  "PATCH", target, patch, KEY, own, "Content-Type", "application/json-patch+json"));
    }
    twice(204, own -> fhir.delete(path, KEY, own, "If-Match", "W/\"5\""));
    assertThat(fhir.get(path + "/_history").entries()).hasSize(6);
    twice(201, own -> fhir.post(record, KEY, own, "If-None-Exist", "identifier=" + key));
    twice(204, own -> fhir.delete(search, KEY, own));
    assertThat(
            twice(200, own -> fhir.send("POST", path + "/$erase", new byte[0], KEY, own))
                .json()
                .at("/parameter/1/valueInteger")
                .asInt())
        .isEqualTo(6);
  }

  @ParameterizedTest
  @ValueSource(strings = {"batch", "transaction"})
  void aBundleAcrossBothServicesHappensOnce(String type) {
    ObjectNode stored = fhir.create(Records.of("List", patient));
    List<ObjectNode> entries =
        List.of(
            Bundles.post(Bundles.newUrn(), Records.history(patient)),
            Bundles.post(Bundles.newUrn(), Records.history(patient)),
            Bundles.post(Bundles.newUrn(), Records.relatedPerson(patient)),
            Bundles.put(stored, "'ifMatch':'1'"));
    assertThat(Bundles.statuses(twice(200, own -> Bundles.send(fhir, type, entries, KEY, own))))
        .containsExactly(201, 201, 201, 200);
    assertThat(fhir.find("?patient=" + patient)).hasSize(4);
  }

  @Test
  void aBatchEntryThatFailedForItsTurnFailsAgain() {
    ObjectNode record = Records.history(patient).put("id", key);
    List<ObjectNode> entries = List.of(Bundles.put(record, "'ifMatch':'1'"), Bundles.put(record));
    assertThat(Bundles.statuses(twice(200, own -> Bundles.send(fhir, "batch", entries, KEY, own))))
        .containsExactly(412, 201);
  }

  @Test
  void aRetryOutlivesTheTargetOfItsConditionalReference() {
    String proband = Records.path(fhir.create(Records.of("Patient", "", Records.identifier(key))));
    List<ObjectNode> entries =
        List.of(Bundles.post(Bundles.newUrn(), Records.history("Patient?identifier=" + key)));
    Reply first = Bundles.send(fhir, "transaction", entries, KEY, key).expect(200);
    fhir.delete(proband).expect(204);
    assertThat(Bundles.send(fhir, "transaction", entries, KEY, key).text()).isEqualTo(first.text());
  }

  @Test
  void aFamilyHistoryAndADefinitionHappenOnce() {
    ObjectNode family =
        Records.object(
            "'resourceType':'FamilyHistory','subject':{'reference':'"
                + patient
                + "'},'relation':[{'relationship':{'text':'mother'}}]");
    twice(201, own -> fhir.at(Release.DSTU1).post(family, KEY, own));
    assertThat(fhir.find("?patient=" + patient)).hasSize(2);

    ObjectNode codes =
        Records.object(
            "'resourceType':'CodeSystem','url':'urn:example:"
                + key
                + "','status':'draft','content':'not-present'");
    ObjectNode stored = twice(201, own -> fhir.post(codes, KEY, own)).json();
    twice(
        200,
        own ->
            fhir.put(Records.with(stored, "'status':'active'"), KEY, own, "If-Match", "W/\"1\""));
    twice(204, own -> fhir.delete(Records.path(stored), KEY, own, "If-Match", "W/\"2\""));
  }

  @Test
  void anotherRequestUnderTheKeyIsRefused() {
    ObjectNode record = Records.history(patient);
    ObjectNode stored = fhir.post(record, KEY, key).expect(201).json();
    List<ObjectNode> entry =
        List.of(Bundles.post(Bundles.newUrn(), Records.relatedPerson(patient)));
    Stream.of(
            fhir.post(Records.with(record, "'name':'Ann'"), KEY, key),
            fhir.post(record, KEY, key, "If-None-Exist", "_id=1"),
            fhir.post(Records.relatedPerson(patient), KEY, key),
            fhir.delete(Records.path(stored), KEY, key),
            Bundles.send(fhir, "batch", entry, KEY, key),
            Bundles.send(fhir, "transaction", entry, KEY, key))
        .forEach(reply -> reply.expectRefusal(422, KEY, "another request"));
    assertThat(fhir.get("?patient=" + patient).matches()).containsExactly(stored);
    assertThat(
            fhir.post(record, KEY, '"' + key + '"', "Accept", "application/fhir+xml")
                .expect(201)
                .text())
        .contains("<id value=\"" + Records.id(stored));
  }

  @Test
  void aRefusedWriteLeavesItsKeyFree() {
    fhir.post(Records.history(patient, "'status':'done'"), KEY, key).expectRefusal(400, "status");
    fhir.post(Records.history(patient), KEY, key).expect(201);
    for (String faulty : List.of("", "two, keys", "k".repeat(256))) {
      fhir.post(Records.history(patient), KEY, faulty).expectRefusal(400, KEY, "255");
    }
    assertThat(fhir.find("?patient=" + patient)).hasSize(1);
  }

  @Test
  void aKeyExpires() throws SQLException {
    String first = Records.id(fhir.post(Records.history(patient), KEY, key).json());
    expire("fmh", first);
    assertThat(
            Records.id(
                fhir.post(Records.history(patient, "'name':'Ann'"), KEY, key).expect(201).json()))
        .isNotEqualTo(first);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fmh", "relatedperson"})
  void aTransactionWhoseKeyExpiredInOneServiceIsNotHalfRepeated(String schema) throws SQLException {
    List<ObjectNode> entries =
        List.of(
            Bundles.post(Bundles.newUrn(), Records.history(patient)),
            Bundles.post(Bundles.newUrn(), Records.relatedPerson(patient)));
    Reply first = Bundles.send(fhir, "transaction", entries, KEY, key);
    expire(schema, Records.id(Bundles.resource(first, schema.equals("fmh") ? 0 : 1)));
    Bundles.send(fhir, "transaction", entries, KEY, key).expectRefusal(409, "stored before");
    assertThat(fhir.find("?patient=" + patient)).hasSize(2);
  }

  private static void expire(String schema, String id) throws SQLException {
    try (Connection database = Stacks.shared().connect();
        PreparedStatement sql =
            database.prepareStatement(
                "update "
                    + schema
                    + ".kept_reply set expires = now() where records::text like ? and expires > now() + interval '23 hours'")) {
      sql.setString(1, "%" + id + "%");
      assertThat(sql.executeUpdate()).isOne();
    }
  }

  @Test
  void aKeyIsItsCallersAlone() {
    List<String> ids =
        Stream.of("ann", "bob", "ann")
            .map(user -> Guarded.withScopes("user/*.*", "'sub':'" + user + "'"))
            .map(
                user ->
                    Records.id(user.post(Records.history(patient), KEY, key).expect(201).json()))
            .toList();
    assertThat(ids.get(0)).isEqualTo(ids.get(2)).isNotEqualTo(ids.get(1));
  }
}
