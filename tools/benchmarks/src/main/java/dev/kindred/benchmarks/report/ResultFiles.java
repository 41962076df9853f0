package dev.kindred.benchmarks.report;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.benchmarks.workload.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The figures, in one JSON file for each part. A run replaces only those that it measures. */
public final class ResultFiles {
  public static final String RATE = "per second";
  public static final String P50 = "p50 ms";
  public static final String P99 = "p99 ms";
  public static final String RESIDENT = "resident MiB";
  public static final String CPU = "CPU µs of ";
  public static final String STOLEN = "% stolen";
  public static final String SECONDS = "seconds";
  public static final String BYTES = "bytes per record";
  public static final String GENERATOR = "load generator";
  public static final String SERVERS = "all but the load generator";
  public static final String PGBENCH = "pgbench";

  private static final ObjectMapper JSON = new ObjectMapper();

  /** Figures from different set-ups are never put side by side. */
  public record Setup(String machine, int records, int largeRecords) {}

  /**
   * What one entrant showed on one row.
   *
   * @param taken the day, the commit and the turns
   * @param failure empty unless a reply was wrong
   */
  public record Entry(String taken, Map<String, List<Double>> figures, String failure) {}

  /** The content of a file. */
  public record Saved(Setup setup, Map<String, Entry> entries) {}

  private final Path folder;
  private final Map<BenchmarkPart, Saved> parts = new EnumMap<>(BenchmarkPart.class);

  public ResultFiles(Path folder) throws IOException {
    this.folder = Files.createDirectories(folder);
    for (BenchmarkPart part : BenchmarkPart.values()) {
      if (Files.exists(file(part))) {
        parts.put(part, JSON.readValue(file(part).toFile(), Saved.class));
      }
    }
  }

  private Path file(BenchmarkPart part) {
    return folder.resolve(CommandLine.word(part) + ".json");
  }

  /** For the parts that have rows; in the others, the entrant's name is the key. */
  public static String key(Scenario row, String entrant) {
    return CommandLine.word(row) + "/" + entrant;
  }

  public void save(BenchmarkPart part, Setup setup, String key, Entry entry) throws IOException {
    Map<String, Entry> entries = new TreeMap<>();
    saved(part)
        .filter(old -> old.setup().equals(setup))
        .ifPresent(old -> entries.putAll(old.entries()));
    entries.put(key, entry);
    Saved saved = new Saved(setup, entries);
    parts.put(part, saved);
    Files.writeString(
        file(part), JSON.writerWithDefaultPrettyPrinter().writeValueAsString(saved) + "\n");
  }

  public Optional<Saved> saved(BenchmarkPart part) {
    return Optional.ofNullable(parts.get(part));
  }

  public Series series(BenchmarkPart part, String key, String figure) {
    Entry entry = saved(part).map(saved -> saved.entries().get(key)).orElse(null);
    return entry == null
        ? Series.NONE
        : new Series(entry.figures().getOrDefault(figure, List.of()), !entry.failure().isEmpty());
  }

  public Series series(BenchmarkPart part, Scenario row, String entrant, String figure) {
    return series(part, key(row, entrant), figure);
  }
}
