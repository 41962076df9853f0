package dev.kindred.launcher;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One running application. It keeps its ports across restarts. */
public final class ApplicationProcess implements Server, AutoCloseable {
  private static final Duration READY_LIMIT = Duration.ofMinutes(3);
  private static final int PROBE_MILLIS = 2000;

  private record Run(Child child, LogFile log) {}

  private final Application application;
  private final List<String> command;
  private final Map<String, String> environment;
  private final Path logFile;
  private volatile Run run;

  private ApplicationProcess(
      Application application,
      List<String> command,
      Map<String, String> environment,
      Path logFile) {
    this.application = application;
    this.command = command;
    this.environment = environment;
    this.logFile = logFile;
    run = launch();
  }

  /**
   * Returns at once, so that several can start together; then call {@link #awaitReady}. Ports that
   * the environment does not name are picked free. This JVM's own KINDRED_* and QUARKUS_* variables
   * are not inherited, except the {@link Packaging#optionsVariable}.
   */
  public static ApplicationProcess start(
      Installation installation,
      Application application,
      Map<String, String> environment,
      Path logFile) {
    Map<String, String> complete = new HashMap<>(environment);
    for (String port : List.of("KINDRED_PORT", "KINDRED_MANAGEMENT_PORT")) {
      complete.computeIfAbsent(port, name -> Integer.toString(Ports.free()));
    }
    String variable = installation.packaging().optionsVariable();
    String given = environment.getOrDefault(variable, System.getenv().getOrDefault(variable, ""));
    List<String> options =
        Arrays.stream(given.split("\\s+", -1)).filter(option -> !option.isEmpty()).toList();
    return new ApplicationProcess(
        application, installation.command(application, options), complete, logFile);
  }

  static boolean isSetting(String variable) {
    return variable.startsWith("KINDRED_") || variable.startsWith("QUARKUS_");
  }

  private Run launch() {
    LogFile log = LogFile.continuing(logFile);
    // Quarkus reads .env and config/ in its working folder, and the caller's are not meant for it.
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(requireNonNull(logFile.toAbsolutePath().getParent()).toFile());
    builder.environment().keySet().removeIf(ApplicationProcess::isSetting);
    builder.environment().putAll(environment);
    return new Run(Child.start(log.capture(builder), Signal.TERM), log);
  }

  /** Such as {@code http://127.0.0.1:8080}, without a path. */
  public String url() {
    return origin("KINDRED_PORT");
  }

  public String managementUrl() {
    return origin("KINDRED_MANAGEMENT_PORT");
  }

  private String origin(String portVariable) {
    return origin(
        environment.getOrDefault("KINDRED_HOST", Ports.LOOPBACK),
        Integer.parseInt(requireNonNull(environment.get(portVariable))));
  }

  /** Where this machine reaches a server that is bound to the host. */
  static String origin(String host, int port) {
    if (host.isEmpty() || host.equals("0.0.0.0") || host.equals("::")) {
      return origin(Ports.LOOPBACK, port);
    }
    return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }

  public long pid() {
    return run.child().pid();
  }

  @Override
  public String name() {
    return application.module();
  }

  @Override
  public boolean isAlive() {
    return run.child().isAlive();
  }

  /** Waits for /q/health/ready. A failure quotes the end of the log. */
  public void awaitReady() {
    Run current = run;
    if (!Poll.until(READY_LIMIT, () -> !current.child().isAlive() || isReady())) {
      String late = name() + " was not ready after " + READY_LIMIT.toSeconds() + " s";
      throw current.log().failure(late);
    }
    if (!current.child().isAlive()) {
      throw current.log().failure(name() + " ended with status " + current.child().exitStatus());
    }
  }

  private boolean isReady() {
    try {
      var probe =
          (HttpURLConnection)
              URI.create(managementUrl() + "/q/health/ready")
                  .toURL()
                  .openConnection(Proxy.NO_PROXY);
      probe.setConnectTimeout(PROBE_MILLIS);
      probe.setReadTimeout(PROBE_MILLIS);
      try {
        return probe.getResponseCode() == HttpURLConnection.HTTP_OK;
      } finally {
        probe.disconnect();
      }
    } catch (IOException notListeningYet) {
      return false;
    }
  }

  /** Sends SIGTERM and waits for the end. */
  public void terminate() {
    run.child().stop();
  }

  /** Sends SIGKILL and waits for the end. */
  public void kill() {
    run.child().kill();
  }

  @Override
  public void restart() {
    relaunch();
    awaitReady();
  }

  /** Starts it again without waiting for readiness, which may hang on another process. */
  public void relaunch() {
    terminate();
    run = launch();
  }

  @Override
  public void close() {
    terminate();
  }
}
