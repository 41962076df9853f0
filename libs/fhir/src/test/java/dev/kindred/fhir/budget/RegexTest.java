package dev.kindred.fhir.budget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RegexTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          ((a{1000}){1000}){1000}   => too large
          (?:(?:a{0,999}){2,}){9}   => too large
          (a{1000})(?s){1000}       => too large
          (a{1000})\\Q\\E{1000}     => too large
          (a{1000}[)]){1000}        => too large
          (a{1000}[]()]\\)){1000}   => too large
          (?i)\\x{1C80}             => ignores the case
          (?i:[b-\\x{FFFF}])        => ignores the case
          ^(?!000)\\d{3}            => RE2's syntax
          (a)\\1                    => RE2's syntax
          [a-z&&[^b]]               => within a character class
          """)
  void whatCannotBeBoundedIsRefused(String source, String reason) {
    assertThatThrownBy(() -> Regex.compileForFhirPath(source, true, Budget.ofRequest()))
        .isInstanceOf(TooCostly.class)
        .hasMessageContaining(reason);
  }

  @Test
  void repeatsSideBySideOnlyAddUp() {
    Regex regex = Regex.compile("(a{1000})(b{1,1000})([{(]9}){100}", Budget.ofRequest());

    assertThat(regex.matches("a".repeat(1000) + "b" + "{9}".repeat(100), Budget.ofRequest()))
        .isTrue();
  }

  /** RE2/J takes cases from the JDK, whose tables grow. */
  @Test
  void noCharacterIsFoldedWithoutEnd() {
    long compiled =
        IntStream.range(0, 0x1F000 / 16)
            .filter(row -> row != 0x1C8)
            .mapToObj(row -> "(?i)[\\x{%x0}-\\x{%xF}]".formatted(row, row))
            .filter(source -> Regex.compile(source, Budget.ofRequest()).size() > 0)
            .count();

    assertThat(compiled).isEqualTo(0x1F000 / 16 - 1);
  }
}
