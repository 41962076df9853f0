package dev.kindred.benchmarks.comparison;

import static dev.kindred.benchmarks.report.ContenderKind.JVM;
import static dev.kindred.benchmarks.report.ContenderKind.NATIVE;
import static dev.kindred.benchmarks.report.ContenderKind.PEER;

import dev.kindred.benchmarks.contender.BenchmarkTokenIssuer;
import dev.kindred.benchmarks.contender.Contender;
import dev.kindred.benchmarks.contender.DatabaseCache;
import dev.kindred.benchmarks.contender.DatabaseCache.Loading;
import dev.kindred.benchmarks.contender.FhirServer;
import dev.kindred.benchmarks.contender.HapiServer;
import dev.kindred.benchmarks.contender.HapiServer.Mode;
import dev.kindred.benchmarks.contender.KindredServer;
import dev.kindred.benchmarks.contender.Pgbench;
import dev.kindred.benchmarks.harness.Applications;
import dev.kindred.benchmarks.harness.ProgressLog;
import dev.kindred.benchmarks.report.ContenderKind;
import dev.kindred.benchmarks.report.ContenderKind.Variant;
import dev.kindred.benchmarks.report.ResultFiles;
import dev.kindred.benchmarks.workload.Scenario;
import dev.kindred.benchmarks.workload.SyntheticFamilies;
import dev.kindred.benchmarks.workload.Wrk;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.Packaging;
import java.io.IOException;
import java.net.URI;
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
    for (ContenderKind side : options.sides()) {
      if (product(side) instanceof KindredServer kindred) {
        Applications.requireBuilt(kindred.installation());
      }
    }
    shelf = new DatabaseCache(options.work());
    wrk = new Wrk(options.work().resolve("requests"));
    families = new SyntheticFamilies(options.records());
    issuer = new BenchmarkTokenIssuer();
  }

  private FhirServer product(ContenderKind side) {
    return side == PEER ? peer() : kindred(side);
  }

  private HapiServer peer() {
    return new HapiServer(
        options.checkout().resolve("tools/benchmarks/peer/target"),
        options.peerHeap(),
        Mode.SERVING);
  }

  private KindredServer kindred(ContenderKind build) {
    Packaging packaging = build == JVM ? Packaging.JVM : Packaging.NATIVE;
    KindredServer kindred = new KindredServer(Installation.ofCheckout(options.root(), packaging));
    return options.jfr() && build == JVM ? kindred.forProfiling() : kindred;
  }

  /** Kindred loads anew. The peer takes minutes, so its figures are kept with its database. */
  Loading loading(ContenderKind side) throws IOException, InterruptedException {
    return loading(side, families, side != PEER);
  }

  private Loading loading(ContenderKind side, SyntheticFamilies records, boolean anew)
      throws IOException, InterruptedException {
    String name = database(side, records);
    String schema = side == PEER ? "" : checksumOfMigrations();
    Optional<Loading> kept = shelf.kept(name).filter(loading -> loading.schema().equals(schema));
    boolean stale = options.reload() && side != PEER && !loadedNow.contains(name);
    if (kept.isPresent() && !anew && !stale) {
      return kept.get();
    }
    ProgressLog.say("loading " + records.records() + " records into " + side.plain());
    loadedNow.add(name);
    FhirServer loader = side == PEER ? peer().in(Mode.LOADING) : kindred(side);
    return shelf.load(name, schema, loader, records);
  }

  /** Both builds share one. */
  private static String database(ContenderKind side, SyntheticFamilies records) {
    return (side == PEER ? "peer-" : "kindred-") + records.records();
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

  LoadTarget entrant(ContenderKind side, Variant variant, Scenario row)
      throws IOException, InterruptedException {
    String name = side.as(variant);
    Contender contender =
        switch (variant) {
          case PLAIN, DIRECT ->
              side == PEER && row == Scenario.PROFILE
                  ? started("peer-validating", side, peer().in(Mode.VALIDATING), families)
                  : started(side.plain(), side, product(side), families);
          case AUTH -> started(name, side, kindred(side).trusting(issuer), families);
          case AUDIT -> started(name, side, kindred(side).auditingReads(), families);
          case LARGE ->
              started(name, side, kindred(side), new SyntheticFamilies(options.largeRecords()));
        };
    LoadTarget.Driver driver =
        (seconds, connections) -> {
          FhirServer.Running running = contender.running();
          URI url = variant == Variant.DIRECT ? running.directUrl() : running.url();
          return wrk.start(
              url, contender.headers(), row, contender.families(), seconds, connections);
        };
    int warmUp = side == NATIVE ? 0 : options.warmUp();
    return new LoadTarget(name, contender, driver, ContenderPool::figuresOfWrk, warmUp);
  }

  private static Map<String, Double> figuresOfWrk(Process wrk)
      throws IOException, InterruptedException {
    Wrk.Outcome outcome = Wrk.outcome(wrk);
    return Map.of(ResultFiles.RATE, outcome.perSecond(), ResultFiles.P50, outcome.medianMillis());
  }

  LoadTarget floor(Scenario row) throws IOException, InterruptedException {
    ContenderKind build = options.builds().get(0);
    Contender contender = copied(ResultFiles.PGBENCH, build, kindred(build), families);
    if (pgbench == null) {
      pgbench = new Pgbench(contender, options.work().resolve("requests"));
    }
    Pgbench scripts = pgbench;
    return new LoadTarget(
        ResultFiles.PGBENCH,
        contender,
        (seconds, connections) -> scripts.start(row, seconds, connections),
        process -> Map.of(ResultFiles.RATE, Pgbench.perSecond(process)),
        0);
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
