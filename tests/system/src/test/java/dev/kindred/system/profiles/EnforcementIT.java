package dev.kindred.system.profiles;

import static dev.kindred.testing.Profiles.claiming;
import static dev.kindred.testing.Profiles.said;
import static dev.kindred.testing.Profiles.url;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Profiles;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every way to write a record meets its profiles. */
class EnforcementIT {
  private static final String NAMED = Records.identifier("1");

  private final FhirClient fhir = Stacks.shared().fhir();

  private String load(ObjectNode profile) {
    return url(fhir.put(profile).expect(201).json());
  }

  @ParameterizedTest
  @ValueSource(strings = {"FamilyMemberHistory", "List", "RelatedPerson", "Patient"})
  void noWritePathSkipsAProfile(String type) {
    String profile = load(Profiles.needingIdentifier(type));
    ObjectNode bad = claiming(profile, Records.minimal(type));

    fhir.post(bad).expectRefusal(422, type + ".identifier", profile);
    ObjectNode stored = fhir.create(Records.with(bad, NAMED));
    String path = Records.path(stored);
    bad.put("id", Records.id(stored));
    fhir.put(bad).expectRefusal(422, "identifier");
    fhir.send("PUT", type + "?_id=" + Records.id(stored), Json.bytes(bad))
        .expectRefusal(422, "identifier");
    fhir.post(bad, "If-None-Exist", "_id=" + Records.newId()).expectRefusal(422, "identifier");
    fhir.send(
            "PATCH",
            path,
            "[{\"op\":\"remove\",\"path\":\"/identifier\"}]".getBytes(UTF_8),
            "Content-Type",
            "application/json-patch+json")
        .expectRefusal(422, "identifier");
    assertThat(Bundles.statuses(Bundles.send(fhir, "batch", List.of(Bundles.put(bad)))))
        .containsExactly(422);
    ObjectNode bystander = Records.minimal("Patient").put("id", Records.newId());
    Bundles.transaction(fhir, Bundles.put(bystander), Bundles.put(bad))
        .expectRefusal(422, "Bundle.entry[1]", "identifier");
    assertThat(
            fhir.send("POST", "$import", Json.bytes(bad), "Content-Type", "application/fhir+ndjson")
                .text())
        .contains(profile);

    fhir.get(Records.path(bystander)).expect(404);
    assertThat(fhir.get(path).json()).isEqualTo(stored);
  }

  @Test
  void aFaultAgainstTheReleaseStaysA400() {
    ObjectNode record =
        claiming(load(Profiles.needingIdentifier("Patient")), Records.minimal("Patient"));

    fhir.post(record.put("gender", "none")).expectRefusal(400, "gender");
  }

  @Test
  void aVersionChoosesAmongProfilesOfOneUrl() {
    String profile = load(Profiles.needingIdentifier("Patient").put("version", "1.9.0"));
    load(
        Profiles.on("Patient", "birthDate", "'min':1")
            .put("url", profile)
            .put("version", "1.10.0"));
    ObjectNode patient = Records.with(Records.minimal("Patient"), NAMED);

    fhir.post(claiming(profile + "|1.9.0", patient)).expect(201);
    fhir.post(claiming(profile + "|1.10.0", patient)).expectRefusal(422, "birthDate");
    fhir.post(claiming(profile, patient)).expectRefusal(422, "birthDate");
  }

  @ParameterizedTest
  @ValueSource(strings = {"FamilyMemberHistory", "RelatedPerson"})
  void aChangeIsInForceOnceItIsAcknowledged(String type) {
    ObjectNode profile = Profiles.needingIdentifier(type);
    ObjectNode record = claiming(url(profile), Records.minimal(type));

    Reply unknown = fhir.post(record, "Prefer", "return=OperationOutcome").expect(201);
    assertThat(said(unknown, "warning"))
        .singleElement()
        .asString()
        .contains(url(profile), "not loaded");
    load(profile);
    fhir.post(record).expectRefusal(422, "identifier");
    fhir.put(
            Profiles.on(type, "identifier", "'max':'1'")
                .put("id", Records.id(profile))
                .put("url", url(profile)))
        .expect(200);
    fhir.post(record).expect(201);
    fhir.put(profile).expect(200);
    fhir.post(record).expectRefusal(422, "identifier");
    fhir.delete(Records.path(profile)).expect(204);
    fhir.post(record).expect(201);
  }

  @Test
  void anR4ProfileJudgesTheR4ViewAtEitherBase() {
    String profile =
        load(
            Profiles.on("FamilyMemberHistory", "reasonCode", "'min':1")
                .put("fhirVersion", "4.0.1"));
    ObjectNode record = claiming(profile, Records.history(Records.newPatient()));
    String r4 = "/fhir/r4/FamilyMemberHistory";

    fhir.post(record).expectRefusal(422, "reasonCode");
    fhir.send("POST", r4, Json.bytes(record)).expectRefusal(422, "reasonCode");
    fhir.post(Records.with(record, "'reason':[{'concept':{'text':'screening'}}]")).expect(201);
    fhir.send("POST", r4, Json.bytes(Records.with(record, "'reasonCode':[{'text':'screening'}]")))
        .expect(201);
  }

  @Test
  void anExtensionMeetsItsDefinitionAndAnUnknownModifierWarns() {
    ObjectNode patient = Records.minimal("Patient");

    fhir.post(
            Records.with(
                patient,
                "'extension':[{'url':'"
                    + Profiles.HL7
                    + "patient-mothersMaidenName','valueBoolean':true}]"))
        .expectRefusal(422, "string");
    Reply stored =
        fhir.post(
            Records.with(
                patient, "'modifierExtension':[{'url':'urn:example:negated','valueBoolean':true}]"),
            "Prefer",
            "return=OperationOutcome");
    assertThat(said(stored.expect(201), "warning"))
        .singleElement()
        .asString()
        .contains("urn:example:negated");
  }

  @Test
  void aSearchParameterMeetsTheProfileThatItClaims() {
    ObjectNode parameter =
        claiming(
            "https://smart-bear.eu/fhir/StructureDefinition/SearchParameterEcounter",
            Profiles.definition(
                "SearchParameter",
                "'name':'Seen','status':'active','description':'When','code':'seen','type':'date'",
                "'base':['FamilyMemberHistory'],'expression':'FamilyMemberHistory.date'"));

    fhir.send("POST", "/fhir/r4/SearchParameter", Json.bytes(parameter))
        .expectRefusal(422, "SearchParameter.url");
  }
}
