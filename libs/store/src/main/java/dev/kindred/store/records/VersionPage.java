package dev.kindred.store.records;

import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.kindred.api.paging.Page;
import java.util.List;
import java.util.function.Function;

/**
 * A stretch of the versions that a search or a history finds.
 *
 * @param more whether further ones follow
 */
public record VersionPage(List<Placed> versions, boolean more) {
  /** A version and its position in the order of the results. */
  public record Placed(ArrayNode position, Version version) {}

  public long size() {
    return versions.stream().mapToLong(placed -> placed.version().size()).sum();
  }

  /** The page of these versions; a first page that holds them all knows the total. */
  public Page page(boolean first, Function<Version, byte[]> entry) {
    List<Page.Hit> hits =
        versions.stream()
            .map(
                placed ->
                    new Page.Hit(
                        placed.version().stamp().reference(),
                        placed.version().stamp().version(),
                        placed.position(),
                        entry.apply(placed.version())))
            .toList();
    return new Page(hits, more, first && !more ? Long.valueOf(hits.size()) : null);
  }
}
