package dev.kindred.benchmarks.reads;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class ReadCostsTest {
  @Test
  void theMedianRoundDecides() {
    assertThat(row(900, 800, 100)).contains("| 1.25 (1.11 to 10.00) |", "| met |");
    assertThat(row(900, 625, 500)).contains("| 1.60 (1.11 to 2.00) |", "| missed |");
  }

  private static String row(double... r4Rates) {
    return new ReadCosts(
            "records",
            Arrays.stream(r4Rates)
                .mapToObj(rate -> new ReadCosts.Round(new ReadRate(1000, 1), new ReadRate(rate, 1)))
                .toList())
        .row();
  }
}
