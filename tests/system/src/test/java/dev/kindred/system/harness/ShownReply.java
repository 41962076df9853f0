package dev.kindred.system.harness;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.json.JsonReader;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A reply as a page shows it. Properties may be left out and {@code …} stands for any text, but an
 * array shows all its items.
 */
public final class ShownReply {
  private ShownReply() {}

  /** Takes JSON, which may follow a status line, some of the headers and an empty line. */
  public static void assertShows(String shown, String actual) {
    if (!shown.startsWith("HTTP/")) {
      assertShows(JsonReader.read(shown), JsonReader.read(actual), "");
      return;
    }
    String[] shownParts = shown.split("\n\n", 2);
    String[] actualParts = actual.split("\r\n\r\n", 2);
    for (String line : shownParts[0].lines().toList()) {
      Pattern header = Pattern.compile(pattern(line), Pattern.CASE_INSENSITIVE);
      assertThat(actualParts[0].lines()).as(line).anyMatch(header.asMatchPredicate());
    }
    if (shownParts.length > 1) {
      assertShows(shownParts[1], actualParts[1]);
    }
  }

  private static void assertShows(JsonNode shown, JsonNode actual, String path) {
    assertThat(actual.getNodeType()).as("%s in %s", path, actual).isEqualTo(shown.getNodeType());
    if (shown.isObject()) {
      shown.forEachEntry((name, value) -> assertShows(value, actual.path(name), path + "/" + name));
    } else if (shown.isArray()) {
      assertThat(actual).as(path).hasSameSizeAs(shown);
      for (int i = 0; i < shown.size(); i++) {
        assertShows(shown.get(i), actual.get(i), path + "/" + i);
      }
    } else {
      assertThat(actual.asText()).as(path).matches(pattern(shown.asText()));
    }
  }

  private static String pattern(String shown) {
    return Stream.of(shown.split("…", -1)).map(Pattern::quote).collect(Collectors.joining(".*"));
  }
}
