package dev.kindred.fmh.writes;

import static dev.kindred.testing.Records.history;
import static dev.kindred.testing.Records.newId;
import static dev.kindred.testing.Records.newPatient;
import static dev.kindred.testing.Records.path;
import static dev.kindred.testing.Records.versionId;
import static dev.kindred.testing.Records.with;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.testing.Clients;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Reply;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@QuarkusTest
class PatchTest {
  private final FhirClient fhir = UnderTest.fhir();
  private final String patient = newPatient();
  private final String path =
      path(
          fhir.create(
              history(
                  patient,
                  "'ageAge':{'value':42.50,'system':'http://unitsofmeasure.org','code':'a'},'note':[{'text':'one'}]")));

  private Reply jsonPatch(String operations, String... headers) {
    String[] all =
        Stream.concat(Stream.of("Content-Type", "application/json-patch+json"), Stream.of(headers))
            .toArray(String[]::new);
    return fhir.send("PATCH", path, operations.replace('\'', '"').getBytes(UTF_8), all);
  }

  @Test
  void aJsonPatchMakesAVersionThatIsSearchableAndKeepsTheRest() {
    Reply patched =
        jsonPatch(
                "[{'op':'test','path':'/status','value':'completed'},{'op':'replace','path':'/status','value':'partial'}]",
                "If-Match",
                "W/\"1\"")
            .expect(200);

    assertThat(patched.text()).contains("42.50");
    assertThat(patched.header("ETag")).isEqualTo("W/\"2\"");
    assertThat(fhir.find("FamilyMemberHistory?status=partial&patient=" + patient)).hasSize(1);
    assertThat(fhir.get(path + "/_history").entries().get(0).at("/request/method").asText())
        .isEqualTo("PUT");
  }

  @Test
  void aFhirPathPatchIsApplied() {
    ObjectNode patch =
        with(
            Json.resource("Parameters"),
            "'parameter':[{'name':'operation','part':[{'name':'type','valueCode':'add'},"
                + "{'name':'path','valueString':'FamilyMemberHistory'},{'name':'name','valueString':'name'},{'name':'value','valueString':'Ann'}]}]");

    assertThat(fhir.send("PATCH", path, Json.bytes(patch)).expect(200).json().path("name").asText())
        .isEqualTo("Ann");
  }

  @Test
  void aPatchIsValidatedLikeAnyWrite() {
    jsonPatch("[{'op':'replace','path':'/status','value':'done'}]")
        .expectRefusal(400, "FamilyMemberHistory.status");
    jsonPatch("[{'op':'add','path':'/bornDate','value':'1950'}]").expectRefusal(400, "fhs-1");
    jsonPatch("[{'op':'replace','path':'/id','value':'other'}]")
        .expectRefusal(400, "FamilyMemberHistory.id");
    jsonPatch("[{'op':'replace','path':'/resourceType','value':'List'}]")
        .expectRefusal(400, "resourceType");
    jsonPatch("[{'op':'test','path':'/status','value':'partial'}]").expectRefusal(422, "completed");
    jsonPatch("[]", "If-Match", "W/\"7\"").expectRefusal(412, "version 1");
    assertThat(versionId(fhir.get(path).json())).isEqualTo("1");
  }

  @Test
  void aPatchNeverCreates() {
    fhir.delete(path).expect(204);
    jsonPatch("[]").expectRefusal(410);
    fhir.send("PATCH", "Patient/" + newId(), "[]".getBytes(UTF_8)).expectRefusal(404);
  }

  @Test
  void patchesAtTheSameTimeAllTakeEffect() throws Exception {
    Clients.together(
        32,
        client ->
            jsonPatch("[{'op':'add','path':'/note/-','value':{'text':'n" + client + "'}}]")
                .expect(200));

    assertThat(fhir.get(path).json().path("note")).hasSize(33).doesNotHaveDuplicates();
  }

  @Test
  void aFhirPathPatchCannotReachIntoAnotherRecord() {
    ObjectNode patch =
        with(
            Json.resource("Parameters"),
            "'parameter':[{'name':'operation','part':[{'name':'type','valueCode':'add'},"
                + "{'name':'path','valueString':'FamilyMemberHistory.patient.resolve()'},{'name':'name','valueString':'active'},{'name':'value','valueBoolean':true}]}]");

    fhir.send("PATCH", path, Json.bytes(patch)).expectRefusal(422, "another record");
  }
}
