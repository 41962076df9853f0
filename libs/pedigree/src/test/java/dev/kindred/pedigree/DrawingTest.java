package dev.kindred.pedigree;

import static dev.kindred.pedigree.Families.ANONYMOUS;
import static dev.kindred.pedigree.Families.PLAIN;
import static dev.kindred.pedigree.Families.json;
import static dev.kindred.pedigree.Families.person;
import static dev.kindred.pedigree.Relative.relative;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Element;

class DrawingTest {
  private static final Pedigree FAMILY =
      Families.of(
          relative("me", "ONESELF").sex("female").named("Clara").born("1984-03-02"),
          relative("m", "MTH").named("Helen").born("1957").diedAt(61).has("1", "Breast cancer", 47),
          relative("f", "FTH").named("</text><script>\u0000\u202e"),
          relative("young", "BRO").born("1990"),
          relative("old", "SIS").born("1980").named("שרה כהן"),
          relative("t", "ITWINSIS").born("1984"),
          relative("d", "DAUADOPT"),
          relative("n", "NIENEPH"));

  @Test
  void standardSymbolsAreDrawn() throws Exception {
    Picture picture = new Picture(FAMILY, PLAIN);

    assertThat(
            Stream.of("proband", "deceased", "adopted", "identical", "twin", "consanguineous")
                .map(picture::count))
        .containsExactly(1L, 1L, 1L, 1L, 2L, 0L);
    assertThat(
            picture.elements.stream()
                .filter(one -> one.getAttribute("class").equals("symbol"))
                .map(Element::getTagName))
        .containsOnly("rect", "circle", "polygon");
    assertThat(picture.texts)
        .contains("I", "II", "III", "Helen", "b. 1957", "d. 61 y", "Breast cancer", "dx 47 y");
  }

  @Test
  void fatherAndElderSiblingsStandLeft() throws Exception {
    Picture picture = new Picture(FAMILY, PLAIN);
    JsonNode family = json(FAMILY);

    for (List<String> row : List.of(List.of("f", "m"), List.of("old", "me", "young"))) {
      assertThat(
              row.stream()
                  .map(id -> picture.symbols.get(person(family, id).path("id").asText()).getX())
                  .toList())
          .isSorted();
    }
  }

  @Test
  void relatedPartnersGetADoubleLine() throws Exception {
    Pedigree cousins =
        Families.of(relative("c", "MCOUSN").sex("male"), relative("s", "SON").parent("FTH", "c"));

    assertThat(new Picture(cousins, PLAIN).count("consanguineous")).isEqualTo(1);
  }

  @Test
  void namesStayTextAndNothingNeedsAStyleOrAScript() throws Exception {
    Picture picture = new Picture(FAMILY, PLAIN);

    assertThat(picture.texts).contains("</text><script>", "שרה כהן");
    assertThat(picture.elements)
        .noneMatch(one -> one.hasAttribute("style") || one.getTagName().matches("style|script"));
    assertThat(picture.symbols.keySet())
        .containsExactlyInAnyOrderElementsOf(json(FAMILY).path("people").findValuesAsText("id"));
  }

  @ParameterizedTest
  @CsvSource({"svg", "json", "ped", "phenopacket"})
  void anonymousLeavesOutNamesDatesAndRecordIds(String format) {
    assertThat(FAMILY.render(format, ANONYMOUS).text())
        .doesNotContain(
            "Clara", "Helen", "שרה", "1957", "1984", "FamilyMemberHistory", "Patient/p");
  }

  @Test
  void everyConditionHasAFillOfItsOwn() throws Exception {
    List<Relative> sisters =
        IntStream.range(0, 30)
            .mapToObj(i -> relative("s" + i, "SIS").has("c" + i, "Long name ".repeat(i) + i, 20))
            .toList();
    Picture picture = new Picture(Families.of(sisters), PLAIN);

    assertThat(
            picture.elements.stream()
                .filter(one -> one.getAttribute("class").equals("legend"))
                .map(one -> ((Element) one.getFirstChild()).getAttribute("fill")))
        .hasSize(30)
        .doesNotHaveDuplicates();
    assertThat(picture.collisions()).isEmpty();
  }
}
