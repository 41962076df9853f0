package dev.kindred.fhir.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MappingPageTest {
  @Test
  void thePageNamesEachChangedElementAndMovedSystem() throws IOException {
    String page =
        Files.readString(Path.of(System.getProperty("kindred.root"), "docs/use/releases.md"));
    Stream<String> rows =
        ReleaseStep.ALL.stream()
            .flatMap(step -> step.rows().stream())
            .flatMap(MappingPageTest::names);

    assertThat(Stream.concat(rows, MovedCodes.MOVED.stream()))
        .hasSizeGreaterThan(50)
        .filteredOn(name -> !page.contains("`" + name + "`"))
        .isEmpty();
  }

  private static Stream<String> names(MappingRow row) {
    if (row instanceof MappingRow.Rename rename) {
      return Stream.of(rename.path(), rename.olderName());
    }
    if (row instanceof MappingRow.Reshape reshape) {
      return Stream.of(reshape.path() + "." + reshape.newer().get(0));
    }

    return row instanceof MappingRow.Default standIn ? Stream.of(standIn.path()) : Stream.empty();
  }
}
