package dev.kindred.gateway.search;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.Limits;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Merges the pages of several resource types into one, which goes on from a position in each. */
public final class PageMerge {
  private final Page merged;
  private final ObjectNode positions;

  /**
   * Takes the first {@code count} hits in the given order; types break ties, in the map's order.
   *
   * @param before the position in each type at which these pages started
   */
  public PageMerge(
      Map<String, Page> pages, ObjectNode before, int count, Comparator<Page.Hit> order) {
    positions = before.deepCopy();
    Map<String, Deque<Page.Hit>> waiting = new LinkedHashMap<>();
    pages.forEach((type, page) -> waiting.put(type, new ArrayDeque<>(page.hits())));
    List<Page.Hit> hits = new ArrayList<>();
    long bytes = 0;
    boolean more = pages.values().stream().anyMatch(Page::more);
    for (String type = first(waiting, order); type != null; type = first(waiting, order)) {
      Deque<Page.Hit> source = requireNonNull(waiting.get(type));
      Page.Hit hit = source.removeFirst();
      bytes += hit.entry().length;
      if (hits.size() == count || (bytes > Limits.PAGE_BYTES && !hits.isEmpty())) {
        more = true;
        break;
      }
      hits.add(hit);
      positions.set(type, hit.position());
      if (source.isEmpty() && requireNonNull(pages.get(type)).more()) {
        // That type's next hit is unknown, and may come before any other's.
        break;
      }
    }
    boolean counted = pages.values().stream().allMatch(page -> page.total() != null);
    merged =
        new Page(
            hits,
            more,
            counted
                ? pages.values().stream().mapToLong(page -> requireNonNull(page.total())).sum()
                : null,
            pages.values().stream().flatMap(page -> page.notes().stream()).distinct().toList());
  }

  private static @Nullable String first(
      Map<String, Deque<Page.Hit>> waiting, Comparator<Page.Hit> order) {
    String firstType = null;
    Page.Hit firstHit = null;
    for (Map.Entry<String, Deque<Page.Hit>> source : waiting.entrySet()) {
      Page.Hit hit = source.getValue().peekFirst();
      if (hit != null && (firstHit == null || order.compare(hit, firstHit) < 0)) {
        firstType = source.getKey();
        firstHit = hit;
      }
    }
    return firstType;
  }

  public Page page() {
    return merged;
  }

  /** How far the hits have got in each type. */
  ObjectNode positions() {
    return positions;
  }

  public Optional<JsonNode> next() {
    return merged.next().map(last -> positions);
  }
}
