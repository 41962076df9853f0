package dev.kindred.fhir.terminology;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.JsonReader;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TerminologyTest {
  private static final Terminology R5 = Definitions.r5().terminology();

  @Test
  void roleCodeHasItsHierarchy() {
    CodeSystem roles = R5.codeSystem(Terminology.ROLE_CODE).orElseThrow();

    assertThat(roles.below("SIB")).contains("SIB", "BRO", "TWINSIS").doesNotContain("MTH");
    assertThat(roles.above("NMTH")).contains("MTH", "NPRN", "PRN", "FAMMEMB");
    assertThat(roles.below("nothing")).isEmpty();
    assertThat(roles.display("MTH")).contains("mother");
  }

  @Test
  void familyMembersAreThoseBelowFammemb() {
    ValueSet family = R5.valueSet(Terminology.FAMILY_MEMBER + "|3.0.0").orElseThrow();

    assertThat(family.contains(Terminology.ROLE_CODE, "MTH")).isEqualTo(Membership.MEMBER);
    assertThat(family.contains(Terminology.ROLE_CODE, "GUARD")).isEqualTo(Membership.NOT_MEMBER);
    assertThat(family.contains("urn:other", "MTH")).isEqualTo(Membership.NOT_MEMBER);
  }

  @ParameterizedTest
  @CsvSource({
    "urn:s, a, MEMBER",
    "urn:s, b, NOT_MEMBER",
    "urn:s, c, NOT_MEMBER",
    "urn:absent, a, UNKNOWN",
    "urn:other, a, NOT_MEMBER"
  })
  void importsExcludesAndAbsentSystems(String system, String code, Membership expected) {
    Map<String, String> composes =
        Map.of(
            "urn:inner", "'include':[{'system':'urn:s','concept':[{'code':'a'},{'code':'b'}]}]",
            "urn:outer",
                "'include':[{'valueSet':['urn:inner']},{'system':'urn:absent'}],'exclude':[{'system':'urn:s','concept':[{'code':'b'}]}]");
    Terminology terminology =
        new Terminology(
            url ->
                Optional.ofNullable(composes.get(url))
                    .map(
                        compose ->
                            JsonReader.read(
                                ("{'resourceType':'ValueSet','compose':{" + compose + "}}")
                                    .replace('\'', '"'))));

    assertThat(terminology.valueSet("urn:outer").orElseThrow().contains(system, code))
        .isEqualTo(expected);
  }
}
