package dev.kindred.store.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PackedBodyTest {
  private static final List<String> OTHER_TEXTS =
      List.of("\"", "\\\"", "{", "é", "😀", "a", "\u007f", ",", " ");

  @Test
  void anyMixOfPhrasesAndTheirPartsComesBack() {
    Random random = new Random(18);
    int packed = 0;
    for (int round = 0; round < 3000; round++) {
      StringBuilder text = new StringBuilder("{");
      for (int pieces = random.nextInt(round % 10 == 0 ? 3000 : 60); pieces > 0; pieces--) {
        String phrase = PackedBody.PHRASES.get(random.nextInt(PackedBody.PHRASES.size()));
        text.append(
            switch (random.nextInt(3)) {
              case 0 -> phrase;
              case 1 -> phrase.substring(0, random.nextInt(phrase.length()));
              default -> OTHER_TEXTS.get(random.nextInt(OTHER_TEXTS.size()));
            });
      }
      byte[] json = text.toString().getBytes(UTF_8);
      byte[] stored = PackedBody.packed(json);
      assertThat(Arrays.equals(PackedBody.unpacked(stored), json)).as("round %d", round).isTrue();
      packed += stored.length < json.length ? 1 : 0;
    }
    assertThat(packed).isBetween(2000, 2900);
  }

  @Test
  void aBodyWithAByteThatIsACodeStaysAsItIs() {
    byte[] json = "{\"status\":\"completed\",\n\"name\":\"Ann\"}".getBytes(UTF_8);
    assertThat(PackedBody.packed(json)).isEqualTo(json);
  }

  @Test
  void theCodesAreThoseOfStoredBodies() {
    byte[] json = "{\"status\":\"completed\",\"meta\":{\"urn:ietf:bcp:47\",".getBytes(UTF_8);
    assertThat(PackedBody.packed(json)).containsExactly(0, 0, json.length, '{', 14, 1, 33, 1, 122);
  }

  /** SQL unpacks the text, in which a code beyond ASCII would be no character. */
  @Test
  void everyPhraseHasAShorterCodeInAscii() {
    for (String phrase : PackedBody.PHRASES) {
      byte[] stored = PackedBody.packed(("{" + (phrase + " ").repeat(4)).getBytes(UTF_8));
      assertThat(stored[0]).as(phrase).isZero();
      assertThat(new String(stored, 3, stored.length - 3, UTF_8))
          .as(phrase)
          .isASCII()
          .doesNotContain("\0")
          .hasSizeLessThanOrEqualTo(13);
    }
  }
}
