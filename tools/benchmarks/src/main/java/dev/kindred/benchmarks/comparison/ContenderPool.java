package dev.kindred.benchmarks.comparison;

import dev.kindred.benchmarks.contender.BenchmarkTokenIssuer;
import dev.kindred.benchmarks.contender.Contender;
import dev.kindred.benchmarks.contender.DatabaseCache;
import dev.kindred.benchmarks.contender.FhirServer;
import dev.kindred.benchmarks.contender.HapiServer;
import dev.kindred.benchmarks.contender.KindredServer;
import dev.kindred.benchmarks.contender.Pgbench;
import dev.kindred.benchmarks.harness.Applications;
import dev.kindred.benchmarks.harness.ProgressLog;
import dev.kindred.benchmarks.report.ContenderKind;
import dev.kindred.benchmarks.report.ResultFiles;
import dev.kindred.benchmarks.workload.Scenario;
import dev.kindred.benchmarks.workload.SyntheticFamilies;
import dev.kindred.benchmarks.workload.Wrk;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.Packaging;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** The contenders of a run. Each is loaded and started when it is first needed. */
final class ContenderPool {
  private final CompareOptions options;
  private final DatabaseCache shelf;
  private final Wrk wrk;
  private final SyntheticFamilies families;
  private final Map<String, Contender> contenders = new LinkedHashMap<>();
  private final Map<String, Double> firstStarts = new HashMap<>();
  private final Set<String> loadedNow = new HashSet<>();
  private final BenchmarkTokenIssuer issuer;
  private @Nullable Pgbench pgbench;

  ContenderPool(CompareOptions options) throws IOException {
    this.options = options;
    options
        .sides()
        .forEach(
            side -> {
              if (product(side) instanceof KindredServer kindred) {
                Applications.requireBuilt(kindred.installation());
              }
            });
    shelf = new DatabaseCache(options.work());
    wrk = new Wrk(options.work().resolve("requests"));
    families = new SyntheticFamilies(options.records());
    issuer = new BenchmarkTokenIssuer();
  }

  private FhirServer product(ContenderKind side) {
    return side == ContenderKind.PEER ? peer() : kindred(side);
  }

  private HapiServer peer() {
    return new HapiServer(
        options.checkout().resolve("tools/benchmarks/peer/target"),
        options.peerHeap(),
        HapiServer.Mode.SERVING);
  }

  private KindredServer kindred(ContenderKind build) {
    KindredServer kindred =
        new KindredServer(
            Installation.ofCheckout(
                options.root(), build == ContenderKind.JVM ? Packaging.JVM : Packaging.NATIVE));
    return options.jfr() && build == ContenderKind.JVM ? kindred.forProfiling() : kindred;
  }

  /** Kindred loads anew. The peer takes minutes, so its figures are kept with its database. */
  DatabaseCache.Loading loading(ContenderKind side) throws IOException, InterruptedException {
    return loading(side, families, side != ContenderKind.PEER);
  }

  private DatabaseCache.Loading loading(ContenderKind side, SyntheticFamilies records, boolean anew)
      throws IOException, InterruptedException {
    String name = database(side, records);
    String schema = side == ContenderKind.PEER ? "" : checksumOfMigrations();
    Optional<DatabaseCache.Loading> kept =
        shelf.kept(name).filter(loading -> loading.schema().equals(schema));
    if (kept.isPresent()
        && !anew
        && !(options.reload() && side != ContenderKind.PEER && !loadedNow.contains(name))) {
      return kept.get();
    }
    ProgressLog.say("loading " + records.records() + " records into " + side.plain());
    loadedNow.add(name);
    return shelf.load(
        name,
        schema,
        side == ContenderKind.PEER ? peer().in(HapiServer.Mode.LOADING) : kindred(side),
        records);
  }

  /** Both builds share one. */
  private static String database(ContenderKind side, SyntheticFamilies records) {
    return (side == ContenderKind.PEER ? "peer-" : "kindred-") + records.records();
  }

  private String checksumOfMigrations() throws IOException {
    CRC32 checksum = new CRC32();
    try (Stream<Path> files =
        Files.list(options.root().resolve("libs/store/src/main/resources/db/migration"))) {
      for (Path file : files.sorted().toList()) {
        checksum.update(Files.readAllBytes(file));
      }
    }
    return Long.toHexString(checksum.getValue());
  }

  /** The seconds to the first answer. The start that the run needs anyway is the first round. */
  double timeStart(ContenderKind side) throws IOException, InterruptedException {
    Contender contender = started(side.plain(), side, product(side), families);
    Double first = firstStarts.remove(side.plain());
    return first == null ? contender.restart() : first;
  }

  LoadTarget entrant(ContenderKind side, ContenderKind.Variant variant, Scenario row)
      throws IOException, InterruptedException {
    String name = side.as(variant);
    Contender contender =
        switch (variant) {
          case PLAIN, DIRECT ->
              side == ContenderKind.PEER && row == Scenario.PROFILE
                  ? started(
                      "peer-validating", side, peer().in(HapiServer.Mode.VALIDATING), families)
                  : started(side.plain(), side, product(side), families);
          case AUTH -> started(name, side, kindred(side).trusting(issuer), families);
          case AUDIT -> started(name, side, kindred(side).auditingReads(), families);
          case LARGE ->
              started(name, side, kindred(side), new SyntheticFamilies(options.largeRecords()));
        };
    LoadTarget.Driver driver =
        new LoadTarget.Driver() {
          @Override
          public Process start(int seconds, int connections) throws IOException {
            FhirServer.Running running = contender.running();
            return wrk.start(
                variant == ContenderKind.Variant.DIRECT ? running.directUrl() : running.url(),
                contender.headers(),
                row,
                contender.families(),
                seconds,
                connections);
          }

          @Override
          public Map<String, Double> figures(Process process)
              throws IOException, InterruptedException {
            Wrk.Outcome outcome = Wrk.outcome(process);
            return Map.of(
                ResultFiles.RATE, outcome.perSecond(), ResultFiles.P50, outcome.medianMillis());
          }
        };
    return new LoadTarget(
        name, contender, driver, side == ContenderKind.NATIVE ? 0 : options.warmUp());
  }

  LoadTarget floor(Scenario row) throws IOException, InterruptedException {
    ContenderKind build = options.builds().get(0);
    Contender contender = copied(ResultFiles.PGBENCH, build, kindred(build), families);
    if (pgbench == null) {
      pgbench = new Pgbench(contender, options.work().resolve("requests"));
    }
    Pgbench scripts = pgbench;
    LoadTarget.Driver driver =
        new LoadTarget.Driver() {
          @Override
          public Process start(int seconds, int connections) throws IOException {
            return scripts.start(row, seconds, connections);
          }

          @Override
          public Map<String, Double> figures(Process process)
              throws IOException, InterruptedException {
            return Map.of(ResultFiles.RATE, Pgbench.perSecond(process));
          }
        };
    return new LoadTarget(ResultFiles.PGBENCH, contender, driver, 0);
  }

  private Contender started(
      String name, ContenderKind side, FhirServer product, SyntheticFamilies records)
      throws IOException, InterruptedException {
    boolean isNew = !contenders.containsKey(name);
    Contender contender = copied(name, side, product, records);
    if (isNew) {
      ProgressLog.say("starting " + name);
      firstStarts.put(name, contender.restart());
    }
    return contender;
  }

  private Contender copied(
      String name, ContenderKind side, FhirServer product, SyntheticFamilies records)
      throws IOException, InterruptedException {
    Contender contender = contenders.get(name);
    if (contender == null) {
      loading(side, records, false);
      contender = shelf.copy(database(side, records), name, product, records);
      contenders.put(name, contender);
    }
    return contender;
  }

  void close() throws IOException, InterruptedException {
    issuer.close();
    for (var each : contenders.entrySet()) {
      each.getValue().close();
      shelf.discard(each.getKey());
    }
  }
}
