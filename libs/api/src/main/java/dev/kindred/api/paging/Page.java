package dev.kindred.api.paging;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.kindred.fhir.outcome.Issue;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of the results of a search or a history.
 *
 * @param more whether further results follow the last hit
 * @param total the number of all results, where it is known
 * @param notes why it may lack records that the caller expects
 */
public record Page(List<Hit> hits, boolean more, @Nullable Long total, List<Issue> notes) {
  public Page(List<Hit> hits, boolean more, @Nullable Long total) {
    this(hits, more, total, List.of());
  }

  /**
   * One result.
   *
   * @param position its place in the order of the results, from which a later page can go on
   * @param entry its Bundle entry, as compact JSON
   */
  public record Hit(String reference, long version, ArrayNode position, byte[] entry) {}

  /**
   * Stands for the results that an {@link Offset} passes over: their places, and nothing of them.
   */
  public static Page ofPositions(List<ArrayNode> positions) {
    byte[] none = new byte[0];
    return new Page(
        positions.stream().map(position -> new Hit("", 0, position, none)).toList(), false, null);
  }

  public Page withTotal(@Nullable Long other) {
    return new Page(hits, more, other, notes);
  }

  public Page noting(Collection<Issue> further) {
    return new Page(hits, more, total, notesAfter(further));
  }

  /** Its own notes after the given ones, each once. */
  public List<Issue> notesAfter(Collection<Issue> others) {
    return Stream.concat(others.stream(), notes.stream()).distinct().toList();
  }

  /** Where the next page starts, if there is one. */
  public Optional<JsonNode> next() {
    return more && !hits.isEmpty()
        ? Optional.of(hits.get(hits.size() - 1).position())
        : Optional.empty();
  }
}
