package dev.kindred.api.subset;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.rest.Requests;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Refusal;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SubsetTest {
  private static final String PATIENT =
      """
      {"resourceType":"Patient","id":"1","meta":{"versionId":"2","tag":[{"code":"fictional"}]},"language":"en",
       "text":{"status":"generated","div":"<div/>"},"extension":[{"url":"urn:a","valueCode":"a"}],
       "modifierExtension":[{"url":"urn:b","valueCode":"b"}],"active":true,
       "name":[{"extension":[{"url":"urn:a","valueCode":"a"}]},{"id":"n","family":"A"}],
       "birthDate":"2000","_birthDate":{"id":"b"},"multipleBirthInteger":2,"contact":[{"gender":"male"}],
       "link":[{"other":{"extension":[{"url":"urn:a","valueCode":"a"}]},"type":"refer"}]}
      """;

  private static JsonNode apply(String url, String json) {
    return JsonReader.readTrusted(
        Subset.of(Requests.get(url), Definitions.r5()).orElseThrow().applyTo(json.getBytes(UTF_8)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          _summary=true | modifierExtension active name birthDate _birthDate link
          _summary=text | text
          _summary=data | language extension modifierExtension active name birthDate _birthDate multipleBirthInteger contact link
          _elements=birthDate | modifierExtension active birthDate _birthDate link
          _elements=multipleBirth, Patient.text | text modifierExtension active multipleBirthInteger link
          _elements=multipleBirth[x]&_elements=contact | modifierExtension active multipleBirthInteger contact link
          _elements=multipleBirthInteger&_summary=false | modifierExtension active multipleBirthInteger link
          """)
  void theChosenElementsStayAndTheRecordIsTagged(String query, String kept) {
    JsonNode part = apply("Patient/1?" + query, PATIENT);
    assertThat(part.propertyStream().map(Map.Entry::getKey))
        .containsExactly(("resourceType id meta " + kept).split(" ", -1));
    assertThat(part.at("/meta/tag").findValuesAsText("code"))
        .containsExactly("fictional", "SUBSETTED");
    assertThat(apply("Patient/1?" + query, Json.text(part))).isEqualTo(part);
  }

  @Test
  void anEndlessListOfNamesIsRefused() {
    assertThatThrownBy(() -> apply("Patient/1?_elements=" + "name,".repeat(200) + "name", PATIENT))
        .isInstanceOfSatisfying(
            Refusal.class,
            refusal -> assertThat(refusal.issues().get(0).text()).contains("limit of 200"));
  }

  @Test
  void aSummaryReachesIntoElementsAndLeavesNoneEmpty() {
    JsonNode whole = JsonReader.read(PATIENT);
    JsonNode summary = apply("Patient/1?_summary=true", PATIENT);
    assertThat(Json.text(summary.path("name"))).isEqualTo("[{\"family\":\"A\"}]");
    assertThat(summary.path("link")).isEqualTo(whole.path("link"));
    assertThat(summary.path("modifierExtension")).isEqualTo(whole.path("modifierExtension"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Patient?_elements=birthdate | did you mean "birthDate"?
          Patient?_elements=List.name | no element of List
          Patient?_elements=name.given | a top-level element
          Patient?_elements= | found ""
          Patient/1/List?_elements=gender | no element of List
          ?_type=List&_elements=gender | no element of List;
          Patient?_summary=yes | true, text, data, false, count
          Patient/1?_summary=count | found "count"
          Patient?_summary=true&_elements=name | one of the two
          Patient?_summary=text&_include=Patient:link | _include
          """)
  void aFaultyWishIsRefused(String url, String text) {
    assertThatThrownBy(() -> Subset.of(Requests.get(url), Definitions.r5()))
        .isInstanceOfSatisfying(
            Refusal.class, refusal -> assertThat(refusal.issues().get(0).text()).contains(text));
  }
}
