package dev.kindred.api.search;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FoldingTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "Müller|MULLER",
        "Straße|STRASSE",
        "ẞ|ss",
        "Søren Łukasz|soren  lukasz",
        "Οδυσσεύς|ΟΔΥΣΣΕΥΣ",
        "Ёлкин|елкин",
        "İpek Işık|ipek isik",
        "Nguyễn|nguyen",
        "שָׂרָה|שרה",
        "مُحَمَّد|محمد",
        "ＡＢ|ab",
        "O’Brien|o'brien",
        "Anne-Marie|anne marie"
      })
  void spellingsOfOneNameFoldAlike(String one, String other) {
    assertThat(Folding.fold(one)).isEqualTo(Folding.fold(other));
  }

  @ParameterizedTest
  @CsvSource({"한, 하", "कुल, कल", "が, か", "Ann, A.n", "Olsen, O%"})
  void otherLettersStayApart(String name, String query) {
    assertThat(Folding.fold(name)).doesNotStartWith(Folding.fold(query));
  }
}
