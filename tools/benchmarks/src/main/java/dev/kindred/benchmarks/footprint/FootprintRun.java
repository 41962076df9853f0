package dev.kindred.benchmarks.footprint;

import static java.util.Objects.requireNonNull;

import dev.kindred.benchmarks.harness.ProcessSample;
import dev.kindred.benchmarks.harness.ProgressLog;
import dev.kindred.benchmarks.harness.TemporaryStack;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.Packaging;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Measures one build, on a database of its own. */
record FootprintRun(Footprint options, Packaging build) {
  private static final Duration SETTLING = Duration.ofSeconds(10);

  record Result(Packaging build, Map<Application, ProcessFigures> figures, MixedLoad.Tally tally) {
    boolean isValid() {
      return tally.answered() > 0 && tally.failed() == 0;
    }
  }

  Result run() throws IOException, InterruptedException {
    try (MemoryLimit limit = new MemoryLimit(Installation.ofCheckout(options.root(), build))) {
      if (options.cgroup().isPresent()) {
        limit.enforceUnder(options.cgroup().get());
      }
      try (var stack = new TemporaryStack(limit, Map.of("KINDRED_SHUTDOWN_DELAY", "0s"))) {
        return measure(new MixedLoad(stack.gateway() + "/fhir"), stack.processes());
      }
    }
  }

  private Result measure(MixedLoad load, Map<Application, ApplicationProcess> processes)
      throws IOException, InterruptedException {

    say("timing starts");
    Map<ApplicationProcess, List<Double>> starts = new HashMap<>();
    processes.values().forEach(process -> starts.put(process, timeStarts(process)));
    Thread.sleep(SETTLING.toMillis());
    Map<Application, ProcessFigures> figures = new EnumMap<>(Application.class);
    for (var entry : processes.entrySet()) {
      List<Double> seconds = requireNonNull(starts.get(entry.getValue()));
      figures.put(
          entry.getKey(), new ProcessFigures(seconds, sample(entry.getValue()), new ArrayList<>()));
    }

    say("load for " + options.seconds() + " s");
    MixedLoad.Tally tally;
    load.start();
    try {
      sampleEachSecond(processes, figures);
    } finally {
      tally = load.stop();
    }
    return new Result(build, figures, tally);
  }

  private List<Double> timeStarts(ApplicationProcess process) {
    List<Double> seconds = new ArrayList<>();
    for (int i = 0; i < options.starts(); i++) {
      process.terminate();
      long start = System.nanoTime();
      process.restart();
      seconds.add((System.nanoTime() - start) / 1e9);
    }
    return seconds;
  }

  private void sampleEachSecond(
      Map<Application, ApplicationProcess> processes, Map<Application, ProcessFigures> figures)
      throws IOException, InterruptedException {
    long start = System.nanoTime();
    for (int second = 1; second <= options.seconds(); second++) {
      TimeUnit.NANOSECONDS.sleep(start + TimeUnit.SECONDS.toNanos(second) - System.nanoTime());
      for (var entry : figures.entrySet()) {
        entry.getValue().loaded().add(sample(requireNonNull(processes.get(entry.getKey()))));
      }
    }
  }

  private ProcessSample sample(ApplicationProcess process) throws IOException {
    return ProcessSample.of(process.pid())
        .orElseThrow(
            () ->
                new IOException(
                    process.name() + " has ended, perhaps for lack of memory; see its log"));
  }

  private void say(String message) {
    ProgressLog.say(FootprintReport.name(build) + ": " + message);
  }
}
