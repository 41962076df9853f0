package dev.kindred.pedigree;

import static dev.kindred.pedigree.Families.json;
import static dev.kindred.pedigree.Families.parents;
import static dev.kindred.pedigree.Families.person;
import static dev.kindred.pedigree.Relative.relative;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A degree of -1 stands for "not blood". */
class BloodTiesTest {
  private static JsonNode family(Relative... relatives) {
    return json(Families.of(relatives));
  }

  private static int degree(JsonNode family, String id) {
    return person(family, id).path("degree").asInt(-1);
  }

  @ParameterizedTest
  @CsvSource({
    "BRO, ADOPTM, MTH, -1",
    "BRO, NMTH, ADOPTM, -1",
    "BRO, ADOPTM, ADOPTM, 1",
    "BRO, STPFTH, STPFTH, 1",
    "BRO, NFTH, STPFTH, 2",
    "BRO, STPFTH, FTH, 2",
    "SONC, ADOPTM, ONESELF, -1",
    "GRNDSON, NFTH, STPSON, -1",
    "GRNDSON, ADOPTF, SON, -1",
    "GRNDSON, ADOPTM, ONESELF, 2",
    "GRNDSON, NMTH, DAUINLAW, 2",
    "NIECE, NFTH, STPBRO, -1",
    "NIECE, NMTH, SISINLAW, 2",
    "MCOUSN, ADOPTM, MAUNT, -1",
    "MAUNT, ADOPTM, MGRMTH, -1"
  })
  void linkToAParentDecidesWhoIsBlood(String code, String link, String parent, int degree) {
    JsonNode family =
        family(relative("r", code).parent(link, "parent"), relative("parent", parent));

    assertThat(degree(family, "r")).isEqualTo(degree);
    assertThat(family.path("contradictions")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "MTH, ADOPTM, ONESELF, -1",
    "MGRMTH, ADOPTM, MTH, -1",
    "MGRMTH, NMTH, ADOPTM, -1",
    "MGRMTH, ADOPTM, ONESELF, 2"
  })
  void linkFromAChildDecidesWhoIsBlood(String code, String link, String child, int degree) {
    JsonNode family = family(relative("r", code), relative("child", child).parent(link, "r"));

    assertThat(degree(family, "r")).isEqualTo(degree);
  }

  @Test
  void adoptedBrothersChildIsNotBloodAndTheirConditionsDoNotCount() {
    JsonNode family =
        family(
            relative("niece", "NIECE").parent("NFTH", "b").has("1", "Asthma", 3),
            relative("b", "BRO").parent("ADOPTM", "m").has("1", "Asthma", 9),
            relative("m", "MTH"));

    assertThat(degree(family, "niece")).isEqualTo(-1);
    assertThat(family.at("/conditions/0/affected").asInt(-1)).isZero();
    assertThat(family.path("links").findValuesAsText("type")).containsOnlyOnce("adoptive-parent");
    assertThat(family.path("notes").findValuesAsText("code"))
        .containsExactly("narrowed", "narrowed");
  }

  @ParameterizedTest
  @CsvSource({"BRO, 0", "NBRO, 1"})
  void brotherDoesNotMakeTheStepfatherThePatientsFather(String code, int contradictions) {
    JsonNode family =
        family(
            relative("m", "MTH"),
            relative("step", "STPFTH"),
            relative("b", code).parent("NMTH", "m").parent("NFTH", "step"));

    assertThat(degree(family, "step")).isEqualTo(-1);
    assertThat(person(family, "b").path("coefficient").asDouble()).isEqualTo(0.25);
    assertThat(family.path("contradictions")).hasSize(contradictions);
  }

  @Test
  void auntDoesNotGainHerStepfatherAsAFather() {
    JsonNode family =
        family(
            relative("gm", "MGRMTH"),
            relative("gf", "MGRFTH"),
            relative("a", "MAUNT").parent("NMTH", "gm").parent("STPFTH", "gf"));

    assertThat(parents(family, person(family, "a"))).doesNotContain(person(family, "gf"));
    assertThat(degree(family, "a")).isEqualTo(3);
  }

  @Test
  void siblingLinkMakesABrotherAStepbrother() {
    JsonNode family =
        family(relative("me", "ONESELF").sibling("STPBRO", "b"), relative("b", "BRO"));

    assertThat(degree(family, "b")).isEqualTo(-1);
  }

  @Test
  void geneticMotherWhoAlsoBoreThePatientIsBlood() {
    JsonNode family =
        family(
            relative("me", "ONESELF").parent("GESTM", "m").parent("NMTH", "m"),
            relative("m", "MTH"));

    assertThat(degree(family, "m")).isEqualTo(1);
  }
}
