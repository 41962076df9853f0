package dev.kindred.system.upgrade;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Device;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Profiles;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import dev.kindred.testing.Stack;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What a release stored opens the same under this checkout. Starts are slow, so it is one story.
 */
class UpgradeIT {
  static final String PROFILE = "https://clinic.example/known-relative";

  /**
   * Through the release's own function: one record gains a label, one is deleted with it, and one
   * loses it.
   */
  private static final String LABELLED =
      """
      set search_path = relatedperson;
      select write_resources(null, (select generation from catalog), array[action], array[3::smallint], array[id], array['NONE'],
               array[0::bigint], array['Patient/labelled'], array[convert_to(meta || '"patient":{"reference":"Patient/labelled"}}', 'UTF8')],
               array['{}'], array['{}'], null, null, false)
      from (select '{"meta":{"security":[{"system":"http://terminology.hl7.org/CodeSystem/v3-ActCode","code":"NOPAT"}]},') given (label),
           lateral (values ('put', 'gains', '{'), ('put', 'gains', label), ('put', 'gone', label), ('delete', 'gone', null),
                           ('put', 'loses', label), ('put', 'loses', '{')) step (action, id, meta)
      """;

  private static void storedLabelsHide(FhirClient fhir) {
    FhirClient patient = fhir.asPatient("Patient/labelled");
    for (String hidden :
        List.of("gains", "gains/_history/1", "gone", "gone/_history", "loses/_history/1")) {
      assertThat(fhir.get("RelatedPerson/" + hidden).status()).as(hidden).isIn(200, 410);
      patient.get("RelatedPerson/" + hidden).expect(404);
    }
    patient.get("RelatedPerson/loses").expect(200);
  }

  static ObjectNode imported(int version) {
    return Records.history(
        "Patient/cleo",
        "'id':'imported','meta':{'versionId':'%d','lastUpdated':'2020-01-0%<dT00:00:00.123456Z'}"
            .formatted(version));
  }

  @ParameterizedTest
  @ValueSource(strings = "0f8220d")
  void aReleasedDatabaseOpensWhole(String commit) throws Exception {
    ReleasedDatabase release = new ReleasedDatabase(commit);
    List<ObjectNode> exchanges = release.exchanges();
    try (Stack stack = release.upgrade(LABELLED)) {
      FhirClient fhir = stack.fhir();
      definitionsReachTheOtherServiceBeforeItsFirstWrite(fhir);
      for (JsonNode recorded : exchanges.subList(1, exchanges.size())) {
        JsonNode request = recorded.path("request");
        JsonNode now = patiently(() -> ReleasedDatabase.exchange(fhir, request));
        assertThat(comparable(now)).isEqualTo(comparable(recorded));
      }
      oldRecordsAreFoundByTodaysRules(fhir);
      staleCopiesAndErasuresAreKnown(fhir, exchanges.get(0).path("erased"));
      aSourceClaimsWhatItSentBefore(fhir);
      storedLabelsHide(fhir);
      Device feed = new Device(fhir, "$changes?");
      feed.sync();
      assertThat(feed.records())
          .isNotEmpty()
          .containsExactlyInAnyOrderElementsOf(fhir.get("?_count=1000").expect(200).matches());
    }
  }

  /** A cursor is opaque, and the 410 to a repeated write now covers hidden records too. */
  private static String comparable(JsonNode exchange) {
    String cursor = exchange.at("/reply/meta/tag/0/code").asText("no cursor");
    return Json.text(exchange)
        .replace(cursor, "")
        .replace("has since been erased.", "has since been erased or is out of reach.");
  }

  private static void definitionsReachTheOtherServiceBeforeItsFirstWrite(FhirClient fhir) {
    fhir.post(Profiles.claiming(PROFILE, Records.minimal("RelatedPerson")))
        .expectRefusal(422, "RelatedPerson.identifier");
  }

  private static void oldRecordsAreFoundByTodaysRules(FhirClient fhir) {
    assertThat(found(fhir, "FamilyMemberHistory?called=zoe")).containsExactly("mother");
    assertThat(found(fhir, "Patient?called=ann")).containsExactly("ann");
    assertThat(found(fhir, "FamilyMemberHistory?date=2024-02-06")).containsExactly("mother");
    assertThat(found(fhir, "FamilyMemberHistory?date=2024-02-07")).isEmpty();
    assertThat(found(fhir, "FamilyMemberHistory?degree=1&diagnosis=breast-cancer"))
        .containsExactly("mother");
  }

  private static void staleCopiesAndErasuresAreKnown(FhirClient fhir, JsonNode erased) {
    fhir.put(fhir.get("FamilyMemberHistory/mother/_history/1").json()).expectRefusal(409, "stale");
    fhir.put(erased).expectRefusal(409, "erased");

    String status =
        fhir.get("$export?_since=2020", "Prefer", "respond-async").header("Content-Location");
    Reply manifest = await().until(() -> follow(fhir, status), reply -> reply.status() != 202);
    assertThat(follow(fhir, manifest.json().at("/deleted/0/url").asText()).text())
        .contains("FamilyMemberHistory/erased", "FamilyMemberHistory/deleted")
        .hasLineCount(2);
  }

  private static void aSourceClaimsWhatItSentBefore(FhirClient fhir) {
    String source = "$import?source=https://a.example";
    fhir.send("POST", source, Json.bytes(imported(4))).expectRefusal(400, "source=URI");
    fhir.send("POST", source, Json.bytes(imported(3))).expect(200);
    fhir.send("POST", source, Json.bytes(imported(4))).expect(200);
    assertThat(fhir.get("FamilyMemberHistory/imported").json()).isEqualTo(imported(4));
  }

  private static Reply follow(FhirClient fhir, String url) {
    return fhir.get(url.replace(Stacks.PUBLIC_BASE, "/fhir"));
  }

  private static List<String> found(FhirClient fhir, String search) {
    return await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> fhir.get(search), reply -> reply.status() == 200)
        .ids();
  }

  /** A 503 is allowed while the records are indexed anew. */
  private static JsonNode patiently(Supplier<JsonNode> exchange) {
    return await()
        .pollDelay(Duration.ZERO)
        .atMost(Duration.ofMinutes(1))
        .until(exchange::get, now -> now.path("status").asInt() != 503);
  }
}
