package dev.kindred.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.kindred.benchmarks.harness.CommandLine;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BenchmarksTest {
  @Test
  void commandTakesItsOwnOptionsAndTheCommonOnes() {
    CommandLine given = parse("compare --quick --rounds 2 --no-build --root /other --report");

    assertThat(given.has("--quick") && given.has("--report")).isTrue();
    assertThat(given.number("--rounds", 3, 1, 99)).isEqualTo(2);
    assertThat(given.root()).isEqualTo(Path.of("/other"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --quick                | unknown command "--quick"; see --help
          footprint --quick      | unknown option --quick; see --help
          footprint --second 10  | unknown option --second; see --help
          release-reads --build  | --build needs a value
          """)
  void faultIsNamed(String line, String message) {
    assertThatIllegalArgumentException().isThrownBy(() -> parse(line)).withMessage(message);
  }

  private static CommandLine parse(String line) {
    return new CommandLine(Benchmarks.USAGE, List.of(line.split(" ", -1)));
  }
}
