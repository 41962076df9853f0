package dev.kindred.benchmarks.comparison;

import dev.kindred.benchmarks.contender.Contender;
import dev.kindred.benchmarks.contender.Kindred;
import dev.kindred.benchmarks.contender.Peer;
import dev.kindred.benchmarks.contender.Pgbench;
import dev.kindred.benchmarks.contender.Product;
import dev.kindred.benchmarks.contender.Shelf;
import dev.kindred.benchmarks.contender.TokenIssuer;
import dev.kindred.benchmarks.harness.Applications;
import dev.kindred.benchmarks.report.Results;
import dev.kindred.benchmarks.report.Side;
import dev.kindred.benchmarks.workload.Families;
import dev.kindred.benchmarks.workload.Row;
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
final class Field {
  private final Plan plan;
  private final Shelf shelf;
  private final Wrk wrk;
  private final Families families;
  private final Map<String, Contender> contenders = new LinkedHashMap<>();
  private final Map<String, Double> firstStarts = new HashMap<>();
  private final Set<String> loadedNow = new HashSet<>();
  private final TokenIssuer issuer;
  private @Nullable Pgbench pgbench;

  Field(Plan plan) throws IOException {
    this.plan = plan;
    plan.sides()
        .forEach(
            side -> {
              if (product(side) instanceof Kindred kindred) {
                Applications.requireBuilt(kindred.installation());
              }
            });
    shelf = new Shelf(plan.work());
    wrk = new Wrk(plan.work().resolve("requests"));
    families = new Families(plan.records());
    issuer = new TokenIssuer();
  }

  private Product product(Side side) {
    return side == Side.PEER ? peer() : kindred(side);
  }

  private Peer peer() {
    return new Peer(
        plan.checkout().resolve("tools/benchmarks/peer/target"),
        plan.peerHeap(),
        Peer.Mode.SERVING);
  }

  private Kindred kindred(Side build) {
    Kindred kindred =
        new Kindred(
            Installation.ofCheckout(
                plan.root(), build == Side.JVM ? Packaging.JVM : Packaging.NATIVE));
    return plan.jfr() && build == Side.JVM ? kindred.forProfiling() : kindred;
  }

  /** Kindred loads anew. The peer takes minutes, so its figures are kept with its database. */
  Shelf.Loading loading(Side side) throws IOException, InterruptedException {
    return loading(side, families, side != Side.PEER);
  }

  private Shelf.Loading loading(Side side, Families records, boolean anew)
      throws IOException, InterruptedException {
    String name = database(side, records);
    String schema = side == Side.PEER ? "" : checksumOfMigrations();
    Optional<Shelf.Loading> kept =
        shelf.kept(name).filter(loading -> loading.schema().equals(schema));
    if (kept.isPresent()
        && !anew
        && !(plan.reload() && side != Side.PEER && !loadedNow.contains(name))) {
      return kept.get();
    }
    Log.say("loading " + records.records() + " records into " + side.plain());
    loadedNow.add(name);
    return shelf.load(
        name, schema, side == Side.PEER ? peer().in(Peer.Mode.LOADING) : kindred(side), records);
  }

  /** Both builds share one. */
  private static String database(Side side, Families records) {
    return (side == Side.PEER ? "peer-" : "kindred-") + records.records();
  }

  private String checksumOfMigrations() throws IOException {
    CRC32 checksum = new CRC32();
    try (Stream<Path> files =
        Files.list(plan.root().resolve("libs/store/src/main/resources/db/migration"))) {
      for (Path file : files.sorted().toList()) {
        checksum.update(Files.readAllBytes(file));
      }
    }
    return Long.toHexString(checksum.getValue());
  }

  /** The seconds to the first answer. The start that the run needs anyway is the first round. */
  double timeStart(Side side) throws IOException, InterruptedException {
    Contender contender = started(side.plain(), side, product(side), families);
    Double first = firstStarts.remove(side.plain());
    return first == null ? contender.restart() : first;
  }

  Entrant entrant(Side side, Side.Variant variant, Row row)
      throws IOException, InterruptedException {
    String name = side.as(variant);
    Contender contender =
        switch (variant) {
          case PLAIN, DIRECT ->
              side == Side.PEER && row == Row.PROFILE
                  ? started("peer-validating", side, peer().in(Peer.Mode.VALIDATING), families)
                  : started(side.plain(), side, product(side), families);
          case AUTH -> started(name, side, kindred(side).trusting(issuer), families);
          case AUDIT -> started(name, side, kindred(side).auditingReads(), families);
          case LARGE -> started(name, side, kindred(side), new Families(plan.largeRecords()));
        };
    Entrant.Driver driver =
        new Entrant.Driver() {
          @Override
          public Process start(int seconds, int connections) throws IOException {
            Product.Running running = contender.running();
            return wrk.start(
                variant == Side.Variant.DIRECT ? running.directUrl() : running.url(),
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
            return Map.of(Results.RATE, outcome.perSecond(), Results.P50, outcome.medianMillis());
          }
        };
    return new Entrant(name, contender, driver, side == Side.NATIVE ? 0 : plan.warmUp());
  }

  Entrant floor(Row row) throws IOException, InterruptedException {
    Side build = plan.builds().get(0);
    Contender contender = copied(Results.PGBENCH, build, kindred(build), families);
    if (pgbench == null) {
      pgbench = new Pgbench(contender, plan.work().resolve("requests"));
    }
    Pgbench scripts = pgbench;
    Entrant.Driver driver =
        new Entrant.Driver() {
          @Override
          public Process start(int seconds, int connections) throws IOException {
            return scripts.start(row, seconds, connections);
          }

          @Override
          public Map<String, Double> figures(Process process)
              throws IOException, InterruptedException {
            return Map.of(Results.RATE, Pgbench.perSecond(process));
          }
        };
    return new Entrant(Results.PGBENCH, contender, driver, 0);
  }

  private Contender started(String name, Side side, Product product, Families records)
      throws IOException, InterruptedException {
    boolean isNew = !contenders.containsKey(name);
    Contender contender = copied(name, side, product, records);
    if (isNew) {
      Log.say("starting " + name);
      firstStarts.put(name, contender.restart());
    }
    return contender;
  }

  private Contender copied(String name, Side side, Product product, Families records)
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
