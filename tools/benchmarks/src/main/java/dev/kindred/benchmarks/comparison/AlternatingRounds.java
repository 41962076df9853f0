package dev.kindred.benchmarks.comparison;

import dev.kindred.benchmarks.report.ResultFiles;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The figures of entrants that take turns. One that fails is out, and the others go on. */
final class AlternatingRounds {
  private final Map<String, Map<String, List<Double>>> figures = new HashMap<>();
  private final Map<String, String> failures = new HashMap<>();

  /** Something that an entrant does in a round, counted from 0. */
  interface Turn<T> {
    Map<String, Double> take(T entrant, int round) throws IOException, InterruptedException;
  }

  /** The order is reversed in every other round, so that a drift favours none. */
  <T> void run(int rounds, Map<String, T> entrants, Turn<T> turn) throws InterruptedException {
    List<Map.Entry<String, T>> order = new ArrayList<>(entrants.entrySet());
    for (int round = 0; round < rounds; round++) {
      for (Map.Entry<String, T> entrant : order) {
        String name = entrant.getKey();
        try {
          if (!failures.containsKey(name)) {
            turn.take(entrant.getValue(), round)
                .forEach(
                    (figure, value) ->
                        figures
                            .computeIfAbsent(name, key -> new LinkedHashMap<>())
                            .computeIfAbsent(figure, key -> new ArrayList<>())
                            .add(Math.round(value * 1000) / 1000.0));
          }
        } catch (IOException e) {
          failures.put(name, e.toString());
          figures.remove(name);
        }
      }
      Collections.reverse(order);
    }
  }

  ResultFiles.Entry entry(String name, String taken) {
    return new ResultFiles.Entry(
        taken, figures.getOrDefault(name, Map.of()), failures.getOrDefault(name, ""));
  }
}
