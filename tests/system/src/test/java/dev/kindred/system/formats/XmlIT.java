package dev.kindred.system.formats;

import static dev.kindred.testing.Bundles.entry;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.xml.XmlReader;
import dev.kindred.fhir.xml.XmlWriter;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class XmlIT {
  private static final String XML = "application/fhir+xml";
  private static final String[] BOTH_WAYS = {"Content-Type", XML, "Accept", XML};

  private final FhirClient fhir = Stacks.shared().fhir();

  private static byte[] xml(JsonNode resource) {
    return XmlWriter.bytes(resource, Definitions.r5(), true);
  }

  private static JsonNode tree(Reply reply) {
    assertThat(reply.header("Content-Type")).as("%s", reply).isEqualTo(XML + ";charset=utf-8");
    return XmlReader.read(reply.bytes(), Definitions.r5()).orRefusal();
  }

  @ParameterizedTest
  @ValueSource(strings = {"FamilyMemberHistory", "List", "RelatedPerson", "Patient"})
  void aRecordIsTheSameInBothFormats(String type) {
    ObjectNode record =
        Records.with(
            Records.minimal(type),
            "'extension':[{'url':'urn:a','valueDecimal':42.50},{'url':'urn:b','valueString':'a\\n\\t😀<'}]");
    JsonNode stored = tree(fhir.send("POST", type, xml(record), BOTH_WAYS).expect(201));
    String path = Records.path(stored);

    assertThat(Records.content(stored)).isEqualTo(record);
    assertThat(fhir.get(path).json()).isEqualTo(stored);
    assertThat(
            fhir.send("PUT", path, xml(stored), "Content-Type", "application/xml+fhir")
                .expect(200)
                .json()
                .at("/meta/versionId")
                .asText())
        .isEqualTo("2");
    for (String target :
        List.of(
            path,
            path + "/_history/1",
            path + "/_history",
            type + "?_id=" + Records.id(stored),
            "?_id=" + Records.id(stored))) {
      assertThat(tree(fhir.get(target, "Accept", XML).expect(200)))
          .as(target)
          .isEqualTo(fhir.get(target).json());
    }
  }

  @Test
  void whatTheGatewayAssemblesComesAsXml() {
    String patient = Records.path(fhir.create(Records.minimal("Patient")));
    fhir.create(Records.history(patient));
    fhir.create(Records.history(patient));

    assertThat(tree(fhir.get("metadata?_format=xml&_pretty=true")))
        .isEqualTo(fhir.get("metadata").json());
    assertThat(fhir.get("metadata").json().path("format").toString()).contains(XML);
    assertThat(tree(fhir.get("_history?_count=1&_format=xml")).path("entry")).hasSize(1);
    JsonNode page =
        tree(
            fhir.postForm(
                "FamilyMemberHistory/_search",
                "_format=xml&_count=1&_include=FamilyMemberHistory:patient&patient=" + patient));
    assertThat(page.findValuesAsText("mode")).containsExactly("match", "include");
    assertThat(tree(fhir.follow(page.at("/link/1/url").asText())).path("entry")).hasSize(2);
  }

  @Test
  void aTransactionAndAPatchAreReadFromXml() {
    String urn = Bundles.newUrn();
    ObjectNode bundle = Json.resource("Bundle").put("type", "transaction");
    bundle
        .putArray("entry")
        .add(Bundles.post(urn, Records.minimal("Patient")))
        .add(Bundles.post(Bundles.newUrn(), Records.history(urn)));
    JsonNode response = tree(fhir.send("POST", "/fhir", xml(bundle), BOTH_WAYS).expect(200));
    String patient = Records.path(response.at("/entry/0/resource"));
    assertThat(response.at("/entry/1/resource/patient/reference").asText()).isEqualTo(patient);

    ObjectNode patch =
        Records.with(
            Json.resource("Parameters"),
            "'parameter':[{'name':'operation','part':[{'name':'type','valueCode':'add'},{'name':'path','valueString':'Patient'},{'name':'name','valueString':'birthDate'},{'name':'value','valueDate':'1990'}]}]");
    assertThat(
            tree(fhir.send("PATCH", patient, xml(patch), BOTH_WAYS).expect(200))
                .path("birthDate")
                .asText())
        .isEqualTo("1990");
  }

  @Test
  void aFaultInOneEntryFailsThatEntryOfABatchAndAllOfATransaction() {
    ObjectNode good = Json.resource("Patient").put("id", Records.newId());
    ObjectNode bundle = Json.resource("Bundle").put("type", "transaction");
    bundle
        .putArray("entry")
        .add(Bundles.put(good))
        .add(entry("POST", "Patient", Json.resource("Patient").put("active", "yes")));

    fhir.send("POST", "/fhir", xml(bundle), "Content-Type", XML)
        .expectRefusal(400, "Bundle.entry[1].resource.active (line ");
    fhir.get(Records.path(good)).expect(404);
    assertThat(
            Bundles.statuses(
                fhir.send("POST", "/fhir", xml(bundle.put("type", "batch")), "Content-Type", XML)))
        .containsExactly(201, 400);
  }

  @ParameterizedTest
  @CsvSource({
    "Patient/absent?, 404",
    "Nothing?, 404",
    "/elsewhere?, 404",
    "Patient?nmae=a&, 400",
    "Patient?_pretty=very&, 400",
    "Patient?name=%FF&, 400",
    "Patient?%01%EF%BF%BF=1&, 400"
  })
  void refusalsComeAsXmlToo(String target, int status) {
    for (Reply reply : List.of(fhir.get(target + "_format=xml"), fhir.get(target, "Accept", XML))) {
      assertThat(tree(reply.expect(status)).path("resourceType").asText())
          .isEqualTo("OperationOutcome");
    }
  }

  @Test
  void aBodyInTheOtherFormatIsNamedAsSuch() {
    ObjectNode patient = Records.minimal("Patient");
    fhir.send("POST", "Patient", xml(patient)).expectRefusal(400, "looks like XML", XML);
    fhir.send("POST", "Patient", Json.bytes(patient), "Content-Type", XML)
        .expectRefusal(400, "looks like JSON");
    fhir.send("POST", "List", xml(patient), "Content-Type", XML)
        .expectRefusal(400, "Patient", "List");
  }

  @Test
  void utf16AndMalformedTextAreReadByTheServer() {
    String patient =
        "<Patient xmlns='http://hl7.org/fhir'><name><text value='Zoë 𠮷'/></name></Patient>";
    assertThat(
            fhir.send(
                    "POST",
                    "Patient",
                    patient.getBytes(StandardCharsets.UTF_16LE),
                    "Content-Type",
                    XML)
                .expect(201)
                .json()
                .at("/name/0/text")
                .asText())
        .isEqualTo("Zoë 𠮷");
    fhir.send(
            "POST", "Patient", patient.replace("</name>", "").getBytes(UTF_8), "Content-Type", XML)
        .expectRefusal(400, "Malformed XML at line 1", "</name>");
    fhir.send(
            "POST",
            "Patient",
            ("<?xml version='2.0'?>" + patient).getBytes(UTF_8),
            "Content-Type",
            XML)
        .expectRefusal(400, "Malformed XML");
    fhir.send(
            "POST",
            "Patient",
            ("<!DOCTYPE Patient>" + patient).getBytes(UTF_8),
            "Content-Type",
            XML)
        .expectRefusal(400, "DOCTYPE");
  }
}
