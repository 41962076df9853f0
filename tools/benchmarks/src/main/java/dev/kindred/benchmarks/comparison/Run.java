package dev.kindred.benchmarks.comparison;

import dev.kindred.benchmarks.contender.Contender;
import dev.kindred.benchmarks.contender.Shelf;
import dev.kindred.benchmarks.harness.Arguments;
import dev.kindred.benchmarks.report.Part;
import dev.kindred.benchmarks.report.Results;
import dev.kindred.benchmarks.report.Series;
import dev.kindred.benchmarks.report.Side;
import dev.kindred.benchmarks.workload.Families;
import dev.kindred.benchmarks.workload.FixedRate;
import dev.kindred.benchmarks.workload.Request;
import dev.kindred.benchmarks.workload.Requests;
import dev.kindred.benchmarks.workload.Row;
import dev.kindred.benchmarks.workload.Wrk;
import java.io.IOException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;

/**
 * One run. It goes row by row rather than part by part, so that the parts share their warm-up and
 * their baseline, and no write comes before a read.
 */
final class Run {
  private final Plan plan;
  private final Field field;
  private final Results results;
  private final Results.Setup setup;
  private final String taken;
  private final WarmUp warmUp = new WarmUp();
  private boolean failed;

  Run(Plan plan, Field field, Results results) throws IOException, InterruptedException {
    this.plan = plan;
    this.field = field;
    this.results = results;
    setup = new Results.Setup(Machine.describe(plan.work()), plan.records(), plan.largeRecords());
    taken =
        "%s at %s, %s rounds of %s s"
            .formatted(
                LocalDate.now(ZoneOffset.UTC),
                Machine.commit(plan.root()),
                plan.rounds(),
                plan.seconds());
  }

  /** Whether every reply was right. */
  boolean measure() throws IOException, InterruptedException {
    if (plan.parts().contains(Part.LOAD)) {
      load();
    }
    if (plan.parts().contains(Part.START)) {
      start();
    }
    for (Row row : plan.rows()) {
      throughput(row);
      if (has(Part.LATENCY, row)) {
        latency(row);
      }
    }
    return !failed;
  }

  private boolean has(Part part, Row row) {
    return plan.parts().contains(part) && part.rows().contains(row);
  }

  private void load() throws IOException, InterruptedException {
    for (Side side : plan.sides()) {
      Shelf.Loading loading = field.loading(side);
      Map<String, List<Double>> figures =
          new TreeMap<>(
              Map.of(
                  Results.RATE,
                  loading.recordsPerSecond(),
                  Results.BYTES,
                  List.of(loading.bytesPerRecord())));
      save(Part.LOAD, side.plain(), new Results.Entry(taken, figures, ""));
    }
  }

  private void start() throws IOException, InterruptedException {
    Map<String, Side> sides = new LinkedHashMap<>();
    plan.sides().forEach(side -> sides.put(side.plain(), side));
    Rounds rounds = new Rounds();
    rounds.run(
        plan.rounds(), sides, (side, round) -> Map.of(Results.SECONDS, field.timeStart(side)));
    for (String name : sides.keySet()) {
      save(Part.START, name, rounds.entry(name, taken));
    }
  }

  private void throughput(Row row) throws IOException, InterruptedException {
    Map<Part, List<Entrant>> parts = new EnumMap<>(Part.class);
    for (Part part : List.of(Part.THROUGHPUT, Part.COSTS, Part.GROWTH)) {
      if (has(part, row)) {
        parts.put(part, entrants(part, row));
      }
    }
    Map<String, Entrant> all = byName(parts.values().stream().flatMap(List::stream).toList());
    Rounds rounds = afterWarmUp(all, row);
    rounds.run(
        plan.rounds(),
        all,
        (entrant, round) -> entrant.contender().awake(() -> timedTurn(entrant, row, round)));
    for (var part : parts.entrySet()) {
      for (Entrant entrant : part.getValue()) {
        save(part.getKey(), Results.key(row, entrant.name()), rounds.entry(entrant.name(), taken));
      }
    }
  }

  private Map<String, Double> timedTurn(Entrant entrant, Row row, int round)
      throws IOException, InterruptedException {
    Contender.Work<Map<String, Double>> turn =
        () -> StolenTime.least(() -> entrant.turn(plan.seconds(), Wrk.CONNECTIONS));
    Map<String, Double> figures =
        plan.jfr() && entrant.name().startsWith(Side.JVM.plain())
            ? Recording.of(
                entrant.contender(),
                plan.work().resolve("jfr"),
                Arguments.word(row) + "-" + entrant.name() + "-" + (round + 1),
                turn)
            : turn.run();
    if (figures.getOrDefault(Results.RATE, 0.0) == 0) {
      throw new IOException("no reply came in " + plan.seconds() + " s");
    }
    return figures;
  }

  private void latency(Row row) throws IOException, InterruptedException {
    Series top = results.series(Part.THROUGHPUT, row, Side.PEER.plain(), Results.RATE);
    if (!top.isMeasured()
        || results.saved(Part.THROUGHPUT).filter(saved -> saved.setup().equals(setup)).isEmpty()) {
      Log.say("no p99 of " + row.label() + ": it needs the peer's throughput on this machine");
      return;
    }
    Map<String, Entrant> all = byName(entrants(Part.LATENCY, row));
    List<Request> requests = Requests.of(row, new Families(plan.records()));
    double rate = top.median() / 2;
    Rounds rounds = afterWarmUp(all, row);
    rounds.run(
        plan.rounds(),
        all,
        (entrant, round) ->
            entrant
                .contender()
                .awake(
                    () ->
                        StolenTime.least(
                            () ->
                                Map.of(
                                    Results.P99,
                                    FixedRate.p99(
                                        entrant.contender().running().url(),
                                        row,
                                        requests,
                                        rate,
                                        2 * plan.seconds()),
                                    Results.RATE,
                                    rate))));
    for (String name : all.keySet()) {
      save(Part.LATENCY, Results.key(row, name), rounds.entry(name, taken));
    }
  }

  private Rounds afterWarmUp(Map<String, Entrant> entrants, Row row) throws InterruptedException {
    Rounds rounds = new Rounds();
    rounds.run(
        1,
        entrants,
        (entrant, round) -> {
          warmUp.run(entrant, row);
          return Map.of();
        });
    return rounds;
  }

  private List<Entrant> entrants(Part part, Row row) throws IOException, InterruptedException {
    List<Side.Variant> variants =
        switch (part) {
          case COSTS ->
              row == Row.CREATE
                  ? List.of(Side.Variant.PLAIN, Side.Variant.DIRECT)
                  : List.of(
                      Side.Variant.PLAIN,
                      Side.Variant.DIRECT,
                      Side.Variant.AUTH,
                      Side.Variant.AUDIT);
          case GROWTH -> List.of(Side.Variant.PLAIN, Side.Variant.LARGE);
          default -> List.of(Side.Variant.PLAIN);
        };
    boolean kindredAlone = part == Part.COSTS || part == Part.GROWTH || row == Row.PEDIGREE;
    List<Entrant> entrants = new ArrayList<>();
    for (Side side : kindredAlone ? plan.builds() : plan.sides()) {
      for (Side.Variant variant : variants) {
        entrants.add(field.entrant(side, variant, row));
      }
    }
    if (part == Part.COSTS && !entrants.isEmpty()) {
      entrants.add(field.floor(row));
    }
    return entrants;
  }

  private static Map<String, Entrant> byName(List<Entrant> entrants) {
    Map<String, Entrant> named = new LinkedHashMap<>();
    entrants.forEach(entrant -> named.putIfAbsent(entrant.name(), entrant));
    return named;
  }

  /** Also prints the medians, which is all that tuning needs. */
  private void save(Part part, String key, Results.Entry entry) throws IOException {
    results.save(part, setup, key, entry);
    failed |= !entry.failure().isEmpty();
    StringJoiner line =
        new StringJoiner(", ", Arguments.word(part) + " " + key + ": ", "")
            .setEmptyValue(Arguments.word(part) + " " + key + " FAILED: " + entry.failure());
    StringJoiner cpu = new StringJoiner(", ", "\n    CPU microseconds: ", "").setEmptyValue("");
    entry
        .figures()
        .forEach(
            (figure, values) -> {
              String median = Series.number(new Series(values, false).median());
              if (figure.startsWith(Results.CPU)) {
                cpu.add(figure.substring(Results.CPU.length()) + " " + median);
              } else if (!figure.startsWith(Results.RESIDENT + " of")) {
                line.add(median + " " + figure);
              }
            });
    System.out.println(line + "" + cpu);
  }
}
