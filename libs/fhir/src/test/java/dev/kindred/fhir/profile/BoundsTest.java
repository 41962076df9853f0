package dev.kindred.fhir.profile;

import static dev.kindred.fhir.profile.ProfileFixture.invariant;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A rig also applies a profile that would be refused, as one that is already stored is applied. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BoundsTest {
  private static final String HISTORY = "FamilyMemberHistory";
  private static final String LOOKAHEAD = "name.empty() or name.matches('^(?!X)')";

  private static String regex(String source) {
    return "name extension:[{url:'http://hl7.org/fhir/StructureDefinition/regex',valueString:'"
        + source
        + "'}]";
  }

  private static void assertRefused(ProfileFixture rig) {
    assertThat(rig.compile())
        .filteredOn(Issue::isError)
        .extracting(Issue::type)
        .containsExactly(IssueType.TOO_COSTLY);
  }

  @Test
  void anInvariantPastABoundFailsTheRecord() {
    ProfileFixture.of(
            HISTORY,
            "."
                + invariant(
                    "big-1",
                    "warning",
                    "name" + ".replace('a','aaaaaaaaaa')".repeat(9) + ".exists()"))
        .passes("name:'Bo'")
        .fails("name:'Ana'", "", "big-1", "MiB");
  }

  @Test
  void aLookaheadIsRefusedAndLetsNoRecordPassUnjudged() {
    ProfileFixture rig = ProfileFixture.of(HISTORY, "." + invariant("re-1", "error", LOOKAHEAD));

    assertRefused(rig);
    rig.fails("name:'Xi'", "", "re-1", "(?!X)", "RE2");
    assertThat(rig.check("")).isEmpty();
  }

  @Test
  void aLookaheadInAWarningOnlyWarns() {
    ProfileFixture.of(HISTORY, "." + invariant("re-1", "warning", LOOKAHEAD))
        .warns("name:'Xi'", "", "not checked", "re-1");
  }

  @Test
  void aRegexExtensionIsBoundedInSize() {
    ProfileFixture rig = ProfileFixture.of(HISTORY, regex("((a{1000}){1000}){1000}"));

    assertRefused(rig);
    rig.fails("name:'a'", "", "too large");
  }

  @Test
  void aRegexExtensionIsBoundedInSizeTimesLength() {
    ProfileFixture.of(HISTORY, regex("(.*a){900}"))
        .passes("name:'" + "a".repeat(900) + "'")
        .fails("name:'" + "a".repeat(900_000) + "'", "", "takes too");
  }
}
