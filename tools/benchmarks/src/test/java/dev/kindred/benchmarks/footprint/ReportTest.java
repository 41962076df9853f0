package dev.kindred.benchmarks.footprint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.benchmarks.harness.Sample;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReportTest {
  @Test
  void warmUpAndOneSlowStartMissNoTarget() {
    Figures figures = figures(List.of(0.2, 3.0, 0.3), 128, 40, second -> second < 20 ? 60 : 150);
    assertThat(Report.missed(figures)).isEmpty();
  }

  @Test
  void slowLeakIsGrowth() {
    Figures figures = figures(List.of(0.2), 90, 20, second -> 100 + second / 10.0);
    assertThat(Report.missed(figures)).containsExactly("growth");
  }

  @Test
  void eachMissedTargetIsNamed() {
    Figures figures = figures(List.of(0.4, 0.7), 129, 41, second -> second == 50 ? 257 : 150);
    assertThat(Report.missed(figures))
        .containsExactly("ready", "idle resident", "idle private", "peak");
  }

  private static Figures figures(
      List<Double> starts, double idle, double own, IntToDoubleFunction loaded) {
    return new Figures(
        starts,
        new Sample(idle, own, idle, 0),
        IntStream.range(0, 100)
            .mapToDouble(loaded)
            .mapToObj(mebibytes -> new Sample(idle, mebibytes, mebibytes, 0))
            .toList());
  }
}
