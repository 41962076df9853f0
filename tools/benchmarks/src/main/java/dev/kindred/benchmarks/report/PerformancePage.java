package dev.kindred.benchmarks.report;

import static dev.kindred.benchmarks.report.BenchmarkPart.COSTS;
import static dev.kindred.benchmarks.report.ResultFiles.CPU;
import static dev.kindred.benchmarks.report.ResultFiles.SERVERS;
import static java.util.stream.Collectors.joining;

import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.benchmarks.report.ContenderKind.Variant;
import dev.kindred.benchmarks.workload.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Stream;

/** Writes the tables into a page, between its markers, and the chart beside it. */
public final class PerformancePage {
  public static final String BEGIN = "<!-- tools/benchmarks/run compare writes from here -->\n";
  public static final String END = "<!-- to here -->\n";

  private static final String CHART = "performance.svg";

  private final ResultFiles results;
  private final StringBuilder text = new StringBuilder();

  private PerformancePage(ResultFiles results) {
    this.results = results;
  }

  public static void write(ResultFiles results, Path page) throws IOException {
    String old = Files.readString(page);
    int begin = old.indexOf(BEGIN);
    int end = old.indexOf(END, begin);
    if (begin < 0 || end < 0) {
      throw new IOException(page + " lacks the lines " + BEGIN.strip() + " and " + END.strip());
    }
    Files.writeString(page.resolveSibling(CHART), RatioChart.of(results));
    Files.writeString(
        page,
        old.substring(0, begin)
            + BEGIN
            + new PerformancePage(results).markdown()
            + "\n"
            + old.substring(end));
  }

  private String markdown() {
    text.append("\n![How many times better than HAPI FHIR](" + CHART + ")\n");
    for (ContenderKind build : ContenderKind.BUILDS) {
      Targets targets = new Targets(results, build);
      text.append(build == ContenderKind.JVM ? "\n### On the JVM\n" : "\n### Native\n");
      table(
          "work|unit|peer|Kindred|better by|target|verdict",
          targets.againstThePeer().stream().map(ComparedFigure::cells));
      table(
          "work|unit|baseline|measured|cost|target|verdict",
          targets.againstItself().stream().map(ComparedFigure::cells));
    }
    text.append(
        "\n### Where the time goes\n\nProcessor time for each request, in µs, and the share of the turn for which the hypervisor took the cores away.\n");
    table(
        "work|server|gateway|fmh-service or peer|relatedperson-service|PostgreSQL|wrk|stolen, %",
        processorTimes());
    text.append(
        "\n### The floor, and what each layer costs\n\nRequests a second, and the processor time for each request that the change adds or saves.\n");
    table("set-up|" + COSTS.rows().stream().map(Scenario::label).collect(joining("|")), costs());
    text.append("\n### Where and when\n");
    table("parts|records|machine|taken", origins());
    return text.toString();
  }

  private Stream<List<String>> processorTimes() {
    List<List<String>> rows = new ArrayList<>();
    for (Scenario row : Scenario.values()) {
      for (ContenderKind side : ContenderKind.values()) {
        Function<String, Series> figure =
            name -> results.series(BenchmarkPart.THROUGHPUT, row, side.plain(), name);
        if (figure.apply(ResultFiles.RATE).isMeasured()) {
          List<String> cells = new ArrayList<>(List.of(row.label(), side.label()));
          String main = side == ContenderKind.PEER ? "peer" : "fmh-service";
          Stream.of("gateway", main, "relatedperson-service", "PostgreSQL", ResultFiles.GENERATOR)
              .forEach(process -> cells.add(figure.apply(CPU + process).brief()));
          cells.add(figure.apply(ResultFiles.STOLEN).brief());
          rows.add(cells);
        }
      }
    }
    return rows.stream();
  }

  private Stream<List<String>> costs() {
    List<List<String>> rows = new ArrayList<>();
    rows.add(cost("pgbench on Kindred's SQL", ResultFiles.PGBENCH, ResultFiles.PGBENCH));
    for (ContenderKind build : ContenderKind.BUILDS) {
      String plain = build.plain();
      rows.add(cost(build.label(), plain, plain));
      rows.add(cost(build.label() + ", without the gateway", build.as(Variant.DIRECT), plain));
      rows.add(cost(build.label() + ", with a token", build.as(Variant.AUTH), plain));
      rows.add(cost(build.label() + ", with reads audited", build.as(Variant.AUDIT), plain));
    }
    return rows.stream();
  }

  private List<String> cost(String label, String entrant, String baseline) {
    List<String> cells = new ArrayList<>(List.of(label));
    for (Scenario row : COSTS.rows()) {
      Series own = results.series(COSTS, row, entrant, CPU + SERVERS);
      Series plain = results.series(COSTS, row, baseline, CPU + SERVERS);
      String change =
          entrant.equals(baseline) || !own.isMeasured() || !plain.isMeasured()
              ? ""
              : String.format(Locale.ROOT, ", %+.0f µs", own.median() - plain.median());
      cells.add(results.series(COSTS, row, entrant, ResultFiles.RATE).withSpread() + change);
    }
    return cells;
  }

  /** Parts that were measured together share a line. */
  private Stream<List<String>> origins() {
    Map<List<String>, StringJoiner> parts = new LinkedHashMap<>();
    for (BenchmarkPart part : BenchmarkPart.values()) {
      results
          .saved(part)
          .map(saved -> parts.computeIfAbsent(origin(saved), same -> new StringJoiner(", ")))
          .ifPresent(line -> line.add(CommandLine.word(part)));
    }
    return parts.keySet().stream()
        .map(origin -> Stream.concat(Stream.of("" + parts.get(origin)), origin.stream()).toList());
  }

  private static List<String> origin(ResultFiles.Saved saved) {
    ResultFiles.Setup setup = saved.setup();
    Stream<String> taken = saved.entries().values().stream().map(ResultFiles.Entry::taken);
    return List.of(
        String.format(Locale.ROOT, "%,d; for growth %,d", setup.records(), setup.largeRecords()),
        setup.machine(),
        taken.distinct().sorted().collect(joining("; ")));
  }

  private void table(String head, Stream<List<String>> rows) {
    List<String> columns = List.of(head.split("\\|", -1));
    text.append('\n');
    Stream.concat(Stream.of(columns, Collections.nCopies(columns.size(), "---")), rows)
        .map(cells -> cells.stream().map(cell -> cell.replace("|", "\\|")))
        .forEach(cells -> text.append(cells.collect(joining(" | ", "| ", " |\n"))));
  }
}
