package dev.kindred.benchmarks.comparison;

import dev.kindred.benchmarks.contender.Contender;
import dev.kindred.benchmarks.harness.ExternalCommand;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Java Flight Recorder on the gateway and on fmh-service. */
final class JfrRecording {
  private static final List<String> PROCESSES = List.of("gateway", "fmh-service");

  private JfrRecording() {}

  /** Writes NAME-gateway.jfr and NAME-fmh-service.jfr. */
  static <T> T of(Contender contender, Path folder, String name, Contender.Work<T> work)
      throws IOException, InterruptedException {
    Files.createDirectories(folder);
    for (String process : PROCESSES) {
      jcmd(contender, process, "JFR.start", "settings=profile");
    }
    try {
      return work.run();
    } finally {
      for (String process : PROCESSES) {
        Path file = folder.resolve(name + "-" + process + ".jfr");
        jcmd(contender, process, "JFR.stop", "filename=\"" + file + '"');
      }
    }
  }

  private static void jcmd(Contender contender, String process, String command, String option)
      throws IOException, InterruptedException {
    String pid = "" + contender.running().pids().get(process);
    ExternalCommand.run(ExternalCommand.ofJdk("jcmd"), pid, command, "name=turn", option);
  }
}
