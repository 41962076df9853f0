package dev.kindred.system.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Counts the plans that PostgreSQL reports under {@code log_planner_stats}. */
final class PlannerLog {
  /** The connection's process and the statement that follows the report. */
  private static final Pattern PLANNED = Pattern.compile("\\[\\d+] STATEMENT: .* from resource .*");

  private PlannerLog() {}

  /** The most plans that one connection made for one query on the records during the work. */
  static int mostPlans(Path log, Runnable work) throws IOException {
    long before = Files.size(log);
    work.run();
    Map<String, Integer> plans = new HashMap<>();
    try (InputStream in = Files.newInputStream(log)) {
      in.skipNBytes(before);
      PLANNED
          .matcher(new String(in.readAllBytes(), UTF_8))
          .results()
          .forEach(report -> plans.merge(report.group(), 1, Integer::sum));
    }
    return plans.values().stream().max(Integer::compare).orElse(0);
  }
}
