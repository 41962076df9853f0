package dev.kindred.benchmarks.workload;

import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.benchmarks.harness.ExternalCommand;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The load generator: connections that each send a request as soon as they have a reply. */
public final class Wrk {
  public static final int CONNECTIONS = 16;

  /** The untimed start of each turn, in which a server that was suspended refills its pools. */
  public static final int LEAD_IN_SECONDS = 1;

  public record Outcome(double perSecond, double medianMillis) {}

  private final Path folder;
  private final Path script;
  private final Set<Path> written = new HashSet<>();
  private int turn;

  public Wrk(Path folder) throws IOException {
    this.folder = Files.createDirectories(folder);
    script =
        Files.writeString(
            folder.resolve("requests.lua"), ScenarioRequests.resource("requests.lua"));
  }

  public Process start(
      URI server,
      List<String> headers,
      Scenario row,
      SyntheticFamilies families,
      int seconds,
      int connections)
      throws IOException {
    List<String> command = new ArrayList<>(List.of("wrk", "--threads=1", "--timeout=30s"));
    command.add("--connections=" + connections);
    command.add("--duration=" + (LEAD_IN_SECONDS + seconds) + "s");
    command.add("--script=" + script);
    Stream.concat(headers.stream(), row.headers().stream())
        .forEach(header -> command.addAll(List.of("--header", header)));
    command.addAll(List.of(server.toString(), "--", requests(row, families).toString()));
    command.addAll(List.of("" + ++turn, "" + LEAD_IN_SECONDS, "" + seconds));
    command.addAll(row.check());
    return ExternalCommand.start(new ProcessBuilder(command));
  }

  /** Waits for the end. One wrong reply or broken connection is a failure. */
  public static Outcome outcome(Process wrk) throws IOException, InterruptedException {
    String output = ExternalCommand.output("wrk", wrk);
    Matcher result = Pattern.compile("(?m)^right: (\\S+) (\\S+)$").matcher(output);
    if (!result.find()) {
      throw new IOException(output.substring(Math.max(0, output.indexOf("wrong: "))));
    }
    return new Outcome(Double.parseDouble(result.group(1)), Double.parseDouble(result.group(2)));
  }

  private Path requests(Scenario row, SyntheticFamilies families) throws IOException {
    Path file = folder.resolve(CommandLine.word(row) + "-" + families.records() + ".tsv");
    if (written.add(file)) {
      Files.write(
          file, ScenarioRequests.of(row, families).stream().map(ScenarioRequest::line).toList());
    }
    return file;
  }
}
