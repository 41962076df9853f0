package dev.kindred.fhir.terminology;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.fhir.definitions.Definitions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GeneticDegreeTest {
  private static final Terminology R5 = Definitions.r5().terminology();
  private static final GeneticDegree DEGREES = new GeneticDegree(R5);

  /** No blood relatives, or too vague to tell. */
  private static final String WITHOUT_DEGREE =
      """
      FAMMEMB EXT SIGOTHR DOMPART FMRSPS SPS HUSB WIFE GESTM
      ADOPTP ADOPTF ADOPTM CHLDADOPT DAUADOPT SONADOPT PRNFOST FTHFOST MTHFOST CHLDFOST DAUFOST SONFOST
      STPPRN STPFTH STPMTH STPCHLD STPDAU STPSON STPSIB STPBRO STPSIS
      INLAW CHLDINLAW DAUINLAW SONINLAW PRNINLAW FTHINLAW MTHINLAW MTHINLOAW SIBINLAW BROINLAW SISINLAW SISLINLAW""";

  @Test
  void everyFamilyMemberHasTheDegreeOfItsBranchOrNone() {
    CodeSystem roles = R5.codeSystem(Terminology.ROLE_CODE).orElseThrow();
    Map<String, OptionalInt> expected = new HashMap<>();
    List<String> branches =
        List.of("PRN CHILD SIB", "HSIB GRPRN GRNDCHILD AUNT UNCLE NIENEPH", "COUSN GGRPRN");
    for (int i = 0; i < branches.size(); i++) {
      OptionalInt degree = OptionalInt.of(i + 1);
      codes(branches.get(i))
          .forEach(branch -> roles.below(branch).forEach(code -> expected.put(code, degree)));
    }
    codes(WITHOUT_DEGREE).forEach(code -> expected.put(code, OptionalInt.empty()));

    assertThat(R5.valueSet(Terminology.FAMILY_MEMBER).orElseThrow().codes())
        .hasSizeGreaterThan(100)
        .allSatisfy(
            code -> assertThat(DEGREES.of(Set.of(code))).as(code).isEqualTo(expected.get(code)));
  }

  @ParameterizedTest
  @CsvSource({
    "ONESELF, 0", "MTH STPMTH,", "FTH STPPRN,", "DAUC CHLDADOPT,", "MTH GESTM,", "NMTH GESTM, 1",
    "SIS HSIB, 2", "SIS TWIN, 1", "AUNT ADOPTM, 2", "FAMMEMB MTH, 1", "EXT COUSN, 3",
        "WIFE COUSN, 3",
    "BRO unknown, 1", "FRND,"
  })
  void onePersonsCodesCountTogether(String codes, @Nullable Integer degree) {
    assertThat(DEGREES.of(codes(codes)))
        .isEqualTo(degree == null ? OptionalInt.empty() : OptionalInt.of(degree));
  }

  private static Set<String> codes(String text) {
    return Set.of(text.split("\\s+", -1));
  }
}
