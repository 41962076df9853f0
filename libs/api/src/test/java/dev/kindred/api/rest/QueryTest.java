package dev.kindred.api.rest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.kindred.fhir.outcome.Refusal;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueryTest {
  @Test
  void anyTextSurvivesEncoding() {
    long seed = 20240317;
    Random random = new Random(seed);
    int[] alphabet = "ab &=+%|\\,$#?/é漢😀\n".codePoints().toArray();
    for (int i = 0; i < 500; i++) {
      int[] points =
          random
              .ints(random.nextInt(12) + 1L, 0, alphabet.length)
              .map(index -> alphabet[index])
              .toArray();
      String text = new String(points, 0, points.length);
      Query query = Query.EMPTY.with(text, text).with("b", text);
      assertThat(Query.parse(query.encoded())).as("seed %d", seed).isEqualTo(query);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "a=%zz, two hex digits",
    "a=50%, two hex digits",
    "a=%4, two hex digits",
    "a=%00, NUL",
    "a=%E9, not UTF-8"
  })
  void aWrongEscapeIsRefused(String text, String cause) {
    assertThat(catchThrowableOfType(Refusal.class, () -> Query.parse(text)).issues().get(0).text())
        .contains(cause);
  }
}
