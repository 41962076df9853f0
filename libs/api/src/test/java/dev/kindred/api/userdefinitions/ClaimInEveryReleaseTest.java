package dev.kindred.api.userdefinitions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.access.Grant;
import dev.kindred.api.rest.Delivery;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Releases;
import dev.kindred.api.rest.Route;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.release.Conversion;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ClaimInEveryReleaseTest {
  private static final String PROFILE = "https://profiles.example/unknown";

  private final ProfileEnforcement enforcement =
      new ProfileEnforcement(
          DefinitionLibrary.of(List.of()), new ProfilePolicy(Map.of(), Severity.ERROR));

  @ParameterizedTest
  @EnumSource
  void aClaimIsSeenWhereverTheReleaseKeepsIt(Release release) {
    ObjectNode patient = Json.resource("Patient").put("active", true);
    assertThat(admit(patient, release)).isEmpty();

    patient.putObject("meta").putArray("profile").add(PROFILE);

    assertThatThrownBy(() -> admit(patient, release))
        .isInstanceOfSatisfying(
            Refusal.class,
            refusal -> {
              assertThat(refusal.status()).isEqualTo(422);
              assertThat(refusal.issues().get(0).text()).contains(PROFILE);
            });
  }

  private List<Issue> admit(ObjectNode r5, Release release) {
    FhirRequest request =
        new FhirRequest(
            Route.of("POST", "Patient"),
            Query.EMPTY,
            Map.of(),
            new byte[0],
            "",
            Releases.at(release),
            Grant.OPEN,
            null,
            Delivery.CERTAIN,
            Budget.ofRequest());
    return enforcement.admit(request, Conversion.convert(r5, Release.R5, release), null, () -> {});
  }
}
