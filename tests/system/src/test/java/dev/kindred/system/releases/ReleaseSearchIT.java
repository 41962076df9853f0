package dev.kindred.system.releases;

import static dev.kindred.system.releases.Speaker.HISTORY;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Format;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Searches under each release's parameter names and code systems. */
@ParameterizedClass
@MethodSource("dev.kindred.system.releases.Speaker#whole")
class ReleaseSearchIT {
  private final Speaker speaker;
  private final FhirClient fhir;
  private final Speaker r5 = Speaker.of(Release.R5);
  private final String patient = Records.newPatient();

  ReleaseSearchIT(Release release) {
    speaker = Speaker.of(release);
    fhir = speaker.fhir();
  }

  @Test
  void findsRecordsOfAnyReleaseByItsOwnNamesAndSystems() {
    Map<String, String> ids =
        Map.of(
            "mother",
                Records.id(
                    r5.fhir()
                        .create(
                            Records.history(
                                patient,
                                "'sex':"
                                    + Records.concept(
                                        "http://hl7.org/fhir/administrative-gender", "female")))),
            "father", Records.id(fhir.create(speaker.relative(patient, "FTH", "male"))),
            "aunt", Records.id(fhir.create(speaker.relative(patient, "AUNT", "female"))));
    String table =
        """
        SEX=male                       father
        SEX=female                     mother aunt
        SEX:not=female                 father
        SEX:missing=true
        relationship=ROLES|MTH         mother
        relationship=ROLES|MTH,ROLES|FTH mother father
        relationship=ROLES|            mother father aunt
        relationship=urn:other|MTH
        relationship:not=ROLES|MTH     father aunt
        relationship:below=ROLES|PRN   mother father
        relationship:in=FAMILY         mother father aunt
        CODE=44054006                  father aunt
        """;
    for (String row : table.lines().toList()) {
      List<String> cells = List.of(row.split(" +", -1));
      String search =
          cells
              .get(0)
              .replace("SEX", speaker.sex())
              .replace("ROLES", speaker.roles())
              .replace("CODE", speaker.pick("code", "code", "condition"))
              .replace(
                  "FAMILY",
                  speaker.pick(
                          "http://terminology.hl7.org",
                          "http://hl7.org/fhir",
                          "http://hl7.org/fhir")
                      + "/ValueSet/v3-FamilyMember");
      assertThat(fhir.find(HISTORY + "?patient=" + patient + "&" + search))
          .as(search)
          .containsExactlyInAnyOrderElementsOf(cells.stream().skip(1).map(ids::get).toList());
    }
    assertThat(
            r5.fhir()
                .find(
                    HISTORY
                        + "?patient="
                        + patient
                        + "&sex=male&relationship="
                        + Records.ROLE_CODE
                        + "|FTH"))
        .containsExactly(ids.get("father"));
  }

  @Test
  void findsAPatientByIdentifierTypeAndSpecies() {
    String types =
        speaker.pick(
            "http://terminology.hl7.org/CodeSystem/v2-0203",
            "http://hl7.org/fhir/v2/0203",
            "http://hl7.org/fhir/v2/0203");
    String dog = Records.concept("urn:example:species", "dog");
    String animal = "'animal':{'species':" + dog + "}";
    String number = Records.newId();
    String id =
        Records.id(
            fhir.create(
                speaker.record(
                    "Patient",
                    patient,
                    "'identifier':[{'type':"
                        + Records.concept(types, "MR")
                        + ",'value':'"
                        + number
                        + "'}]",
                    speaker.pick(
                        "'extension':[{'url':'http://hl7.org/fhir/StructureDefinition/patient-animal','extension':[{'url':'species','valueCodeableConcept':"
                            + dog
                            + "}]}]",
                        animal,
                        animal))));
    String search = "Patient?identifier:of-type=" + types + "|MR|" + number;

    assertThat(fhir.find(search + "&animal-species=dog")).containsExactly(id);
    assertThat(fhir.find(search + "&animal-breed=dog")).isEmpty();
    assertThat(fhir.find(search.replace("|MR|", "|DL|"))).isEmpty();
  }

  @Test
  void findsTheFatherOfDstu2UnderItsOwnCode() {
    String retired = "http://hl7.org/fhir/familial-relationship";
    Speaker dstu2 = Speaker.of(Release.DSTU2);
    String id =
        Records.id(
            dstu2
                .fhir()
                .create(
                    dstu2.relative(
                        patient,
                        "FTH",
                        "male",
                        "'relationship':" + Records.concept(retired, "father"))));
    fhir.create(speaker.relative(patient, "AUNT", "female"));
    String search = HISTORY + "?patient=" + patient + "&relationship";

    assertThat(fhir.find(search + "=" + speaker.roles() + "|FTH")).containsExactly(id);
    for (String criterion :
        List.of("=father", "=" + retired + "|father", ":below=" + retired + "|parent")) {
      assertThat(dstu2.fhir().find(search + criterion)).as(criterion).containsExactly(id);
    }
  }

  @Test
  void sortsAndPagesAtItsOwnBase() {
    List<String> ids =
        Stream.of("male", "other", "female")
            .map(sex -> Records.id(fhir.create(speaker.relative(patient, "SIB", sex))))
            .toList();
    String sort = speaker.pick("_sort=-sex", "_sort=-gender", "_sort:desc=gender");

    for (String scope :
        List.of(
            HISTORY + "?patient=" + patient + "&",
            "?_type=" + HISTORY + "&patient=" + patient + "&",
            patient + "/" + HISTORY + "?")) {
      assertThat(fhir.find(scope + "_count=1&" + sort))
          .as(scope)
          .containsExactly(ids.get(1), ids.get(0), ids.get(2));
    }
    assertThat(
            fhir.postForm(HISTORY + "/_search", "patient=" + patient + "&_count=1&" + sort).ids())
        .containsExactly(ids.get(1));
  }

  @Test
  void chainsAndIncludesUseItsNames() {
    ObjectNode person = fhir.create(speaker.record("Patient", patient));
    String path = Records.path(person);
    ObjectNode mother = fhir.create(speaker.relative(path, "MTH", "female"));
    String died = speaker.pick("death-date", "death-date", "deathdate");
    String doctor = speaker.pick("general-practitioner", "general-practitioner", "careprovider");
    String has =
        "Patient?_id=" + Records.id(person) + "&_has:FamilyMemberHistory:patient:" + speaker.sex();
    String chained = HISTORY + "?patient=" + path + "&patient." + died;

    assertThat(fhir.find(has + "=female&" + doctor + "=Practitioner/fictional"))
        .containsExactly(Records.id(person));
    assertThat(fhir.find(has + "=male")).isEmpty();
    assertThat(fhir.find(chained + "=2021")).isEmpty();
    assertThat(
            speaker
                .read(chained + "=2020&_include=FamilyMemberHistory:patient", Format.XML)
                .path("entry"))
        .map(entry -> entry.path("resource"))
        .containsExactly(mother, person);
    assertThat(
            speaker
                .read(
                    "Patient?_id="
                        + Records.id(person)
                        + "&_revinclude=FamilyMemberHistory:patient&_include=Patient:"
                        + doctor,
                    Format.JSON)
                .path("entry"))
        .map(entry -> entry.path("resource"))
        .startsWith(person, mother)
        .hasSize(3)
        .last()
        .asString()
        .contains(doctor, "adds nothing");
  }

  @Test
  void subsetsAreOfItsView() {
    ObjectNode mother = fhir.create(speaker.relative(patient, "MTH", "female"));
    String search = HISTORY + "?patient=" + patient;

    ObjectNode part =
        (ObjectNode)
            speaker
                .read(search + "&_elements=" + speaker.sex(), Format.XML)
                .at("/entry/0/resource");

    assertThat(part.path(speaker.sex())).isEqualTo(mother.path(speaker.sex()));
    assertThat(part.has("note")).isFalse();
    assertThat(part.at("/meta/tag/0/system").asText())
        .isEqualTo(speaker.roles().replace("RoleCode", "ObservationValue"));
    fhir.put(part).expectRefusal(422, "SUBSETTED");
    ObjectNode summary = speaker.read(Records.path(mother) + "?_summary=true", Format.JSON);
    assertThat(summary.propertyStream().map(Map.Entry::getKey))
        .contains(speaker.sex())
        .doesNotContain("note");
    fhir.get(search + "&_elements=procedure").expectRefusal(400, "procedure");
  }

  @Test
  void refusalsUseItsNames() {
    String other = speaker.pick("gender", "sex", "sex");
    String search = HISTORY + "?patient=" + patient + "&";

    speaker.valid(fhir.get(search + other + "=male").expectRefusal(400, other, speaker.sex()));
    assertThat(speaker.place(fhir.get(search + speaker.sex() + ":exact=male").expect(400).json()))
        .isEqualTo("http." + speaker.sex() + ":exact");
    assertThat(
            speaker
                .valid(fhir.get(search + other + "=male", "Prefer", "handling=lenient").expect(200))
                .at("/entry/0/search/mode")
                .asText())
        .isEqualTo("outcome");
    speaker.valid(
        fhir.get("Patient?_has:FamilyMemberHistory:patient:" + other + "=male")
            .expectRefusal(400, other));
  }
}
