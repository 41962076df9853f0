package dev.kindred.conformance.releases;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.conformance.releases.RecordGenerator.Richness;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Runs a property over the records of seeds 0, 1, 2 and so on. {@code -Dseeds=N} runs more. */
final class Seeds {
  private static final int COUNT = Integer.getInteger("seeds", 280);
  private static final int MAX_SHOWN = Integer.getInteger("shown", 5);

  private static final Map<Map.Entry<Release, Richness>, List<ObjectNode>> MADE =
      new ConcurrentHashMap<>();

  private Seeds() {}

  static List<ObjectNode> records(Release release, Richness richness) {
    return MADE.computeIfAbsent(
        Map.entry(release, richness),
        key ->
            IntStream.range(0, COUNT)
                .mapToObj(seed -> RecordGenerator.record(release, seed, richness))
                .toList());
  }

  /** Fails with the first records in which the property finds faults, cut down to their cause. */
  static void check(
      Release release, List<ObjectNode> records, Function<ObjectNode, List<String>> property) {
    int[] failing =
        IntStream.range(0, records.size())
            .filter(seed -> !faults(records.get(seed), property).isEmpty())
            .toArray();
    StringBuilder report = new StringBuilder();
    for (int seed : Arrays.copyOf(failing, Math.min(failing.length, MAX_SHOWN))) {
      ObjectNode record = records.get(seed).deepCopy();
      Pruning.shrink(
          record, () -> errors(record, release).isEmpty() && !faults(record, property).isEmpty());
      report.append("%nseed %d: %s%n  in %s".formatted(seed, faults(record, property), record));
    }
    assertThat(failing.length).as("failing seeds%s%n", report).isZero();
  }

  private static List<String> faults(
      ObjectNode record, Function<ObjectNode, List<String>> property) {
    try {
      return property.apply(record);
    } catch (Refusal refusal) {
      return refusal.issues().stream().map(issue -> "refused: " + issue.text()).toList();
    } catch (RuntimeException e) {
      return List.of(e + " at " + List.of(e.getStackTrace()).stream().limit(3).toList());
    }
  }

  static List<String> errors(ObjectNode record, Release release) {
    return Pruning.errors(record, release).stream().map(Issue::text).toList();
  }

  static List<String> differences(JsonNode expected, JsonNode found) {
    List<String> differences = new ArrayList<>();
    compare("", expected, found, differences);
    return differences;
  }

  private static void compare(String path, JsonNode expected, JsonNode found, List<String> out) {
    if (expected.isObject() && found.isObject()) {
      Set<String> names = new TreeSet<>();
      expected.fieldNames().forEachRemaining(names::add);
      found.fieldNames().forEachRemaining(names::add);
      names.forEach(name -> compare(path + "." + name, expected.path(name), found.path(name), out));
    } else if (expected.isArray() && found.isArray() && expected.size() == found.size()) {
      for (int i = 0; i < expected.size(); i++) {
        compare(path + "[" + i + "]", expected.get(i), found.get(i), out);
      }
    } else if (!expected.toString().equals(found.toString())) {
      out.add(path + ": expected " + expected + ", found " + found);
    }
  }
}
