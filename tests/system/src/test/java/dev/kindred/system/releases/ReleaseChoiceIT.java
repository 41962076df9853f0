package dev.kindred.system.releases;

import static dev.kindred.system.releases.Speaker.HISTORY;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Format;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.xml.XmlWriter;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** How a client names its release, and what each base says of itself. */
@ParameterizedClass
@MethodSource("dev.kindred.system.releases.Speaker#whole")
class ReleaseChoiceIT {
  private final Release release;
  private final Speaker speaker;
  private final FhirClient fhir;
  private final Speaker r5 = Speaker.of(Release.R5);
  private final String patient = Records.newPatient();

  ReleaseChoiceIT(Release release) {
    this.release = release;
    speaker = Speaker.of(release);
    fhir = speaker.fhir();
  }

  @ParameterizedTest
  @EnumSource
  void metadataIsValidAndHasItsNames(Format format) {
    ObjectNode statement = speaker.read("metadata", format);

    assertThat(Records.type(statement))
        .isEqualTo(speaker.pick("CapabilityStatement", "CapabilityStatement", "Conformance"));
    assertThat(statement.path("fhirVersion").asText()).isEqualTo(release.fhirVersion());
    assertThat(statement.at("/implementation/url").asText()).isEqualTo(fhir.base());
    assertThat(statement.at("/rest/0/resource/0/searchParam").findValuesAsText("name"))
        .contains(speaker.sex())
        .doesNotContain(speaker.pick("gender", "sex", "sex"));
    assertThat(speaker.read("metadata?_elements=implementation,rest", format).has("software"))
        .isFalse();
  }

  @Test
  void optionsGivesMetadataBeforeR4() {
    Reply reply = fhir.send("OPTIONS", "", new byte[0]);

    assertThat(Records.type(reply.json()))
        .isEqualTo(speaker.pick("OperationOutcome", "CapabilityStatement", "Conformance"));
  }

  @Test
  void takesTheOldAndTheNewMediaTypes() {
    ObjectNode list = speaker.record("List", patient);
    byte[] xml = XmlWriter.bytes(list, Definitions.of(release), false);

    for (String name : List.of("fhir+json", "json+fhir", "fhir+xml", "xml+fhir")) {
      String mediaType = "application/" + name;
      boolean isXml = name.contains("xml");
      Reply reply =
          fhir.send(
                  "POST",
                  "List",
                  isXml ? xml : Json.bytes(list),
                  "Content-Type",
                  mediaType,
                  "Accept",
                  mediaType)
              .expect(201);
      String today = isXml ? "application/fhir+xml" : "application/fhir+json";
      assertThat(reply.header("Content-Type")).startsWith(speaker.pick(today, today, mediaType));
      assertThat(Records.content(speaker.valid(reply))).isEqualTo(list);
    }
  }

  @Test
  void theMediaTypeParameterDoesWhatTheBaseDoes() {
    FhirClient plain = r5.fhir();
    String named = mediaType(release);
    ObjectNode mother = speaker.relative(patient, "MTH", "female");

    Reply created = plain.post(mother, "Content-Type", named).expect(201);
    Reply found =
        plain.get(
            "?_type=" + HISTORY + "&patient=" + patient + "&" + speaker.sex() + "=female",
            "Accept",
            named);
    Reply batch =
        Bundles.send(
            plain,
            "batch",
            List.of(Bundles.entry("GET", Records.path(created.json()))),
            "Content-Type",
            named);

    assertThat(Records.content(created.json())).isEqualTo(mother);
    assertThat(created.header("Content-Type"))
        .endsWith("fhirVersion=" + release.mediaTypeVersion());
    assertThat(created.header("Location")).startsWith(plain.base() + "/" + HISTORY);
    assertThat(found.matches()).containsExactly(created.json());
    assertThat(speaker.valid(batch).at("/entry/0/resource")).isEqualTo(created.json());
    assertThat(speaker.valid(plain.get("metadata", "Accept", named)).path("fhirVersion").asText())
        .isEqualTo(release.fhirVersion());
    assertThat(
            r5.valid(plain.post(mother, "Content-Type", named, "Accept", mediaType(Release.R5)))
                .at("/sex/coding/0/code")
                .asText())
        .isEqualTo("female");
  }

  @Test
  void aMediaTypeThatContradictsTheBaseIsRefused() {
    speaker.valid(
        fhir.get("metadata", "Accept", mediaType(Release.R5))
            .expectRefusal(406, "R5", release.displayName()));
    fhir.post(speaker.any("List", patient), "Content-Type", mediaType(Release.R5))
        .expectRefusal(415, "R5");
    assertThat(fhir.find("List?patient=" + patient)).isEmpty();
  }

  @Test
  void convertsToEveryOtherReleaseAndBackWithoutStoring() {
    ObjectNode mother = speaker.any(HISTORY, patient);

    Stream.concat(Stream.of(Release.R5), Speaker.whole())
        .forEach(
            target -> {
              Speaker other = Speaker.of(target);
              ObjectNode there =
                  other.valid(
                      r5.fhir()
                          .send(
                              "POST",
                              "$convert",
                              Json.bytes(mother),
                              "Content-Type",
                              mediaType(release),
                              "Accept",
                              mediaType(target))
                          .expect(200));
              Reply back =
                  new Speaker(target, r5.fhir())
                      .send(
                          "POST",
                          "$convert?from=" + target.segment() + "&to=" + release.segment(),
                          there,
                          Format.XML);

              assertThat(there.has(other.sex())).as("%s", there).isTrue();
              assertThat(speaker.valid(back.expect(200)))
                  .as("by way of %s", target)
                  .isEqualTo(mother);
            });
    fhir.get(Records.path(mother)).expect(404);
    r5.fhir()
        .send("POST", "$convert?to=r4", Json.bytes(mother))
        .expectRefusal(400, "$convert?from=");
  }

  private static String mediaType(Release release) {
    return "application/fhir+json; fhirVersion=" + release.mediaTypeVersion();
  }
}
