package dev.kindred.system.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.RawConnection;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How a search may be written, and which are refused. */
class SearchRequestsIT {
  private final FhirClient fhir = Stacks.shared().fhir();
  private final String patient = Records.newPatient();

  @ParameterizedTest
  @ValueSource(strings = {"/fhir/FamilyMemberHistory", "/fhir"})
  void theBarNeedsNoEncoding(String path) throws IOException {
    String first = Records.id(fhir.create(Records.history(patient)));
    String second = Records.id(fhir.create(Records.history(patient)));
    String search = path + "?_count=1&patient=" + patient + "&relationship=" + Records.ROLE_CODE;

    for (String bar : List.of("|", "%7C", "%7c")) {
      Reply page = RawConnection.exchange(fhir, "GET " + search + bar + "MTH", "").expect(200);
      assertThat(page.ids()).containsExactly(first);
      assertThat(fhir.next(page).orElseThrow().ids()).containsExactly(second);
      assertThat(RawConnection.exchange(fhir, "GET " + search + bar + "FTH", "").expect(200).ids())
          .isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"FamilyMemberHistory/_search", "_search"})
  void theUrlAndTheBodyOfAPostBothApply(String target) {
    String mother = Records.id(fhir.create(Records.history(patient)));
    fhir.create(Records.history(patient, "'relationship':" + Records.role("FTH")));
    fhir.create(Records.history(Records.newPatient()));

    assertThat(fhir.postForm(target + "?patient=" + patient, "relationship=MTH").expect(200).ids())
        .containsExactly(mother);
    assertThat(fhir.postForm(target + "?patient=" + patient, "").expect(200).ids()).hasSize(2);
  }

  @Test
  void aLongOrListFits() {
    String id = Records.id(fhir.create(Records.history(patient)));
    String patients =
        Stream.generate(Records::newPatient).limit(300).collect(Collectors.joining(","))
            + ","
            + patient;

    assertThat(fhir.find("FamilyMemberHistory?patient=" + patients)).containsExactly(id);
    assertThat(fhir.postForm("_search", "patient=" + patients).expect(200).ids())
        .containsExactly(id);
  }

  @Test
  void aSearchSeesTheCurrentVersionOnly() {
    ObjectNode first = fhir.create(Records.history(patient));
    ObjectNode second = fhir.put(first.put("status", "partial")).expect(200).json();
    String search = "FamilyMemberHistory?patient=" + patient;
    Instant updated = Records.lastUpdated(second);

    assertThat(fhir.find(search + "&status=completed")).isEmpty();
    assertThat(fhir.get(search + "&status=partial").matches()).containsExactly(second);
    assertThat(fhir.find(search + "&_lastUpdated=" + updated)).hasSize(1);
    assertThat(fhir.find(search + "&_lastUpdated=ge" + updated)).hasSize(1);
    assertThat(fhir.find(search + "&_lastUpdated=gt" + updated)).isEmpty();
    assertThat(fhir.find(search + "&_lastUpdated=lt" + updated)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          FamilyMemberHistory?pateint=1; pateint patient
          FamilyMemberHistory?patient:sideways=1; sideways
          FamilyMemberHistory?patient=; patient
          FamilyMemberHistory?patient; patient
          FamilyMemberHistory?patient=1,; patient
          FamilyMemberHistory?date=2015-02-30; date 2015-02-30
          FamilyMemberHistory?date=yesterday; date yesterday
          FamilyMemberHistory?date=xx2015; date xx2015
          FamilyMemberHistory?_lastUpdated=2020-13; _lastUpdated 2020-13
          RelatedPerson?encounter=1; encounter
          RelatedPerson?name=a%00b; NUL
          RelatedPerson?_id=a%00b; NUL
          ?pateint=1; pateint patient
          ?patient=; patient
          ?date=2015-02-30; date 2015-02-30
          ?encounter=1&active=true; encounter active
          ?encounter=1&_type=FamilyMemberHistory,RelatedPerson; encounter RelatedPerson
          ?patient=1&_type=Observation; Observation
          """)
  void aSearchThatCannotMeanWhatItSaysIsRefused(String search, String mentions) {
    fhir.get(search).expectRefusal(400, mentions.split(" ", -1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"/fhir/Patient?name=%zz", "/fhir/Patient?name=%ff", "/fhir?name=100%"})
  void brokenPercentEncodingIsRefused(String target) throws IOException {
    RawConnection.exchange(fhir, "GET " + target, "").expectRefusal(400);
  }

  @ParameterizedTest
  @ValueSource(strings = {"FamilyMemberHistory", ""})
  void lenientHandlingIgnoresAnUnknownParameterAndSaysSo(String type) {
    String id = Records.id(fhir.create(Records.history(patient)));
    Reply page =
        fhir.get(type + "?colour=blue&patient=" + patient, "Prefer", "handling=lenient")
            .expect(200);

    assertThat(page.ids()).containsExactly(id);
    assertThat(page.json().path("total").asText()).isEqualTo("1");
    assertThat(page.link("self").orElseThrow()).doesNotContain("colour");
    assertThat(page.entries())
        .filteredOn(entry -> entry.at("/search/mode").asText().equals("outcome"))
        .singleElement()
        .satisfies(entry -> assertThat(entry.at("/resource/issue").toString()).contains("colour"));
    fhir.get(type + "?patient=", "Prefer", "handling=lenient").expectRefusal(400, "patient");
  }
}
