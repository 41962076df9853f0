package dev.kindred.benchmarks.footprint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.benchmarks.harness.ProcessSample;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FootprintReportTest {
  @Test
  void warmUpAndOneSlowStartMissNoTarget() {
    ProcessFigures figures =
        figures(List.of(0.2, 3.0, 0.3), 128, 40, second -> second < 20 ? 60 : 150);
    assertThat(FootprintReport.missed(figures)).isEmpty();
  }

  @Test
  void slowLeakIsGrowth() {
    ProcessFigures figures = figures(List.of(0.2), 90, 20, second -> 100 + second / 10.0);
    assertThat(FootprintReport.missed(figures)).containsExactly("growth");
  }

  @Test
  void eachMissedTargetIsNamed() {
    ProcessFigures figures =
        figures(List.of(0.4, 0.7), 129, 41, second -> second == 50 ? 257 : 150);
    assertThat(FootprintReport.missed(figures))
        .containsExactly("ready", "idle resident", "idle private", "peak");
  }

  private static ProcessFigures figures(
      List<Double> starts, double idle, double own, IntToDoubleFunction loaded) {
    return new ProcessFigures(
        starts,
        new ProcessSample(idle, own, idle, 0),
        IntStream.range(0, 100)
            .mapToDouble(loaded)
            .mapToObj(mebibytes -> new ProcessSample(idle, mebibytes, mebibytes, 0))
            .toList());
  }
}
