package dev.kindred.system.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.fhir.definitions.Release;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Includes of the resource types that other servers have. */
class UnstoredIncludesIT {
  private final FhirClient fhir = Stacks.shared().fhir();
  private final String id = Records.id(fhir.create(Records.minimal("Patient")));
  private final String search = "Patient?_id=" + id + "&";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "_revinclude=Provenance:target",
        "_revinclude:iterate=Observation:subject:Patient",
        "_revinclude=Provenance:*",
        "_include=Encounter:subject",
        "_include=Patient:organization",
        "_include=Patient:organization:Organization"
      })
  void oneAddsNothingAndSaysSo(String include) {
    String relative = Records.id(fhir.create(Records.relatedPerson("Patient/" + id)));
    for (Release release :
        List.of(Release.R5, Release.R4, Release.STU3, Release.DSTU2, Release.DRAFT_0_4)) {
      Reply page =
          fhir.at(release).get(search + include + "&_revinclude=RelatedPerson:patient").expect(200);

      assertThat(page.entries())
          .extracting(entry -> Records.type(entry.path("resource")))
          .containsExactly("Patient", "RelatedPerson", "OperationOutcome");
      assertThat(page.text()).contains(relative, "adds nothing");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "_revinclude=Provenence:target, did you mean \"Provenance\"",
    "_revinclude=Provenance:targt, did you mean \"target\"",
    "_revinclude=Provenance:target:Patint, did you mean \"Patient\"",
    "_include=Patient:organisation, did you mean \"organization\"",
    "_include=Patient:organization:Device, cannot point at"
  })
  void aMisspeltOneIsAFault(String include, String fault) {
    fhir.get(search + include).expectRefusal(400, fault);
    fhir.at(Release.R4).get(search + include).expectRefusal(400, fault);
    assertThat(fhir.get(search + include, "Prefer", "handling=lenient").expect(200).text())
        .contains(id, "It was ignored");
  }
}
