package dev.kindred.system.writes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.Early;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A create ignores the id in its body, whatever that is. */
class IgnoredIdsIT {
  private static final String LONG = "e".repeat(88);

  private final FhirClient fhir = Stacks.shared().fhir();

  private static Stream<String> ids() {
    return Stream.of("'fine'", "'" + LONG + "'", "'a_b c/d'", "''", "7", "null", "{}");
  }

  private static ObjectNode patient(String id) {
    return Records.object("'resourceType':'Patient','active':true,'id':" + id);
  }

  @ParameterizedTest
  @MethodSource("ids")
  void inEveryReleaseAndFormat(String id) {
    byte[] xml =
        "<Patient xmlns='http://hl7.org/fhir'><id value='%s'/><active value='true'/></Patient>"
            .formatted(id.replace("'", ""))
            .getBytes(UTF_8);
    for (Release release : Release.values()) {
      String made = Early.id(fhir.at(release).post(patient(id)).expect(201));

      assertThat(made).isNotEqualTo("fine");
      assertThat(Records.id(fhir.get("Patient/" + made).expect(200).json())).isEqualTo(made);
      if (release != Release.DSTU1) {
        fhir.at(release)
            .send("POST", "Patient", xml, "Content-Type", "application/xml+fhir")
            .expect(201);
      }
    }
    fhir.at(Release.DRAFT_0_4)
        .post(
            Records.object(
                "'resourceType':'FamilyHistory','patient':{'reference':'"
                    + Records.newPatient()
                    + "'},'id':"
                    + id))
        .expect(201);
  }

  @ParameterizedTest
  @MethodSource("ids")
  void inBundlesAndConditionalCreates(String id) {
    for (Release release : List.of(Release.R5, Release.R4, Release.DSTU2)) {
      for (String type : List.of("batch", "transaction")) {
        assertThat(
                Bundles.statuses(
                    Bundles.send(
                        fhir.at(release),
                        type,
                        List.of(Bundles.post(Bundles.newUrn(), patient(id))))))
            .containsExactly(201);
      }
    }
    fhir.post(patient(id), "If-None-Exist", "identifier=" + Records.newId()).expect(201);
    assertThat(
            fhir.send("POST", "Patient/$validate?mode=create", Json.bytes(patient(id)))
                .expect(200)
                .errors())
        .isEmpty();
  }

  @Test
  void aLinkToTheFullUrlOfSuchAnEntryIsFollowed() {
    String base = "https://other.example/fhir/";
    for (String link : List.of(base + "Patient/" + LONG, "Patient/" + LONG)) {
      Reply reply =
          Bundles.transaction(
              fhir,
              Bundles.post(base + "Patient/" + LONG, patient("'" + LONG + "'")),
              Bundles.post(
                  base + "RelatedPerson/" + LONG, Records.relatedPerson(link).put("id", LONG)));

      assertThat(Bundles.resource(reply, 1).at("/patient/reference").asText())
          .isEqualTo(Records.path(Bundles.resource(reply, 0)));
    }
  }

  @Test
  void inADefinition() {
    ObjectNode valueSet =
        Json.resource("ValueSet")
            .put("id", LONG)
            .put("status", "active")
            .put("url", "urn:example:" + Records.newId());

    fhir.delete(Records.path(fhir.create(valueSet))).expect(204);
  }

  @Test
  void butNotInAnUpdateOrAContainedResource() {
    fhir.send("PUT", "Patient?identifier=" + Records.newId(), Json.bytes(patient("'a_b'")))
        .expectRefusal(400, "Patient.id");
    fhir.post(
            Records.of(
                "List",
                Records.newPatient(),
                "'contained':[{'resourceType':'Patient','id':'a_b'}],'source':{'reference':'#a_b'}"))
        .expectRefusal(400, "contained[0].id");
  }
}
