package dev.kindred.benchmarks.footprint;

import static java.util.Objects.requireNonNull;

import dev.kindred.benchmarks.harness.Folders;
import dev.kindred.benchmarks.harness.Sample;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.Packaging;
import dev.kindred.launcher.PrivatePostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Measures one build, on a database of its own. */
final class Trial implements AutoCloseable {
  private static final Duration SETTLING = Duration.ofSeconds(10);

  record Result(Packaging build, Map<Application, Figures> figures, Load.Tally tally) {
    boolean isValid() {
      return tally.answered() > 0 && tally.failed() == 0;
    }
  }

  private final Plan plan;
  private final Packaging build;
  private final Path folder = Files.createTempDirectory("kindred-footprint-");
  private final PrivatePostgres postgres = PrivatePostgres.start(folder.resolve("postgres"));
  private final Map<Application, ApplicationProcess> processes = new EnumMap<>(Application.class);
  private final List<Path> cgroups = new ArrayList<>();

  Trial(Plan plan, Packaging build) throws IOException {
    this.plan = plan;
    this.build = build;
  }

  Result run() throws IOException, InterruptedException {
    say("starting; the logs are in " + folder);
    Map<String, String> database = postgres.address().environment();
    Map<String, String> services =
        Map.of(
            "KINDRED_FMH_URLS", start(Application.FMH_SERVICE, database).url(),
            "KINDRED_RELATEDPERSON_URLS", start(Application.RELATEDPERSON_SERVICE, database).url());
    Load load = new Load(start(Application.GATEWAY, services).url() + "/fhir");

    say("timing starts");
    Map<ApplicationProcess, List<Double>> starts = new HashMap<>();
    processes.values().forEach(process -> starts.put(process, timeStarts(process)));
    Thread.sleep(SETTLING.toMillis());
    Map<Application, Figures> figures = new EnumMap<>(Application.class);
    for (var entry : processes.entrySet()) {
      ApplicationProcess process = entry.getValue();
      figures.put(
          entry.getKey(),
          new Figures(requireNonNull(starts.get(process)), sample(process), new ArrayList<>()));
    }

    say("load for " + plan.seconds() + " s");
    Load.Tally tally;
    load.start();
    try {
      sampleEachSecond(figures);
    } finally {
      tally = load.stop();
    }
    return new Result(build, figures, tally);
  }

  private ApplicationProcess start(Application application, Map<String, String> wiring)
      throws IOException {
    Installation installation = Installation.ofCheckout(plan.root(), build);
    if (plan.cgroup().isPresent()) {
      MemoryLimit limit = MemoryLimit.under(plan.cgroup().get(), installation);
      cgroups.add(limit.cgroup());
      installation = limit;
    }
    Map<String, String> environment = new HashMap<>(wiring);
    environment.put("KINDRED_SHUTDOWN_DELAY", "0s");
    environment.put("KINDRED_LOOPBACK_ONLY", "true");
    Path log = folder.resolve(application.module() + ".log");
    ApplicationProcess process =
        ApplicationProcess.start(installation, application, environment, log);
    processes.put(application, process);
    process.awaitReady();
    return process;
  }

  private List<Double> timeStarts(ApplicationProcess process) {
    List<Double> seconds = new ArrayList<>();
    for (int i = 0; i < plan.starts(); i++) {
      process.terminate();
      long start = System.nanoTime();
      process.restart();
      seconds.add((System.nanoTime() - start) / 1e9);
    }
    return seconds;
  }

  private void sampleEachSecond(Map<Application, Figures> figures)
      throws IOException, InterruptedException {
    long start = System.nanoTime();
    for (int second = 1; second <= plan.seconds(); second++) {
      TimeUnit.NANOSECONDS.sleep(start + TimeUnit.SECONDS.toNanos(second) - System.nanoTime());
      for (var entry : figures.entrySet()) {
        entry.getValue().loaded().add(sample(requireNonNull(processes.get(entry.getKey()))));
      }
    }
  }

  private Sample sample(ApplicationProcess process) throws IOException {
    return Sample.of(process.pid())
        .orElseThrow(
            () ->
                new IOException(
                    process.name() + " has ended, perhaps for lack of memory; see " + folder));
  }

  private void say(String message) {
    System.err.println("footprint: " + Report.name(build) + ": " + message);
  }

  /** Leaves the applications' logs. */
  @Override
  public void close() throws IOException {
    processes.values().forEach(ApplicationProcess::kill);
    postgres.close();
    Folders.delete(folder.resolve("postgres"));
    for (Path cgroup : cgroups) {
      Files.delete(cgroup);
    }
  }
}
