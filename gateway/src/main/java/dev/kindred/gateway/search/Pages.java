package dev.kindred.gateway.search;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.paging.Cursor;
import dev.kindred.api.paging.Page;
import dev.kindred.api.paging.PageSize;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Concurrently;
import io.smallrye.mutiny.Uni;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** Fetches a page of each of several types, from where the cursor left each, and merges them. */
public final class Pages {
  private Pages() {}

  /** {@code fetch} is handed a type and the query for it alone. */
  public static Uni<PageMerge> merged(
      List<StoredType> types,
      Query query,
      Comparator<Page.Hit> order,
      BiFunction<StoredType, Query, Uni<Page>> fetch) {
    ObjectNode before = (ObjectNode) Cursor.in(query, JsonNode::isObject).orElseGet(Json::object);
    int count = PageSize.of(query);
    Query common = query.without(Set.of(SearchScope.TYPE, Cursor.PARAMETER));
    return Concurrently.all(
            types.stream()
                .map(
                    type ->
                        fetch.apply(type, Cursor.resuming(common, before.path(type.fhirName()))))
                .toList())
        .map(
            pages -> {
              Map<String, Page> byType = new LinkedHashMap<>();
              IntStream.range(0, types.size())
                  .forEach(i -> byType.put(types.get(i).fhirName(), pages.get(i)));
              return new PageMerge(byType, before, count, order);
            });
  }
}
