package dev.kindred.benchmarks.changes;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.benchmarks.contender.BenchmarkTokenIssuer;
import dev.kindred.benchmarks.harness.ClientThreads;
import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.benchmarks.harness.Connection;
import dev.kindred.benchmarks.harness.ProgressLog;
import dev.kindred.benchmarks.harness.TemporaryStack;
import dev.kindred.benchmarks.report.Series;
import dev.kindred.benchmarks.workload.SyntheticFamilies;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.Packaging;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;

/** The command {@code changes}. */
public final class FollowedChanges {
  private static final int CLIENTS = 16;
  private static final int RATE = 1000;
  private static final int PACED_CLIENTS = 32;
  private static final int PACED_SECONDS = 20;
  private static final int WARM_UP_SECONDS = 60;
  private static final int POLLS = 3000;
  private static final int OF_ONE_PATIENT = 100;
  private static final Pattern NEXT =
      Pattern.compile("\"relation\":\"(next|current)\",\"url\":\"[^\"]*?(/fhir/[^\"]+)\"");

  private static final String SUBSCRIPTION =
      """
      {"resourceType":"Subscription","status":"requested","channelType":{"code":"rest-hook"},"content":"full-resource",%s
       "topic":"https://kindred.example/fhir/SubscriptionTopic/family-changed","endpoint":"%s"}""";

  private final SyntheticFamilies families = new SyntheticFamilies(100_000);
  private final AtomicInteger created = new AtomicInteger();
  private final TemporaryStack servers;
  private final URI gateway;
  private final List<String> token;
  private final int rounds;
  private final int seconds;
  private String cursor = "/fhir/$changes?_count=1000";

  private FollowedChanges(TemporaryStack servers, String token, CommandLine given) {
    this.servers = servers;
    this.gateway = servers.gateway();
    this.token = List.of("Authorization: Bearer " + token);
    this.rounds = given.number("--rounds", 61, 1, 99);
    this.seconds = given.number("--seconds", 1, 1, 99);
  }

  public static boolean run(CommandLine given) throws IOException, InterruptedException {
    Packaging build = given.choice("--build", Packaging.values()).orElse(Packaging.JVM);
    try (var issuer = new BenchmarkTokenIssuer();
        var endpoints = new Endpoints()) {
      Map<String, String> settings = new HashMap<>(issuer.settings());
      settings.put("KINDRED_SUBSCRIPTION_ENDPOINTS", endpoints.prefix());
      try (var servers =
          new TemporaryStack(Installation.ofCheckout(given.root(), build), settings)) {
        FollowedChanges run = new FollowedChanges(servers, issuer.token(), given);
        System.out.printf(
            "%s build, %d processors%n%n", build, Runtime.getRuntime().availableProcessors());
        run.createsPerSecond(1);
        run.emptyPoll();
        run.createsPerSecond(build == Packaging.JVM ? WARM_UP_SECONDS : 1);
        run.costOfTheLog();
        run.emptyPoll();
        run.delays(endpoints);
      }
    }
    return true;
  }

  private void create(Connection connection) throws IOException {
    int family = ThreadLocalRandom.current().nextInt(families.count());
    connection.expect(
        201, "POST", "/fhir/FamilyMemberHistory", SyntheticFamilies.relative(family, 0, ""));
    created.incrementAndGet();
  }

  private double createsPerSecond(int length) throws IOException, InterruptedException {
    int before = created.get();
    long start = System.nanoTime();
    ClientThreads.run(
        gateway,
        token,
        CLIENTS,
        connection -> {
          while (System.nanoTime() - start < Duration.ofSeconds(length).toNanos()) {
            create(connection);
          }
        });
    // What is left in the inbox is part of this turn's work.
    servers.sql("set search_path = fmh", "select order_changes()");
    return (created.get() - before) * 1e9 / (System.nanoTime() - start);
  }

  private void costOfTheLog() throws IOException, InterruptedException {
    List<Double> costs = new ArrayList<>();
    for (int round = 0; round < rounds; round++) {
      double[] rates = new double[2];
      for (int turn = 0; turn < 2; turn++) {
        int logged = (round + turn) % 2;
        logCreates(logged == 1);
        rates[logged] = createsPerSecond(seconds);
      }
      ProgressLog.say(
          String.format(
              Locale.ROOT, "%.0f creates/s without the log, and %.0f with it", rates[0], rates[1]));
      costs.add(100 * (rates[0] / rates[1] - 1));
    }
    logCreates(true);
    Collections.sort(costs);
    System.out.printf(
        Locale.ROOT,
        "- cost of the log for a create: %.1f%%, with half of %d rounds from %.1f to %.1f%n",
        Series.median(costs.stream()),
        rounds,
        costs.get(rounds / 4),
        costs.get(3 * rounds / 4));
  }

  private void logCreates(boolean on) throws IOException {
    servers.sql(
        "alter table fmh.resource " + (on ? "enable" : "disable") + " trigger log_2_created");
  }

  private void emptyPoll() throws IOException {
    try (Connection connection = new Connection(gateway, token)) {
      String page;
      do {
        page = new String(connection.get(cursor), UTF_8);
        cursor = NEXT.matcher(page).results().findFirst().orElseThrow().group(2);
      } while (page.contains("\"relation\":\"next\""));
      List<Double> millis = new ArrayList<>();
      for (int poll = 0; poll < 5 * POLLS; poll++) {
        long start = System.nanoTime();
        if (new String(connection.get(cursor), UTF_8).contains("\"entry\"")) {
          throw new IOException("a poll was not empty");
        }
        millis.add((System.nanoTime() - start) / 1e6);
      }
      System.out.printf(
          Locale.ROOT,
          "- p50 of an empty poll at %,d records: %.2f ms%n",
          created.get(),
          Series.median(millis.stream().skip(4L * POLLS)));
    }
  }

  private void delays(Endpoints endpoints) throws IOException, InterruptedException {
    try (Connection connection = new Connection(gateway, token)) {
      for (String name : List.of(Endpoints.TIMED, Endpoints.DEAD)) {
        connection.expect(
            201,
            "POST",
            "/fhir/Subscription",
            SUBSCRIPTION.formatted("", endpoints.prefix() + name));
      }
      for (int family = 0; family < OF_ONE_PATIENT; family++) {
        String filter =
            "\"filterBy\":[{\"filterParameter\":\"patient\",\"value\":\""
                + SyntheticFamilies.patientId(family)
                + "\"}],";
        connection.expect(
            201,
            "POST",
            "/fhir/Subscription",
            SUBSCRIPTION.formatted(filter, endpoints.prefix() + family));
      }
    }
    int count = RATE * PACED_SECONDS;
    for (int round = 0; round < 4; round++) {
      double rate = createPaced(count);
      List<Long> millis = endpoints.awaitDelays(round * count, count);
      System.out.printf(
          Locale.ROOT,
          "- %s at %.0f writes/s: p50 %d ms, p99 %d ms, at most %d ms%n",
          round == 0 ? "warm-up" : "delivery",
          rate,
          millis.get(count / 2),
          millis.get(count * 99 / 100),
          millis.get(count - 1));
    }
  }

  /** Gives the rate that was reached. */
  private double createPaced(int count) throws IOException, InterruptedException {
    AtomicInteger next = new AtomicInteger();
    long start = System.nanoTime();
    ClientThreads.run(
        gateway,
        token,
        PACED_CLIENTS,
        connection -> {
          for (int turn = next.getAndIncrement(); turn < count; turn = next.getAndIncrement()) {
            LockSupport.parkNanos(start + turn * 1_000_000_000L / RATE - System.nanoTime());
            create(connection);
          }
        });
    return count * 1e9 / (System.nanoTime() - start);
  }
}
