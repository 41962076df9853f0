package dev.kindred.benchmarks.contender;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.kindred.benchmarks.harness.Connection;
import dev.kindred.benchmarks.harness.ExternalCommand;
import dev.kindred.benchmarks.workload.ScenarioRequests;
import dev.kindred.benchmarks.workload.SyntheticFamilies;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;

/** The loaded databases, which are kept between runs. Contenders work on copies. */
public final class DatabaseCache {
  /** The first slice warms the product up, and each of the others is a round. */
  private static final int SLICES = 4;

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String FIGURES = "loading.json";

  /** What the loading showed. A database serves only the schema that it was loaded for. */
  public record Loading(String schema, List<Double> recordsPerSecond, double bytesPerRecord) {}

  private final Path loaded;
  private final Path running;

  public DatabaseCache(Path work) throws IOException {
    loaded = Files.createDirectories(work.resolve("loaded"));
    running = Files.createDirectories(work.resolve("running"));
  }

  /** Nothing unless a loading under this name has finished. */
  public Optional<Loading> kept(String name) throws IOException {
    Path file = loaded.resolve(name).resolve(FIGURES);
    return Files.exists(file)
        ? Optional.of(JSON.readValue(file.toFile(), Loading.class))
        : Optional.empty();
  }

  /** Loads an empty database, which replaces the one of that name. */
  public Loading load(String name, String schema, FhirServer product, SyntheticFamilies families)
      throws IOException, InterruptedException {
    Path folder = loaded.resolve(name);
    Files.deleteIfExists(folder.resolve(FIGURES));
    FileUtils.deleteDirectory(folder.toFile());
    // Recycled files of the write-ahead log would go into every copy.
    Contender contender =
        new Contender(product, families, Files.createDirectories(folder), "wal_recycle=off");
    Loading loading;
    try {
      loading = contender.awake(() -> fill(contender, schema, product, folder));
    } finally {
      contender.close();
    }
    JSON.writeValue(folder.resolve(FIGURES).toFile(), loading);
    return loading;
  }

  private static Loading fill(Contender contender, String schema, FhirServer product, Path folder)
      throws IOException, InterruptedException {
    SyntheticFamilies families = contender.families();
    contender.launch();
    contender.await(connection -> count(connection, "Patient"));
    contender.await(connection -> count(connection, "FamilyMemberHistory"));
    try (Connection connection = contender.connect()) {
      ScenarioRequests.addProfile(connection);
    }
    List<Double> rates = new ArrayList<>();
    for (int slice = 0; slice < SLICES; slice++) {
      int from = families.count() * slice / SLICES;
      int to = families.count() * (slice + 1) / SLICES;
      int records = IntStream.range(from, to).map(family -> 1 + families.relatives(family)).sum();
      rates.add(records / product.load(contender.running().url(), families, from, to, folder));
      // Plans that were made for empty tables would slow the later slices down.
      contender.database().run("analyze");
    }
    try (Connection connection = contender.connect()) {
      int stored = count(connection, "Patient") + count(connection, "FamilyMemberHistory");
      if (stored != families.records()) {
        throw new IOException(
            stored + " records are stored, not " + families.records() + "; see " + folder);
      }
    }
    contender.stop();
    String size = "select sum(pg_total_relation_size(relid)) from pg_stat_user_tables";
    String bytes = contender.database().run("vacuum (freeze, analyze)", size).get(0);
    return new Loading(
        schema,
        List.copyOf(rates.subList(1, SLICES)),
        Double.parseDouble(bytes) / families.records());
  }

  private static int count(Connection connection, String type) throws IOException {
    return JSON.readTree(connection.get("/fhir/" + type + "?_summary=count")).path("total").asInt();
  }

  /** A contender on a fresh copy of a kept database. Its product is not started. */
  public Contender copy(
      String name, String contender, FhirServer product, SyntheticFamilies families)
      throws IOException, InterruptedException {
    Path folder = running.resolve(contender);
    FileUtils.deleteDirectory(folder.toFile());
    Files.createDirectories(folder);
    ExternalCommand.run(
        "cp", "-a", loaded.resolve(name).resolve("postgres").toString(), folder.toString());
    Files.deleteIfExists(folder.resolve("postgres/postgres.log"));
    // Otherwise the copy would be written out during someone's turn.
    ExternalCommand.run("sync", "--file-system", folder.toString());
    Contender copy = new Contender(product, families, folder);
    copy.awake(
        () -> {
          copy.database().awaitPrewarmed();
          return true;
        });
    return copy;
  }

  /** Deletes a closed contender's copy, and leaves its logs. */
  public void discard(String contender) throws IOException {
    FileUtils.deleteDirectory(running.resolve(contender).resolve("postgres/cluster").toFile());
  }
}
