package dev.kindred.benchmarks.comparison;

import static dev.kindred.benchmarks.report.BenchmarkPart.COSTS;
import static dev.kindred.benchmarks.report.BenchmarkPart.GROWTH;
import static dev.kindred.benchmarks.report.BenchmarkPart.LATENCY;
import static dev.kindred.benchmarks.report.BenchmarkPart.THROUGHPUT;
import static dev.kindred.benchmarks.report.ResultFiles.RATE;

import dev.kindred.benchmarks.contender.Contender;
import dev.kindred.benchmarks.contender.DatabaseCache;
import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.benchmarks.harness.ProgressLog;
import dev.kindred.benchmarks.report.BenchmarkPart;
import dev.kindred.benchmarks.report.ContenderKind;
import dev.kindred.benchmarks.report.ResultFiles;
import dev.kindred.benchmarks.report.Series;
import dev.kindred.benchmarks.workload.FixedRate;
import dev.kindred.benchmarks.workload.Scenario;
import dev.kindred.benchmarks.workload.ScenarioRequest;
import dev.kindred.benchmarks.workload.ScenarioRequests;
import dev.kindred.benchmarks.workload.SyntheticFamilies;
import dev.kindred.benchmarks.workload.Wrk;
import java.io.IOException;
import java.net.URI;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.TreeMap;

/**
 * One run. It goes row by row rather than part by part, so that the parts share their warm-up and
 * their baseline, and no write comes before a read.
 */
final class ComparisonRun {
  private final CompareOptions options;
  private final ContenderPool field;
  private final ResultFiles results;
  private final ResultFiles.Setup setup;
  private final String taken;
  private final WarmUp warmUp = new WarmUp();
  private boolean failed;

  ComparisonRun(CompareOptions options, ContenderPool field, ResultFiles results)
      throws IOException, InterruptedException {
    this.options = options;
    this.field = field;
    this.results = results;
    String machine = MachineInfo.describe(options.work());
    setup = new ResultFiles.Setup(machine, options.records(), options.largeRecords());
    LocalDate today = LocalDate.now(ZoneOffset.UTC);
    String commit = MachineInfo.commit(options.root());
    taken =
        "%s at %s, %s rounds of %s s".formatted(today, commit, options.rounds(), options.seconds());
  }

  /** Whether every reply was right. */
  boolean measure() throws IOException, InterruptedException {
    if (options.parts().contains(BenchmarkPart.LOAD)) {
      load();
    }
    if (options.parts().contains(BenchmarkPart.START)) {
      start();
    }
    for (Scenario row : options.rows()) {
      throughput(row);
      if (has(LATENCY, row)) {
        latency(row);
      }
    }
    return !failed;
  }

  private boolean has(BenchmarkPart part, Scenario row) {
    return options.parts().contains(part) && part.rows().contains(row);
  }

  private void load() throws IOException, InterruptedException {
    for (ContenderKind side : options.sides()) {
      DatabaseCache.Loading loading = field.loading(side);
      Map<String, List<Double>> figures = new TreeMap<>();
      figures.put(RATE, loading.recordsPerSecond());
      figures.put(ResultFiles.BYTES, List.of(loading.bytesPerRecord()));
      save(BenchmarkPart.LOAD, side.plain(), new ResultFiles.Entry(taken, figures, ""));
    }
  }

  private void start() throws IOException, InterruptedException {
    Map<String, ContenderKind> sides = new LinkedHashMap<>();
    options.sides().forEach(side -> sides.put(side.plain(), side));
    AlternatingRounds rounds = new AlternatingRounds();
    rounds.run(
        options.rounds(),
        sides,
        (side, round) -> Map.of(ResultFiles.SECONDS, field.timeStart(side)));
    for (String name : sides.keySet()) {
      save(BenchmarkPart.START, name, rounds.entry(name, taken));
    }
  }

  private void throughput(Scenario row) throws IOException, InterruptedException {
    Map<BenchmarkPart, List<LoadTarget>> parts = new EnumMap<>(BenchmarkPart.class);
    for (BenchmarkPart part : List.of(THROUGHPUT, COSTS, GROWTH)) {
      if (has(part, row)) {
        parts.put(part, entrants(part, row));
      }
    }
    Map<String, LoadTarget> all = byName(parts.values().stream().flatMap(List::stream).toList());
    AlternatingRounds rounds = afterWarmUp(all, row);
    rounds.run(
        options.rounds(),
        all,
        (entrant, round) -> entrant.contender().awake(() -> timedTurn(entrant, row, round)));
    for (var part : parts.entrySet()) {
      for (LoadTarget entrant : part.getValue()) {
        String name = entrant.name();
        save(part.getKey(), ResultFiles.key(row, name), rounds.entry(name, taken));
      }
    }
  }

  private Map<String, Double> timedTurn(LoadTarget entrant, Scenario row, int round)
      throws IOException, InterruptedException {
    Contender.Work<Map<String, Double>> turn =
        () -> StolenTime.least(() -> entrant.turn(options.seconds(), Wrk.CONNECTIONS));
    String recording = CommandLine.word(row) + "-" + entrant.name() + "-" + (round + 1);
    Map<String, Double> figures =
        options.jfr() && entrant.name().startsWith(ContenderKind.JVM.plain())
            ? JfrRecording.of(entrant.contender(), options.work().resolve("jfr"), recording, turn)
            : turn.run();
    if (figures.getOrDefault(RATE, 0.0) == 0) {
      throw new IOException("no reply came in " + options.seconds() + " s");
    }
    return figures;
  }

  private void latency(Scenario row) throws IOException, InterruptedException {
    Series top = results.series(THROUGHPUT, row, ContenderKind.PEER.plain(), RATE);
    Optional<ResultFiles.Setup> measuredOn =
        results.saved(THROUGHPUT).map(ResultFiles.Saved::setup);
    if (!top.isMeasured() || !measuredOn.equals(Optional.of(setup))) {
      ProgressLog.say(
          "no p99 of " + row.label() + ": it needs the peer's throughput on this machine");
      return;
    }
    Map<String, LoadTarget> all = byName(entrants(LATENCY, row));
    List<ScenarioRequest> requests =
        ScenarioRequests.of(row, new SyntheticFamilies(options.records()));
    double rate = top.median() / 2;
    AlternatingRounds rounds = afterWarmUp(all, row);
    rounds.run(
        options.rounds(), all, (entrant, round) -> p99(entrant.contender(), row, requests, rate));
    for (String name : all.keySet()) {
      save(LATENCY, ResultFiles.key(row, name), rounds.entry(name, taken));
    }
  }

  private Map<String, Double> p99(
      Contender contender, Scenario row, List<ScenarioRequest> requests, double rate)
      throws IOException, InterruptedException {
    URI url = contender.running().url();
    int seconds = 2 * options.seconds();
    Contender.Work<Map<String, Double>> turn =
        () -> Map.of(ResultFiles.P99, FixedRate.p99(url, row, requests, rate, seconds), RATE, rate);
    return contender.awake(() -> StolenTime.least(turn));
  }

  private AlternatingRounds afterWarmUp(Map<String, LoadTarget> entrants, Scenario row)
      throws InterruptedException {
    AlternatingRounds rounds = new AlternatingRounds();
    rounds.run(
        1,
        entrants,
        (entrant, round) -> {
          warmUp.run(entrant, row);
          return Map.of();
        });
    return rounds;
  }

  private List<LoadTarget> entrants(BenchmarkPart part, Scenario row)
      throws IOException, InterruptedException {
    boolean kindredAlone = part == COSTS || part == GROWTH || row == Scenario.PEDIGREE;
    List<LoadTarget> entrants = new ArrayList<>();
    for (ContenderKind side : kindredAlone ? options.builds() : options.sides()) {
      for (ContenderKind.Variant variant : part.variants(row)) {
        entrants.add(field.entrant(side, variant, row));
      }
    }
    if (part == COSTS && !entrants.isEmpty()) {
      entrants.add(field.floor(row));
    }
    return entrants;
  }

  private static Map<String, LoadTarget> byName(List<LoadTarget> entrants) {
    Map<String, LoadTarget> named = new LinkedHashMap<>();
    entrants.forEach(entrant -> named.putIfAbsent(entrant.name(), entrant));
    return named;
  }

  /** Also prints the medians, which is all that tuning needs. */
  private void save(BenchmarkPart part, String key, ResultFiles.Entry entry) throws IOException {
    results.save(part, setup, key, entry);
    failed |= !entry.failure().isEmpty();
    StringJoiner line =
        new StringJoiner(", ", CommandLine.word(part) + " " + key + ": ", "")
            .setEmptyValue(CommandLine.word(part) + " " + key + " FAILED: " + entry.failure());
    StringJoiner cpu = new StringJoiner(", ", "\n    CPU microseconds: ", "").setEmptyValue("");
    for (var each : entry.figures().entrySet()) {
      String figure = each.getKey();
      String median = Series.number(Series.median(each.getValue().stream()));
      if (figure.startsWith(ResultFiles.CPU)) {
        cpu.add(figure.substring(ResultFiles.CPU.length()) + " " + median);
      } else if (!figure.startsWith(ResultFiles.RESIDENT + " of")) {
        line.add(median + " " + figure);
      }
    }
    System.out.println(line + "" + cpu);
  }
}
