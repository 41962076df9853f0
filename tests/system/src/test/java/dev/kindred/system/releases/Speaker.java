package dev.kindred.system.releases;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Format;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.validation.Validators;
import dev.kindred.fhir.xml.XmlReader;
import dev.kindred.fhir.xml.XmlWriter;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.stream.Stream;

/** A client of one release, with fictional records that are written by that release's own rules. */
record Speaker(Release release, FhirClient fhir) {
  static final String HISTORY = "FamilyMemberHistory";
  static final String JSON_PATCH = "application/json-patch+json";

  static Speaker of(Release release) {
    return new Speaker(release, Stacks.shared().fhir().at(release));
  }

  static Stream<Release> whole() {
    return Stream.of(Release.R4B, Release.R4, Release.STU3, Release.DSTU2);
  }

  /** The one of three texts that holds in this release. */
  String pick(String r4, String stu3, String dstu2) {
    return release == Release.DSTU2 ? dstu2 : release == Release.STU3 ? stu3 : r4;
  }

  String roles() {
    String old = "http://hl7.org/fhir/v3/RoleCode";
    return pick(Records.ROLE_CODE, old, old);
  }

  /** The name of both the element and the search parameter. */
  String sex() {
    return pick("sex", "gender", "gender");
  }

  /** A record with the elements whose form differs between the releases. */
  ObjectNode record(String type, String patient, String... properties) {
    String reference = "{'reference':'" + patient + "'}";
    String mother = Records.concept(roles(), "MTH");
    String name = pick("{'family':'Doe'}", "{'family':'Doe'}", "{'family':['Doe','Roe']}");
    String note = "[{'text':'Told by phone'}]";
    String own =
        switch (type) {
          case "List" ->
              "'status':'current','mode':'snapshot','subject':"
                  + reference
                  + ",'note':"
                  + pick(note, note, "'Told by phone'");
          case "RelatedPerson" ->
              "'patient':"
                  + reference
                  + ",'relationship':"
                  + pick("[" + mother + "]", mother, mother)
                  + ",'name':"
                  + pick("[" + name + "]", "[" + name + "]", name);
          case "Patient" ->
              "'name':["
                  + name
                  + "],'deceasedDateTime':'2020-02-03','"
                  + pick("generalPractitioner", "generalPractitioner", "careProvider")
                  + "':[{'reference':'Practitioner/fictional'}]";
          default -> throw new IllegalArgumentException(type);
        };
    ObjectNode record = Records.with(Json.resource(type), own);
    return Records.with(record, properties);
  }

  /** A relative who is 62 and alive, which R5's fhs-3 would not allow. */
  ObjectNode relative(String patient, String role, String sex, String... properties) {
    String age = "{'value':62.0,'system':'http://unitsofmeasure.org','code':'a'}";
    String reason =
        "'reasonCode':[{'text':'Screening'}],'reasonReference':[{'reference':'Condition/c'}],'note':[{'text':'Told by phone'}],'ageAge':"
            + age;
    String concept = Records.concept("http://hl7.org/fhir/administrative-gender", sex);
    return Records.with(
        Records.with(
            Json.resource(HISTORY),
            "'status':'completed','patient':{'reference':'"
                + patient
                + "'},'deceasedBoolean':false",
            "'relationship':" + Records.concept(roles(), role),
            pick("'sex':" + concept, "'gender':'" + sex + "'", "'gender':'" + sex + "'"),
            pick(reason, reason, "'note':{'text':'Told by phone'},'ageQuantity':" + age),
            "'condition':[{'code':" + Records.concept("http://snomed.info/sct", "44054006") + "}]"),
        properties);
  }

  /** A record of any type, with an id of its own. */
  ObjectNode any(String type, String patient) {
    return (type.equals(HISTORY) ? relative(patient, "MTH", "female") : record(type, patient))
        .put("id", Records.newId());
  }

  /** The resource in a reply of either format, which must be valid in this release. */
  ObjectNode valid(Reply reply) {
    ObjectNode resource =
        String.valueOf(reply.header("Content-Type")).contains("xml")
            ? (ObjectNode) XmlReader.read(reply.bytes(), Definitions.of(release)).orRefusal()
            : reply.json();
    assertThat(Validators.of(release).validate(resource)).as("%s", reply).noneMatch(Issue::isError);
    return resource;
  }

  ObjectNode read(String target, Format format) {
    return valid(fhir.get(target, "Accept", format.mediaType(release)).expect(200));
  }

  Reply send(String method, String target, JsonNode resource, Format format) {
    byte[] body =
        format == Format.XML
            ? XmlWriter.bytes(resource, Definitions.of(release), false)
            : Json.bytes(resource);
    String mediaType = format.mediaType(release);
    return fhir.send(method, target, body, "Content-Type", mediaType, "Accept", mediaType);
  }

  Reply patch(String target, String operations) {
    return fhir.send(
        "PATCH", target, operations.replace('\'', '"').getBytes(UTF_8), "Content-Type", JSON_PATCH);
  }

  /** The element that the first issue of an outcome names. */
  String place(JsonNode outcome) {
    return outcome
        .at(pick("/issue/0/expression/0", "/issue/0/expression/0", "/issue/0/location/0"))
        .asText();
  }
}
