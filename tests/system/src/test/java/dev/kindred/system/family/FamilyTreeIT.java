package dev.kindred.system.family;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FamilyTreeIT {
  private final FhirClient fhir = Stacks.shared().fhir();

  /** Stores a patient who is each of the related persons. */
  static void patient(FhirClient fhir, String patient, String name, JsonNode... selves) {
    ObjectNode record =
        Records.of("Patient", patient, "'name':[{'text':'" + name + "'}]")
            .put("id", patient.substring(8));
    for (JsonNode self : selves) {
      ObjectNode link = record.withArrayProperty("link").addObject().put("type", "seealso");
      link.putObject("other").put("reference", Records.path(self));
    }
    fhir.put(record).expect(201);
  }

  static JsonNode related(FhirClient fhir, String patient, String code) {
    return fhir.create(
        Records.relatedPerson(patient, "'relationship':[" + Records.role(code) + "]"));
  }

  @Test
  void followsLinksBothWaysAroundACycleUpToTheDepth() {
    List<String> line = Stream.generate(Records::newPatient).limit(4).toList();
    patient(fhir, line.get(0), "G0", related(fhir, line.get(1), "DAU"));
    for (int i = 1; i < 4; i++) {
      patient(fhir, line.get(i), "G" + i, related(fhir, line.get(i - 1), "MTH"));
    }

    JsonNode whole = fhir.get(line.get(0) + "/$family-tree").expect(200).json();
    JsonNode near = fhir.get(line.get(0) + "/$family-tree?depth=1").json();
    JsonNode fromAbove = fhir.get(line.get(3) + "/$family-tree?depth=2").json();

    assertThat(whole.path("people").findValuesAsText("name"))
        .containsExactly("G0", "G1", "G2", "G3");
    assertThat(whole.path("people").findValuesAsText("generation"))
        .containsExactly("0", "-1", "-2", "-3");
    assertThat(whole.path("links")).hasSize(4);
    assertThat(whole.path("contradictions")).isEmpty();
    assertThat(whole.path("truncated").asBoolean()).isFalse();
    assertThat(near.path("people").findValuesAsText("name")).containsExactly("G0", "G1");
    assertThat(near.path("truncated").asBoolean()).isTrue();
    assertThat(fromAbove.path("people").findValuesAsText("name")).containsExactly("G3", "G2", "G1");
    assertThat(fromAbove.path("truncated").asBoolean()).isTrue();
  }

  @Test
  void joinsTwoPatientsOfOnePersonAndNeedsNoStoredPatient() {
    String absent = Records.newPatient();
    String stored = Records.newPatient();
    patient(fhir, stored, "Twice", Records.of("Patient", absent).put("id", absent.substring(8)));
    related(fhir, absent, "GUARD");
    related(fhir, stored, "FRND");

    JsonNode tree = fhir.get(absent + "/$family-tree").json();

    assertThat(tree.path("people")).hasSize(3);
    assertThat(tree.path("links").findValuesAsText("kind"))
        .containsExactlyInAnyOrder("guardian", "friend");
    assertThat(fhir.get(absent + "/$family-tree?format=svg").text()).contains("guardian of Twice");
  }

  @Test
  void drawsAPostedCollectionWhoseNarrativesAndCodesAreFaulty() {
    String xml =
        """
        <Bundle xmlns="http://hl7.org/fhir"><type value="collection"/>
        <entry><resource><Patient><id value="a"/>
          <text><status value="additional"/><div xmlns="">A</div></text>
          <link><other><reference value="RelatedPerson/r"/></other><type value="seealso"/></link>
        </Patient></resource></entry>
        <entry><resource><RelatedPerson><id value="r"/><patient><reference value="Patient/b"/></patient>
          <relationship><coding><code value="MTH"/></coding></relationship>
        </RelatedPerson></resource></entry></Bundle>
        """;

    assertThat(post(xml).expect(200).json().at("/links/0/relationship").asText())
        .isEqualTo("mother");
    post(xml.replace("relationship>", "relation>")).expectRefusal(400, "relation");
  }

  private Reply post(String xml) {
    return fhir.send(
        "POST", "$family-tree", xml.getBytes(UTF_8), "Content-Type", "application/fhir+xml");
  }
}
