package dev.kindred.system.early;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Format;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.validation.Validators;
import dev.kindred.fhir.xml.XmlWriter;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Early;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.w3c.dom.Document;

/** What the bases before DSTU2 serve besides FamilyHistory, and what they refuse. */
class EarlyApiIT {
  private static final String ATOM = "http://www.w3.org/2005/Atom";
  private static final String GENDER = "http://hl7.org/fhir/v3/AdministrativeGender";

  private final FhirClient r5 = Stacks.shared().fhir();
  private final FhirClient dstu1 = r5.at(Release.DSTU1);
  private final String patient = Records.newPatient();

  @ParameterizedTest
  @EnumSource(names = {"DRAFT_0_5", "DRAFT_0_4", "DSTU1"})
  void metadataAndOutcomesAreValidInTheirRelease(Release release) {
    FhirClient old = r5.at(release);
    ObjectNode statement = old.get("metadata").expect(200).json();

    assertThat(
            statement.at("/rest/0/resource").valueStream().map(each -> each.path("type").asText()))
        .containsExactlyInAnyOrder(
            release == Release.DRAFT_0_5 ? "FamilyMemberHistory" : "FamilyHistory",
            "List",
            "RelatedPerson",
            "Patient");
    for (String target :
        List.of("metadata?", "Patient/none?", "Patient?nme=x&", "Patient?_id=none&")) {
      ObjectNode reply = old.get(target).json();
      if (release != Release.DSTU1 || !Records.type(reply).equals("Bundle")) {
        assertThat(Validators.of(release).validate(reply)).as(target).noneMatch(Issue::isError);
      }
      assertThat(old.get(target + "_format=xml").text()).startsWith("<?xml");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"DRAFT_0_5", "DRAFT_0_4", "DSTU1"})
  void otherInteractionsAreRefused(Release release) {
    FhirClient old = r5.at(release);
    String path = Records.path(r5.create(Records.relatedPerson(patient)));

    Early.expectRefusal(old.delete(path), 405, "\"delete\" is not supported", "/fhir");
    Early.expectRefusal(old.get(path + "/_history"), 404, "create, read, update and search");
    Early.expectRefusal(old.get("$export"), 404, "$export");
    old.get(path).expect(200);
  }

  @Test
  void dstu1AlsoSearchesByGetAtSearch() {
    String id = Records.id(r5.create(Records.relatedPerson(patient)));

    assertThat(dstu1.get("RelatedPerson/_search?patient=" + patient).expect(200).text())
        .contains(id);
  }

  @Test
  void aTypeOfAnotherReleaseIsRefusedWithItsBase() {
    Early.expectRefusal(dstu1.get("FamilyMemberHistory"), 404, "/fhir/dstu1/FamilyHistory");
    r5.get("FamilyHistory/1").expectRefusal(404, "/fhir/0.4.0");
  }

  @ParameterizedTest
  @EnumSource
  void aRecordOfATypeThatTheBaseLacksIsToldItsRelease(Format format) {
    String reference = "{'reference':'" + patient + "'}";
    ObjectNode ofDstu1 = Records.with(Json.resource("FamilyHistory"), "'subject':" + reference);
    ObjectNode ofDraft = Records.with(Json.resource("FamilyHistory"), "'patient':" + reference);
    ObjectNode ofR4 = Records.history(patient, "'reasonCode':[{'text':'Screening'}]");

    assertThat(adviceAt(r5, ofDstu1, Release.DSTU1, format))
        .contains("looks like DSTU1", dstu1.base());
    assertThat(adviceAt(r5.at(Release.R4), ofDraft, Release.DRAFT_0_4, format))
        .contains("looks like draft 0.4.0", r5.at(Release.DRAFT_0_4).base());
    assertThat(adviceAt(dstu1, ofR4, Release.R4, format))
        .contains("looks like R4", r5.at(Release.R4).base());
    r5.send("POST", "FamilyHistory", new byte[] {'?'}).expectRefusal(404, "/fhir/dstu1");
    assertThat(r5.find("?patient=" + patient)).isEmpty();
  }

  private static String adviceAt(FhirClient base, ObjectNode record, Release own, Format format) {
    byte[] body =
        format == Format.XML
            ? XmlWriter.bytes(record, Definitions.of(own), false)
            : Json.bytes(record);
    return base.send("POST", Records.type(record), body, "Content-Type", format.mediaType())
        .expect(404)
        .text();
  }

  @Test
  void aFeedIsPagedInJsonAndXml() throws Exception {
    List<String> ids =
        Stream.generate(() -> Records.id(r5.create(Records.relatedPerson(patient))))
            .limit(3)
            .toList();
    String search = "RelatedPerson?_count=2&_total=accurate&patient=" + patient;

    Reply first = dstu1.get(search).expect(200);
    assertThat(Early.ids(first)).isEqualTo(ids.subList(0, 2));
    assertThat(first.json().path("totalResults").asText()).isEqualTo("3");
    assertThat(dstu1.follow(first.json().at("/entry/0/link/0/href").asText()).expect(200).json())
        .isEqualTo(first.json().at("/entry/0/content"));
    assertThat(first.json().at("/link/1/rel").asText()).isEqualTo("next");
    assertThat(Early.ids(dstu1.follow(first.json().at("/link/1/href").asText())))
        .containsExactly(ids.get(2));

    Reply atom = dstu1.get(search, "Accept", "application/atom+xml").expect(200);
    Document feed =
        DocumentBuilderFactory.newDefaultNSInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(atom.bytes()));
    assertThat(atom.header("Content-Type")).startsWith("application/atom+xml");
    assertThat(feed.getElementsByTagNameNS(ATOM, "id").item(1).getTextContent())
        .isEqualTo(dstu1.base() + "/RelatedPerson/" + ids.get(0));
    assertThat(
            feed.getElementsByTagNameNS(ATOM, "link")
                .item(1)
                .getAttributes()
                .getNamedItem("href")
                .getNodeValue())
        .isEqualTo(first.json().at("/link/1/href").asText());
    assertThat(feed.getElementsByTagNameNS("http://hl7.org/fhir", "RelatedPerson").getLength())
        .isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "gender=F,true",
    "gender=M,false",
    "gender=" + GENDER + "|F,true",
    "gender:not=F,false",
    "name=exam,true",
    "name=other,false",
    "phonetic=Exampel,true",
    "address=7500,true",
    "address=9,false",
    "telecom=Ann@family.example,true",
    "telecom=ann@,true",
    "telecom=bo@,false",
    "telecom:exact=ann@,false",
    "identifier=urn:example:ids|7,true",
    "identifier=8,false",
    "_language=fr,true",
    "_language=en,false"
  })
  void aRelatedPersonIsFoundByTheParametersOfDstu1(String criterion, boolean found) {
    ObjectNode person =
        Records.with(
            Json.resource("RelatedPerson"),
            "'language':'fr','patient':{'reference':'"
                + patient
                + "'},'gender':"
                + Records.concept(GENDER, "F"),
            "'name':{'family':['Example']},'address':{'zip':'75004'},'telecom':[{'system':'email','value':'Ann@family.example'}]",
            Records.identifier("7"));
    dstu1.post(person).expect(201);

    assertThat(
            dstu1.get("RelatedPerson?patient=" + patient + "&" + criterion).expect(200).entries())
        .hasSize(found ? 1 : 0);
    assertThat(r5.find("RelatedPerson?gender=female&address-postalcode=75004&patient=" + patient))
        .hasSize(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"DRAFT_0_5", "DRAFT_0_4", "DSTU1"})
  void anOldClientWritesBackWhatItCannotExpress(Release release) {
    ObjectNode stored =
        r5.create(
            Records.relatedPerson(
                patient,
                "'meta':{'tag':[{'system':'urn:example:tags','code':'t'}]},'active':false,'gender':'other','birthDate':'1960'",
                "'name':[{'family':'One'},{'family':'Two'}],'address':[{'district':'A'},{'city':'B'}]",
                "'telecom':[{'system':'sms','value':'1','rank':2}],'period':{'start':'2001'}"));
    FhirClient old = r5.at(release);

    Reply read = old.get(Records.path(stored), "Accept", "application/xml+fhir").expect(200);
    old.send("PUT", Records.path(stored), read.bytes(), "Content-Type", "application/xml+fhir")
        .expect(200);

    assertThat(read.text()).contains("modifierExtension");
    assertThat(Records.content(r5.get(Records.path(stored)).json()))
        .isEqualTo(Records.content(stored));
  }
}
