package dev.kindred.fhir.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class MappingsTest {
  static Stream<Arguments> cases() throws IOException {
    try (var file = MappingsTest.class.getResourceAsStream("mappings.txt")) {
      return Arrays.stream(new String(file.readAllBytes(), UTF_8).split("\n\n"))
          .filter(block -> !block.startsWith("#"))
          .map(block -> block.replaceAll("\n +", "").split("\n", 2))
          .map(parts -> Arguments.of(parts[0], parts[1]));
    }
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void eachFormIsValidAndConvertsToTheOthers(String title, String lines) {
    Map<Release, ObjectNode> forms = new LinkedHashMap<>();
    for (String line : lines.lines().toList()) {
      String[] parts = line.split(" +", 2);
      forms.put(Release.valueOf(parts[0]), Sketches.record(title.split(":", 2)[0], parts[1]));
    }

    assertThat(forms).hasSizeGreaterThan(1);
    forms.forEach(
        (from, source) -> {
          assertThat(Conversion.errors(source, from)).as("in %s", from).isEmpty();
          assertThat(Sketches.crossVersionIssues(source, from)).as("in %s", from).isEmpty();
          forms.forEach(
              (to, expected) ->
                  assertThat(Conversion.convert(source, from, to))
                      .as("%s to %s", from, to)
                      .isEqualTo(expected));
        });
  }
}
