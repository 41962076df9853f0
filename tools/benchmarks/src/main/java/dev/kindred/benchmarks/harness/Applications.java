package dev.kindred.benchmarks.harness;

import static java.util.Objects.requireNonNull;

import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.launcher.DatabaseAddress;
import dev.kindred.launcher.Installation;
import java.net.URI;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Kindred's three processes, wired to each other and to a database. */
public final class Applications {
  private final Map<Application, ApplicationProcess> processes = new EnumMap<>(Application.class);
  private final Installation installation;
  private final Map<String, String> shared;
  private final Path logs;

  /** Starts all three at once, and does not wait. Without an issuer they need no token. */
  public Applications(
      Installation installation,
      DatabaseAddress database,
      Map<String, String> settings,
      Path logs) {
    shared = new HashMap<>(settings);
    if (!settings.containsKey("KINDRED_OIDC_ISSUER")) {
      shared.put("KINDRED_LOOPBACK_ONLY", "true");
    }
    this.installation = installation;
    this.logs = logs;
    String fmh = start(Application.FMH_SERVICE, database.environment());
    String related = start(Application.RELATEDPERSON_SERVICE, database.environment());
    start(
        Application.GATEWAY,
        Map.of("KINDRED_FMH_URLS", fmh, "KINDRED_RELATEDPERSON_URLS", related));
  }

  private String start(Application application, Map<String, String> wiring) {
    Map<String, String> environment = new HashMap<>(shared);
    environment.putAll(wiring);
    Path log = logs.resolve(application.module() + ".log");
    var process = ApplicationProcess.start(installation, application, environment, log);
    processes.put(application, process);
    return process.url();
  }

  /**
   * Fails at once, rather than after minutes of other work, if a jar or an executable is missing.
   */
  public static void requireBuilt(Installation installation) {
    for (Application application : Application.values()) {
      installation.command(application, List.of());
    }
  }

  Map<Application, ApplicationProcess> processes() {
    return processes;
  }

  public void awaitReady() {
    processes.values().forEach(ApplicationProcess::awaitReady);
  }

  public URI url(Application application) {
    return URI.create(requireNonNull(processes.get(application)).url());
  }

  /** By name, the gateway first. */
  public Map<String, Long> pids() {
    Map<String, Long> pids = new LinkedHashMap<>();
    processes.values().forEach(process -> pids.put(process.name(), process.pid()));
    return pids;
  }

  public void kill() {
    processes.values().forEach(ApplicationProcess::kill);
  }
}
