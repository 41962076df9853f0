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

class PageTest {
  private static final Results.Setup SETUP = new Results.Setup("a machine", 100_000, 1_000_000);

  @TempDir Path folder;

  @Test
  void eachTargetIsMetMissedFailedOrNotMeasured() throws IOException {
    save(Part.THROUGHPUT, "read/peer", Results.RATE, 900, 1000, 5000);
    save(Part.THROUGHPUT, "read/jvm", Results.RATE, 5000);
    save(Part.THROUGHPUT, "read/native", Results.RATE, 4000);
    new Results(folder)
        .save(Part.THROUGHPUT, SETUP, "create/jvm", new Results.Entry("today", Map.of(), "500"));
    save(Part.LATENCY, "read/peer", Results.P99, 12);
    save(Part.LATENCY, "read/jvm", Results.P99, 2);
    save(Part.GROWTH, "read/jvm", Results.P50, 2);
    save(Part.GROWTH, "read/jvm-large", Results.P50, 3);
    save(Part.THROUGHPUT, "patient/jvm", Results.RATE, 1000);
    save(Part.THROUGHPUT, "pedigree/jvm", Results.RATE, 250);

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
    save(Part.THROUGHPUT, "read/peer", Results.RATE, 1000);
    new Results(folder)
        .save(
            Part.THROUGHPUT,
            new Results.Setup("another", 100_000, 1_000_000),
            "read/jvm",
            new Results.Entry("today", Map.of(Results.RATE, List.of(9000.0)), ""));
    assertThat(page()).contains("| read by id | requests/s |  | 9,000 |  | 6× | not measured |");
  }

  private void save(Part part, String key, String figure, double... rounds) throws IOException {
    new Results(folder)
        .save(
            part,
            SETUP,
            key,
            new Results.Entry("today", Map.of(figure, Arrays.stream(rounds).boxed().toList()), ""));
  }

  private String page() throws IOException {
    Path page =
        Files.writeString(
            folder.resolve("page.md"),
            "before\n" + Page.BEGIN + "outdated\n" + Page.END + "after\n");
    Page.write(new Results(folder), page);
    return Files.readString(page);
  }
}
