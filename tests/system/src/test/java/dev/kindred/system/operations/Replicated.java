package dev.kindred.system.operations;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.system.harness.Relay;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Reply;
import dev.kindred.testing.Stack;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.jspecify.annotations.Nullable;

/**
 * The stack that the tests of operations share, with two replicas of everything. One gateway lists
 * the replicas. The other has one address for each service, which sends each new connection to a
 * ready replica as a Kubernetes Service does. The services reach PostgreSQL through a relay.
 */
final class Replicated {
  static final int MOST_REQUESTS = 40;
  static final List<Application> SERVICES =
      List.of(Application.FMH_SERVICE, Application.RELATEDPERSON_SERVICE);

  private static @Nullable CompletableFuture<Replicated> started;

  final Stack stack = Stack.empty("operations");
  final TraceReceiver traces = new TraceReceiver();
  final Relay database;
  private final Map<Application, Relay> addresses = new EnumMap<>(Application.class);
  private final Map<Application, Balancer> balancers = new ConcurrentHashMap<>();

  /** A failed start is kept too, so that each later test fails at once. */
  static synchronized Replicated get() {
    if (started == null) {
      started = CompletableFuture.supplyAsync(Replicated::new, Runnable::run);
    }
    return started.join();
  }

  private Replicated() {
    Runtime.getRuntime().addShutdownHook(new Thread(stack::close));
    int postgresPort = URI.create(stack.postgres().address().url()).getPort();
    database = new Relay(() -> Optional.of(postgresPort));

    // All four are held at their first connection, so that they meet the empty database together.
    database.freeze();
    for (Application service : SERVICES) {
      stack.add(service, serviceSettings("kindred"));
      stack.add(service, serviceSettings("kindred"));
      Balancer balancer = balance(service);
      addresses.put(service, new Relay(() -> balancer.next().map(URI::getPort)));
    }
    patiently().until(() -> database.connectionsSoFar() >= 4);
    database.thaw();

    addGateway(
        service ->
            stack.replicas(service).stream()
                .map(ApplicationProcess::url)
                .collect(Collectors.joining(",")));
    addGateway(service -> "http://127.0.0.1:" + address(service).port());
    balance(Application.GATEWAY);
    // Not a revival: a replica that lost the race to migrate must fail the tests.
    processes().forEach(ApplicationProcess::awaitReady);
    settle();
  }

  private Balancer balance(Application application) {
    return balancers.computeIfAbsent(
        application, unused -> new Balancer(stack.replicas(application)));
  }

  private Map<String, String> settings() {
    return new HashMap<>(
        Map.of(
            // The heap of a native executable.
            "KINDRED_JAVA_OPTIONS", "-Xmx176m -Xmn24m -XX:TieredStopAtLevel=1",
            "KINDRED_SHUTDOWN_DELAY", "4s",
            "KINDRED_QUERY_TIMEOUT", "6s",
            "KINDRED_SERVICE_TIMEOUT", "14s",
            "KINDRED_MAX_CONCURRENT_REQUESTS", Integer.toString(MOST_REQUESTS),
            "KINDRED_JSON_LOGS", "true",
            "KINDRED_OTLP_ENDPOINT", traces.url(),
            "QUARKUS_OTEL_BSP_SCHEDULE_DELAY", "500ms"));
  }

  Map<String, String> serviceSettings(String databaseName) {
    Map<String, String> settings = settings();
    settings.putAll(stack.postgres().address().environment());
    settings.put(
        "KINDRED_DATABASE_URL",
        "postgresql://127.0.0.1:" + database.port() + "/" + databaseName + "?sslmode=disable");
    return settings;
  }

  private void addGateway(Function<Application, String> urls) {
    Map<String, String> settings = settings();
    settings.put("KINDRED_FMH_URLS", urls.apply(Application.FMH_SERVICE));
    settings.put("KINDRED_RELATEDPERSON_URLS", urls.apply(Application.RELATEDPERSON_SERVICE));
    stack.add(Application.GATEWAY, settings);
  }

  /** The gateway that lists the replicas. */
  FhirClient listing() {
    return stack.fhir();
  }

  /** The gateway that reaches each service through its {@link #address}. */
  FhirClient relayed() {
    return new FhirClient(stack.replicas(Application.GATEWAY).get(1).url());
  }

  /** Whichever ready gateway has its turn. */
  FhirClient balanced() {
    return new FhirClient(balance(Application.GATEWAY).next().orElseThrow().toString());
  }

  Relay address(Application service) {
    return requireNonNull(addresses.get(service));
  }

  List<ApplicationProcess> processes() {
    return Stream.of(Application.values()).flatMap(each -> stack.replicas(each).stream()).toList();
  }

  static String metrics(ApplicationProcess process) {
    return new FhirClient(process.managementUrl())
        .get("/q/metrics", "Accept", "text/plain")
        .expect(200)
        .text();
  }

  /** The lines of the logs whose file name starts so. */
  List<String> logLines(String prefix) {
    List<String> lines = new ArrayList<>();
    for (Path log : stack.logFiles()) {
      if (log.getFileName().toString().startsWith(prefix)) {
        try {
          String text = new String(Files.readAllBytes(log), UTF_8);
          text.substring(0, text.lastIndexOf('\n') + 1).lines().forEach(lines::add);
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    }
    return lines;
  }

  /** Undoes whatever a test has broken, and waits until all is in use again. */
  void settle() {
    database.thaw();
    addresses.values().forEach(Relay::thaw);
    stack.revive();
    patiently().until(() -> balancers.values().stream().allMatch(Balancer::seesAllReady));
    for (FhirClient gateway : List.of(listing(), relayed())) {
      patiently().untilAsserted(() -> gateway.get("?patient=Patient/nobody").expect(200));
    }
  }

  static ConditionFactory patiently() {
    return await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(100))
        .atMost(Duration.ofMinutes(2));
  }

  static void assertUnavailable(Reply reply, String... mentions) {
    assertThat(reply.expectRefusal(503, mentions).header("Retry-After")).matches("\\d+");
  }
}
