package dev.kindred.benchmarks;

import dev.kindred.benchmarks.changes.FollowedChanges;
import dev.kindred.benchmarks.comparison.PeerComparison;
import dev.kindred.benchmarks.footprint.Footprint;
import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.benchmarks.reads.PairedReads;
import dev.kindred.launcher.LaunchFailure;
import dev.kindred.launcher.Resources;
import java.io.IOException;
import java.util.List;

/** The program behind tools/benchmarks/run. Standard output gets a report and nothing else. */
public final class Benchmarks {
  /** Also the grammar: a command takes the options of the first paragraph and of its own. */
  static final String USAGE = Resources.text(Benchmarks.class, "usage.txt");

  private Benchmarks() {}

  public static void main(String[] arguments) throws InterruptedException {
    List<String> words = List.of(arguments);
    if (words.contains("--help")) {
      System.out.print(CommandLine.help(USAGE, words.get(0)).orElse(USAGE));
      return;
    }
    try {
      System.exit(run(new CommandLine(USAGE, words)) ? 0 : 1);
    } catch (IllegalArgumentException | IOException | LaunchFailure e) {
      System.err.println("benchmarks: " + e.getMessage());
      System.exit(1);
    }
  }

  /** Returns whether every reply was right. */
  private static boolean run(CommandLine given) throws IOException, InterruptedException {
    return switch (given.command()) {
      case "compare" -> PeerComparison.run(given);
      case "footprint" -> Footprint.of(given).run();
      case "changes" -> FollowedChanges.run(given);
      case "caregiver-reads" -> PairedReads.of(given).caregivers();
      default -> PairedReads.of(given).releases();
    };
  }
}
