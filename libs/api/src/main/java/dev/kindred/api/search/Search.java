package dev.kindred.api.search;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.paging.Cursor;
import dev.kindred.api.paging.Offset;
import dev.kindred.api.paging.PageSize;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A search of one resource type.
 *
 * @param after the position of the last hit of the page before
 */
public record Search(
    StoredType type,
    List<Criterion> criteria,
    List<SortKey> order,
    int count,
    int offset,
    Total total,
    @Nullable JsonNode after) {
  /** Each parameter has its own limit, but many full ones would exhaust the heap together. */
  private static final int MAX_COMPARISONS = 50_000;

  /** Reads a query in which every parameter is known; see {@link SearchNames#screen}. */
  public static Search parse(SearchCatalog catalog, StoredType type, Query query, Release release) {
    ParameterNames names = ParameterNames.of(release);
    names.usedIn(type, query).forEach(code -> catalog.requireReady(type, code));
    Map<String, SearchParameter> parameters = names.own(type, catalog.of(type));
    List<Criterion> criteria = new ArrayList<>();
    for (Query.Parameter given : query.parameters()) {
      if (!SearchNames.RESULT_PARAMETERS.contains(given.name())) {
        SearchParameter parameter = requireNonNull(parameters.get(SearchNames.code(given.name())));
        criteria.addAll(CriteriaParser.parse(parameter, given.name(), given.value(), release));
        if (criteria.stream().mapToInt(Criterion::size).sum() > MAX_COMPARISONS) {
          throw Refusal.ofParameter(
              IssueType.TOO_COSTLY,
              given.name(),
              "with it, the values of all parameters pass the limit of "
                  + MAX_COMPARISONS
                  + " comparisons; split the search");
        }
      }
    }
    List<SortKey> order = SortKey.of(Sort.of(query), parameters);
    return new Search(
        type,
        criteria,
        order,
        PageSize.of(query),
        Offset.of(query),
        Total.of(query),
        Cursor.in(query, position -> SortKey.fits(order, position)).orElse(null));
  }

  /** Reads the search of a conditional write, which is always strict and must select something. */
  public static Search ofCondition(
      SearchCatalog catalog, StoredType type, Query query, Release release) {
    for (Query.Parameter given : query.parameters()) {
      if (SearchNames.RESULT_PARAMETERS.contains(given.name())) {
        throw Refusal.ofParameter(
            IssueType.INVALID,
            given.name(),
            "shapes a reply and selects nothing, so a conditional write cannot have it");
      }
    }
    if (query.isEmpty()) {
      throw Refusal.of(
          400,
          IssueType.REQUIRED,
          "A conditional write needs a search that singles out its "
              + type.fhirName()
              + "; for a known record, put its id in the URL");
    }
    Set<String> known = ParameterNames.of(release).own(type, catalog.of(type)).keySet();
    return parse(
        catalog,
        type,
        SearchNames.screen(query, known, type.fhirName(), Leniency.NONE).query(),
        release);
  }

  /** Whether the page starts at the first match. */
  public boolean isFromStart() {
    return after == null && offset == 0;
  }

  /** The same text for searches that differ only in the order or the spelling of their criteria. */
  public String identity() {
    return type
        + criteria.stream()
            .map(Criterion::toString)
            .sorted()
            .distinct()
            .collect(Collectors.joining(" ", " ", ""));
  }
}
