package dev.kindred.fhir.dstu1;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Refusal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FamilyHistoryConversionTest {
  private static ObjectNode bundleOf(String type) {
    ObjectNode bundle = Json.resource("Bundle").put("type", "collection");
    bundle.putArray("entry").addObject().set("resource", Json.resource(type));
    return bundle;
  }

  @ParameterizedTest
  @CsvSource({
    "Patient, R4, DSTU1, found a Bundle",
    "FamilyMemberHistory, R4, DRAFT_0_4, found a FamilyMemberHistory",
    "FamilyHistory, DRAFT_0_4, R4, found a FamilyHistory"
  })
  void aBundleThatTheTargetCannotHoldIsRefused(String type, Release from, Release to, String why) {
    assertThatThrownBy(() -> FamilyHistoryConversion.convert(bundleOf(type), from, to))
        .isInstanceOfSatisfying(
            Refusal.class, refusal -> assertThat(refusal.issues().get(0).text()).contains(why));
  }

  @Test
  void anyOtherBundleIsConverted() {
    assertThat(FamilyHistoryConversion.convert(bundleOf("Patient"), Release.R4, Release.DRAFT_0_4))
        .isEqualTo(bundleOf("Patient"));
  }
}
