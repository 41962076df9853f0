package dev.kindred.benchmarks.comparison;

import static java.util.Objects.requireNonNull;

import dev.kindred.benchmarks.contender.Contender;
import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.benchmarks.harness.Connection;
import dev.kindred.benchmarks.harness.ProgressLog;
import dev.kindred.benchmarks.report.ResultFiles;
import dev.kindred.benchmarks.report.Series;
import dev.kindred.benchmarks.workload.Scenario;
import dev.kindred.benchmarks.workload.ScenarioRequests;
import dev.kindred.benchmarks.workload.Wrk;
import java.io.IOException;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;

/** Untimed turns, until a contender's compilers have little left to do on a row. */
final class WarmUp {
  private static final int TURNS = 12;

  /** Under the full load, a compiler gets only a small share of a few cores. */
  private static final int FEW_CONNECTIONS = 3;

  /** The shares of a core above which the compilers are behind, and below which they are done. */
  private static final double BEHIND = 0.3;

  private static final double DONE = 0.1;

  private final Map<Contender, Set<Scenario>> done = new HashMap<>();

  /** A contender's first row compiles what all rows share, so it may take twice the time. */
  void run(LoadTarget entrant, Scenario row) throws IOException, InterruptedException {
    Contender contender = entrant.contender();
    Set<Scenario> rows = done.computeIfAbsent(contender, unused -> EnumSet.noneOf(Scenario.class));
    int mostSeconds = (rows.isEmpty() ? 2 : 1) * entrant.warmUp();
    if (!rows.add(row)) {
      return;
    }
    String rates =
        contender.awake(
            () -> {
              if (row == Scenario.PROFILE) {
                try (Connection connection = contender.connect()) {
                  ScenarioRequests.requireProfileEnforced(connection, contender.families());
                }
              }
              return turns(entrant, mostSeconds);
            });
    ProgressLog.say(
        "%s, %s: warm-up at %s".formatted(CommandLine.word(row), entrant.name(), rates));
  }

  /** The first and the last turn have the full load. Returns each one's rate and compiling. */
  private static String turns(LoadTarget entrant, int mostSeconds)
      throws IOException, InterruptedException {
    int seconds = Math.max(1, entrant.warmUp() / TURNS - Wrk.LEAD_IN_SECONDS);
    int length = Wrk.LEAD_IN_SECONDS + seconds;
    StringJoiner log = new StringJoiner(", ");
    boolean full = true;
    for (int left = mostSeconds - length; ; left -= length) {
      double before = entrant.contender().compilerSeconds();
      int connections = full ? Wrk.CONNECTIONS : FEW_CONNECTIONS;
      double rate = requireNonNull(entrant.turn(seconds, connections).get(ResultFiles.RATE));
      double compiling = (entrant.contender().compilerSeconds() - before) / length;
      log.add(
          "%s/s%s (%s%% compiling)"
              .formatted(Series.number(rate), full ? "" : " on few", Math.round(100 * compiling)));
      if (full && (compiling < DONE || left <= 0)) {
        return log.toString();
      }
      full = compiling < BEHIND || left <= length;
    }
  }
}
