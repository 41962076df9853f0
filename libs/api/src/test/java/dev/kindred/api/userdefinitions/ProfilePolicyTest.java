package dev.kindred.api.userdefinitions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Severity;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProfilePolicyTest {
  @Test
  void aTypeMayHaveSeveralProfiles() {
    ProfilePolicy policy = ProfilePolicy.parse(List.of("List=urn:a|1", " List = urn:b"), "Error");

    assertThat(policy.requiredOf(Json.resource("List"))).containsExactly("urn:a|1", "urn:b");
    assertThat(policy.requiredOf(Json.resource("Patient"))).isEmpty();
    assertThat(policy.ofUnknown()).isEqualTo(Severity.ERROR);
  }

  @ParameterizedTest
  @ValueSource(strings = {"urn:a", "list=urn:a", "List=", "List=urn:a urn:b"})
  void aSettingThatWouldEnforceNothingIsRefused(String setting) {
    assertThatThrownBy(() -> ProfilePolicy.parse(List.of(setting), "warning"))
        .hasMessageContainingAll("KINDRED_REQUIRED_PROFILES", setting);
  }

  @Test
  void anUnknownSeverityIsRefused() {
    assertThatThrownBy(() -> ProfilePolicy.parse(List.of(), "true"))
        .hasMessageContaining("warning, error");
  }
}
