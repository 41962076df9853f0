package dev.kindred.benchmarks.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PerformancePageTest {
  private static final ResultFiles.Setup SETUP =
      new ResultFiles.Setup("a machine", 100_000, 1_000_000);

  @TempDir Path folder;

  @Test
  void eachTargetIsMetMissedFailedOrNotMeasured() throws IOException {
    save(BenchmarkPart.THROUGHPUT, "read/peer", ResultFiles.RATE, 900, 1000, 5000);
    save(BenchmarkPart.THROUGHPUT, "read/jvm", ResultFiles.RATE, 5000);
    save(BenchmarkPart.THROUGHPUT, "read/native", ResultFiles.RATE, 4000);
    new ResultFiles(folder)
        .save(
            BenchmarkPart.THROUGHPUT,
            SETUP,
            "create/jvm",
            new ResultFiles.Entry("today", Map.of(), "500"));
    save(BenchmarkPart.LATENCY, "read/peer", ResultFiles.P99, 12);
    save(BenchmarkPart.LATENCY, "read/jvm", ResultFiles.P99, 2);
    save(BenchmarkPart.GROWTH, "read/jvm", ResultFiles.P50, 2);
    save(BenchmarkPart.GROWTH, "read/jvm-large", ResultFiles.P50, 3);
    save(BenchmarkPart.THROUGHPUT, "patient/jvm", ResultFiles.RATE, 1000);
    save(BenchmarkPart.THROUGHPUT, "pedigree/jvm", ResultFiles.RATE, 250);

    assertThat(page())
        .startsWith("before\n")
        .endsWith("after\n")
        .doesNotContain("outdated")
        .contains(
            "| read by id | requests/s | 1,000 (900 to 5,000) | 5,000 | 5× | 6× | **missed** |",
            "| 4,000 | 4× | 4× | met |",
            "| create | requests/s |  | **failed** |  | 7× | **failed** |",
            "| update | requests/s |  |  |  | 7× | not measured |",
            "| p99 of read by id | ms | 12 | 2 | 6× | 3× | met |",
            "| 2 | 3 | 1.5× | at most 1.3× | **missed** |",
            "| 1,000 | 250 | 4× | at most 5× | met |");
    assertThat(folder.resolve("performance.svg")).content(UTF_8).contains(">5×, missed<", ">4×<");
  }

  @Test
  void figuresOfAnotherMachineAreNotCompared() throws IOException {
    save(BenchmarkPart.THROUGHPUT, "read/peer", ResultFiles.RATE, 1000);
    new ResultFiles(folder)
        .save(
            BenchmarkPart.THROUGHPUT,
            new ResultFiles.Setup("another", 100_000, 1_000_000),
            "read/jvm",
            new ResultFiles.Entry("today", Map.of(ResultFiles.RATE, List.of(9000.0)), ""));
    assertThat(page()).contains("| read by id | requests/s |  | 9,000 |  | 6× | not measured |");
  }

  private void save(BenchmarkPart part, String key, String figure, double... rounds)
      throws IOException {
    new ResultFiles(folder)
        .save(
            part,
            SETUP,
            key,
            new ResultFiles.Entry(
                "today", Map.of(figure, Arrays.stream(rounds).boxed().toList()), ""));
  }

  private String page() throws IOException {
    Path page =
        Files.writeString(
            folder.resolve("page.md"),
            "before\n" + PerformancePage.BEGIN + "outdated\n" + PerformancePage.END + "after\n");
    PerformancePage.write(new ResultFiles(folder), page);
    return Files.readString(page);
  }
}
