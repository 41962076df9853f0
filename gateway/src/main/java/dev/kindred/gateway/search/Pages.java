package dev.kindred.gateway.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.paging.Cursor;
import dev.kindred.api.paging.Offset;
import dev.kindred.api.paging.Page;
import dev.kindred.api.paging.PageSize;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Concurrently;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * Fetches a page from each of several sources, from where the cursor left each, and merges them.
 */
public final class Pages {
  private Pages() {}

  /** {@code fetch} is handed a type and the query for it alone. */
  public static Uni<PageMerge> merged(
      List<StoredType> types,
      Query query,
      Comparator<Page.Hit> order,
      BiFunction<StoredType, Query, Uni<Page>> fetch) {
    Map<String, Function<Query, Uni<Page>>> sources = new LinkedHashMap<>();
    types.forEach(type -> sources.put(type.fhirName(), own -> fetch.apply(type, own)));
    return merged(sources, query, order);
  }

  /**
   * Takes the sources by their names in the cursor. A source that is asked with an {@code _offset}
   * gives the {@linkplain Page#ofPositions positions} of that many results. Merged, those show
   * where the page starts in each, so no record is read, or audited, that the client does not get.
   */
  public static Uni<PageMerge> merged(
      Map<String, Function<Query, Uni<Page>>> sources, Query query, Comparator<Page.Hit> order) {
    ObjectNode before = (ObjectNode) Cursor.in(query, JsonNode::isObject).orElseGet(Json::object);
    int count = PageSize.of(query);
    int offset = Offset.of(query);
    Query common = query.without(Set.of(SearchScope.TYPE, Cursor.PARAMETER, Offset.PARAMETER));
    if (offset == 0 || count == 0) {
      return from(before, sources, common, count, order);
    }
    return from(
            before, sources, common.with(Offset.PARAMETER, Integer.toString(offset)), offset, order)
        .chain(passed -> from(passed.positions(), sources, common, count, order));
  }

  private static Uni<PageMerge> from(
      ObjectNode before,
      Map<String, Function<Query, Uni<Page>>> sources,
      Query query,
      int count,
      Comparator<Page.Hit> order) {
    List<Uni<Page>> calls = new ArrayList<>();
    sources.forEach(
        (name, source) -> calls.add(source.apply(Cursor.resuming(query, before.path(name)))));
    return Concurrently.all(calls)
        .map(
            pages -> {
              Map<String, Page> byName = new LinkedHashMap<>();
              sources.keySet().forEach(name -> byName.put(name, pages.get(byName.size())));
              return new PageMerge(byName, before, count, order);
            });
  }
}
