package dev.kindred.system.profiles;

import static dev.kindred.testing.Profiles.claiming;
import static dev.kindred.testing.Profiles.said;
import static dev.kindred.testing.Profiles.url;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Profiles;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code $validate}, {@code $redact}, {@code $expand} and {@code $validate-code}. */
class ProfileOperationsIT {
  private final FhirClient fhir = Stacks.shared().fhir();

  private String load(ObjectNode definition) {
    return url(fhir.put(definition).expect(201).json());
  }

  private Reply post(String target, JsonNode body) {
    return fhir.send("POST", target, Json.bytes(body));
  }

  private static ObjectNode parameters(JsonNode resource, String... others) {
    ObjectNode parameters = Json.resource("Parameters");
    ArrayNode listed = parameters.putArray("parameter");
    listed.addObject().put("name", "resource").set("resource", resource);
    Stream.of(others).map(Records::object).forEach(listed::add);
    return parameters;
  }

  @ParameterizedTest
  @CsvSource({
    "/fhir/, FamilyMemberHistory",
    "/fhir/, Patient",
    "/fhir/r4/, FamilyMemberHistory",
    "/fhir/r4/, RelatedPerson"
  })
  void validateAnswers200AtEveryLevelAndStoresNothing(String base, String type) {
    String profile = load(Profiles.needingIdentifier(type));
    ObjectNode record = Records.minimal(type).put("id", Records.newId());

    for (String level : List.of("", type + "/", Records.path(record) + "/")) {
      String target = base + level + "$validate";
      assertThat(said(post(target, record).expect(200), "information"))
          .containsExactly("No issues were found");
      post(target + "?profile=" + profile, record).expectRefusal(200, "identifier", profile);
      post(target, claiming(profile, record)).expectRefusal(200, "identifier");
      post(target, parameters(record, "'name':'profile','valueUri':'" + profile + "'"))
          .expectRefusal(200, "identifier");
      post(target + "?profile=urn:example:absent", record).expectRefusal(200, "urn:example:absent");
      post(target, claiming("urn:example:absent", record)).expectRefusal(200, "urn:example:absent");
      post(target, Records.with(record, "'colour':'red'")).expectRefusal(200, "colour");
    }
    fhir.get(Records.path(record)).expect(404);
  }

  @Test
  void validateJudgesAStoredRecordAndTheMode() {
    String profile = load(Profiles.needingIdentifier("Patient"));
    ObjectNode stored = fhir.create(Records.minimal("Patient"));
    String target = Records.path(stored) + "/$validate";

    fhir.get(target + "?profile=" + profile).expectRefusal(200, "identifier");
    fhir.send("POST", target + "?mode=profile&profile=" + profile, new byte[0])
        .expectRefusal(200, "identifier");
    assertThat(fhir.send("POST", target + "?mode=delete", new byte[0]).expect(200).errors())
        .isEmpty();
    assertThat(post(target + "?mode=update", stored).expect(200).errors()).isEmpty();
    post(
            target,
            parameters(stored.deepCopy().put("id", "other"), "'name':'mode','valueCode':'update'"))
        .expectRefusal(200, "Patient.id");
    fhir.get("Patient/" + Records.newId() + "/$validate").expectRefusal(404, "does not exist");
  }

  @Test
  void aFaultyCallOfValidateIsA400() {
    ObjectNode patient = Records.minimal("Patient");

    post("Patient/$validate?mode=upsert", patient).expectRefusal(400, "mode", "create");
    post("Patient/$validate?mode=profile", patient).expectRefusal(400, "profile");
    post("Patient/$validate?profil=x", patient).expectRefusal(400, "profile");
    post("Patient/$validate", parameters(patient, "'name':'profil','valueUri':'x'"))
        .expectRefusal(400, "profil");
    post("List/$validate", patient).expectRefusal(400, "List");
    fhir.send("POST", "Patient/$validate", new byte[0]).expectRefusal(400, "no resource");
  }

  @Test
  void faultsOfTheFormatAreIssuesToo() {
    String xml =
        "<Patient xmlns='http://hl7.org/fhir'><colour value='red'/><gender value='none'/></Patient>";

    fhir.send(
            "POST",
            "Patient/$validate",
            xml.getBytes(UTF_8),
            "Content-Type",
            "application/fhir+xml",
            "Accept",
            FhirClient.FHIR_JSON)
        .expectRefusal(200, "colour", "gender");
    fhir.send("POST", "Patient/$validate", "{\"resourceType\":".getBytes(UTF_8))
        .expectRefusal(200, "line 1");
  }

  @Test
  void validateTakesBundlesAndDefinitionsAndRunsInABatch() {
    String profile = load(Profiles.needingIdentifier("Patient"));
    ObjectNode bad = claiming(profile, Records.minimal("Patient"));
    ObjectNode bundle = Json.resource("Bundle").put("type", "collection");
    bundle.putArray("entry").addObject().put("fullUrl", Bundles.newUrn()).set("resource", bad);

    post("Bundle/$validate", bundle).expectRefusal(200, "Bundle.entry[0].resource", "identifier");
    post("StructureDefinition/$validate", Profiles.on("Patient", "gendre", "'min':1"))
        .expectRefusal(200, "gendre");
    Reply batch =
        Bundles.send(fhir, "batch", List.of(Bundles.entry("POST", "Patient/$validate", bad)));
    assertThat(Bundles.statuses(batch)).containsExactly(200);
    assertThat(batch.text()).contains(profile);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/fhir/", "/fhir/r4/"})
  void redactLeavesOutWhatAProfileProhibits(String base) {
    String profile =
        load(Profiles.on("FamilyMemberHistory", "name", "'max':'0'").put("fhirVersion", "4.0.1"));
    ObjectNode stored =
        fhir.create(Records.history(Records.newPatient(), "'name':'Ann','date':'2020'"));
    String target = base + "FamilyMemberHistory/$redact";

    for (Reply reply :
        List.of(
            post(target + "?profile=" + profile, stored),
            fhir.get(base + Records.path(stored) + "/$redact?profile=" + profile))) {
      ObjectNode redacted = reply.expect(200).json();
      assertThat(redacted.path("meta").findValuesAsText("code")).contains("REDACTED");
      fhir.put(redacted).expectRefusal(422, "REDACTED");
      fhir.put(fhir.create(redacted).put("date", "2021")).expect(200);
      assertThat(redacted.<ObjectNode>without("meta"))
          .isEqualTo(stored.deepCopy().without(List.of("meta", "name")));
    }
    assertThat(fhir.get(Records.path(stored)).json()).isEqualTo(stored);
    post(target, stored).expectRefusal(400, "profile");
    post(target + "?profile=urn:example:absent", stored).expectRefusal(400, "urn:example:absent");
    post(base + "Patient/$redact?profile=" + profile, Records.minimal("Patient"))
        .expectRefusal(400, "FamilyMemberHistory");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/fhir/", "/fhir/r4/"})
  void aValueSetServesAPickList(String base) {
    String system =
        load(
            Profiles.definition(
                "CodeSystem",
                "'content':'complete','concept':[{'code':'a','display':'Aunt'},{'code':'u','display':'Uncle'}]"));
    ObjectNode valueSet =
        Profiles.definition("ValueSet", "'compose':{'include':[{'system':'" + system + "'}]}");
    String canonical = load(valueSet);
    ObjectNode named =
        Records.with(
            Json.resource("Parameters"),
            "'parameter':[{'name':'url','valueUri':'" + canonical + "'}]");
    String code = "system=" + system + "&code=";

    assertThat(codes(fhir.get(base + "ValueSet/$expand?url=" + canonical)))
        .containsExactly("a", "u");
    assertThat(codes(post(base + "ValueSet/$expand", named))).containsExactly("a", "u");
    assertThat(codes(fhir.get(base + Records.path(valueSet) + "/$expand?filter=unc&_format=json")))
        .containsExactly("u");
    assertThat(codes(fhir.get(base + "ValueSet/v3-FamilyMember/$expand?filter=mother")))
        .contains("MTH");
    assertThat(
            result(fhir.get(base + "ValueSet/$validate-code?url=" + canonical + "&" + code + "a")))
        .isTrue();
    assertThat(result(post(base + "ValueSet/$validate-code?" + code + "z", named))).isFalse();
    assertThat(result(fhir.get(base + Records.path(valueSet) + "/$validate-code?" + code + "u")))
        .isTrue();
    fhir.get(base + "ValueSet/" + Records.newId() + "/$expand")
        .expectRefusal(404, "does not exist");
  }

  private static List<String> codes(Reply expanded) {
    return expanded.expect(200).json().at("/expansion/contains").findValuesAsText("code");
  }

  private static boolean result(Reply reply) {
    return reply
        .expect(200)
        .json()
        .path("parameter")
        .valueStream()
        .filter(one -> one.path("name").asText().equals("result"))
        .findFirst()
        .orElseThrow()
        .path("valueBoolean")
        .asBoolean();
  }
}
