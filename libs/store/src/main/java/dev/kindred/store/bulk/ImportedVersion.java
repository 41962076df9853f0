package dev.kindred.store.bulk;

import dev.kindred.store.records.Write;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A line that passed validation.
 *
 * @param version null if the line has none; the same goes for {@code updated}
 */
record ImportedVersion(long line, Write write, @Nullable Long version, @Nullable Instant updated) {
  /** Splits lines into lists to store one after the other, none of which has a version twice. */
  static List<List<ImportedVersion>> inRounds(List<ImportedVersion> lines) {
    List<List<ImportedVersion>> rounds = new ArrayList<>();
    Map<String, Turn> turns = new HashMap<>();
    for (ImportedVersion line : lines) {
      int round =
          turns.computeIfAbsent(line.write.reference(), unused -> new Turn()).take(line.version);
      if (round == rounds.size()) {
        rounds.add(new ArrayList<>());
      }
      rounds.get(round).add(line);
    }
    return rounds;
  }

  /** The latest round of one record. A line without a version could be any, so it goes alone. */
  private static final class Turn {
    private final Set<@Nullable Long> versions = new HashSet<>();
    private int round;

    int take(@Nullable Long version) {
      if (!versions.isEmpty()
          && (version == null || versions.contains(null) || versions.contains(version))) {
        round++;
        versions.clear();
      }
      versions.add(version);
      return round;
    }
  }
}
