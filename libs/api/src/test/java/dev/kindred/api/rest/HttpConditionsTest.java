package dev.kindred.api.rest;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HttpConditionsTest {
  private static final long SEED = 9110;

  private final Random random = new Random(SEED);

  @Test
  void anyListOfTagsIsReadBack() {
    for (int i = 0; i < 1000; i++) {
      List<String> tags = Stream.generate(this::opaqueTag).limit(random.nextInt(5)).toList();
      String header =
          tags.stream()
              .map(tag -> pick("", "W/") + '"' + tag + '"')
              .collect(
                  Collectors.joining(
                      pick(",", " ,\t", ", ,"), pick("", " ", ","), pick("", " ", ",")));

      assertThat(EntityTags.parse(header))
          .as("seed %s: %s", SEED, header)
          .contains(new EntityTags(false, tags));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"latest", "\"1", "W/", "\"1\" \"2\"", "\"1\"x", "*, \"1\"", "\"1\", *", "*, *"})
  void otherTextIsNoList(String header) {
    assertThat(EntityTags.parse(header)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "EEE, dd MMM yyyy HH:mm:ss 'GMT'",
        "EEEE, dd-MMM-yy HH:mm:ss 'GMT'",
        "EEE MMM ppd HH:mm:ss yyyy"
      })
  void anyTimeWithinFiftyYearsIsReadBackInEachForm(String pattern) {
    DateTimeFormatter form =
        DateTimeFormatter.ofPattern(pattern, Locale.US).withZone(ZoneOffset.UTC);
    Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    long span = 48 * ChronoUnit.YEARS.getDuration().toSeconds();
    for (int i = 0; i < 1000; i++) {
      Instant time = now.plusSeconds(random.nextLong(-span, span));

      assertThat(HttpDates.parse(form.format(time))).as("%s", time).contains(time);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "2024-01-01", "Fri, 30 Feb 2024 00:00:00 GMT", "Sun Foo  6 08:49:37 1994"})
  void otherTextIsNoDate(String header) {
    assertThat(HttpDates.parse(header)).isEmpty();
  }

  private String opaqueTag() {
    return Stream.generate(() -> pick("1", "0", ",", "*", "W/", "x", "\\"))
        .limit(random.nextInt(4))
        .collect(Collectors.joining());
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
