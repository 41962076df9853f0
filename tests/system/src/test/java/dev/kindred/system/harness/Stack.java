package dev.kindred.system.harness;

import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.PrivatePostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/**
 * A whole Kindred on an empty database: PostgreSQL, replicas of both services and a gateway. It
 * asks for the tokens of {@link TokenIssuer}, unless its settings say otherwise. Logs stay in
 * {@code tests/system/target/stacks/<name>}.
 */
public final class Stack implements AutoCloseable {
  private record Member(Application application, ApplicationProcess process) {}

  private final Path logs;
  private final Path data;
  private final PrivatePostgres postgres;
  private final List<Member> members = new CopyOnWriteArrayList<>();

  private Stack(String name) throws IOException {
    logs = Checkout.root().resolve("tests/system/target/stacks").resolve(name);
    delete(logs);
    Files.createDirectories(logs);
    data = Files.createTempDirectory("kindred-" + name);
    postgres = PrivatePostgres.start(data);
  }

  /** PostgreSQL alone, for a test that will {@link #add} and wire the applications itself. */
  public static Stack empty(String name) {
    try {
      return new Stack(name);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns when all is ready. Every process gets the settings as environment variables. */
  public static Stack start(String name, int replicas, Map<String, String> settings) {
    Stack stack = empty(name);
    try {
      stack.launch(replicas, settings);
      return stack;
    } catch (RuntimeException e) {
      stack.close();
      throw e;
    }
  }

  /** Starts the applications of an {@link #empty} stack. */
  public void launch(int replicas, Map<String, String> settings) {
    Map<String, String> service = new HashMap<>(postgres.address().environment());
    service.putAll(settings);
    for (int replica = 0; replica < replicas; replica++) {
      launch(Application.FMH_SERVICE, service);
      launch(Application.RELATEDPERSON_SERVICE, service);
    }
    Map<String, String> gateway = new HashMap<>(settings);
    gateway.put("KINDRED_FMH_URLS", urls(Application.FMH_SERVICE));
    gateway.put("KINDRED_RELATEDPERSON_URLS", urls(Application.RELATEDPERSON_SERVICE));
    launch(Application.GATEWAY, gateway);
    members.forEach(member -> member.process().awaitReady());
  }

  private void launch(Application application, Map<String, String> environment) {
    Path log = logs.resolve(application.module() + "-" + replicas(application).size() + ".log");
    Installation installation = Checkout.installation();
    Map<String, String> complete = new HashMap<>(environment);
    if (!complete.containsKey("KINDRED_LOOPBACK_ONLY")
        && !complete.containsKey("KINDRED_DISABLE_AUTH")) {
      TokenIssuer.settings().forEach(complete::putIfAbsent);
    }
    members.add(
        new Member(
            application, ApplicationProcess.start(installation, application, complete, log)));
  }

  private String urls(Application application) {
    return String.join(",", replicas(application).stream().map(ApplicationProcess::url).toList());
  }

  /** Starts one more process, and does not wait for it. */
  public ApplicationProcess add(Application application, Map<String, String> environment) {
    launch(application, environment);
    return members.get(members.size() - 1).process();
  }

  public void remove(ApplicationProcess process) {
    process.kill();
    members.removeIf(member -> member.process().equals(process));
  }

  /** The logs of all processes, PostgreSQL's among them. */
  public List<Path> logFiles() {
    try (Stream<Path> files = Files.list(logs)) {
      return Stream.concat(files, Stream.of(postgresLog())).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Path postgresLog() {
    return data.resolve("postgres.log");
  }

  /** A client of the gateway that may do anything. */
  public FhirClient fhir() {
    return new FhirClient(replicas(Application.GATEWAY).get(0).url());
  }

  public List<ApplicationProcess> replicas(Application application) {
    return members.stream()
        .filter(member -> member.application() == application)
        .map(Member::process)
        .toList();
  }

  public PrivatePostgres postgres() {
    return postgres;
  }

  /** A connection to the services' database, under their own login. */
  public Connection connect() throws SQLException {
    return DriverManager.getConnection(
        postgres.address().jdbcUrl(), postgres.address().user(), postgres.address().password());
  }

  /** Starts whatever a test has stopped. */
  public void revive() {
    if (!postgres.isAlive()) {
      postgres.restart();
    }
    members.stream()
        .map(Member::process)
        .filter(process -> !process.isAlive())
        .forEach(ApplicationProcess::relaunch);
    members.forEach(member -> member.process().awaitReady());
  }

  @Override
  public void close() {
    try {
      members.forEach(member -> member.process().kill());
    } finally {
      postgres.close();
      delete(data);
    }
  }

  private static void delete(Path folder) {
    if (!Files.exists(folder)) {
      return;
    }
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
