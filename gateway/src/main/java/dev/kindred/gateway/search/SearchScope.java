package dev.kindred.gateway.search;

import dev.kindred.api.internal.ServiceCapabilities;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Screened;
import dev.kindred.api.search.SearchNames;
import dev.kindred.api.search.Sort;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The types that a search covers, and its query without the parameters that none of them knows. */
public record SearchScope(List<StoredType> types, Query query, List<Issue> notes) {
  public static final String TYPE = "_type";

  /** The parameters that the gateway itself answers, for every type. */
  private static final Set<String> OWN = Set.of(Chains.HAS, Chains.LIST, "_include", "_revinclude");

  static SearchScope of(FhirRequest request, SearchLookups lookups) {
    ServiceCapabilities capabilities = lookups.capabilities();
    Leniency leniency = Leniency.of(request);
    boolean oneType = request.route().hasType();
    Screened asked =
        oneType ? new Screened(request.query(), List.of()) : leniency.screenTypes(request.query());
    Set<StoredType> named = oneType ? Set.of(request.route().type()) : listed(asked.query());
    if (named.isEmpty()) {
      Screened screened =
          SearchNames.screen(
              request.query(),
              codes(capabilities, capabilities.parameters().keySet(), true),
              "any resource type",
              leniency);
      return new SearchScope(
          typesWithAll(screened.query(), lookups), screened.query(), screened.notes());
    }
    Query query = asked.query();
    List<Issue> notes = new ArrayList<>(asked.notes());
    for (StoredType type : named) {
      Screened screened =
          SearchNames.screen(
              query, codes(capabilities, Set.of(type), !oneType), type.fhirName(), leniency);
      query = screened.query();
      notes.addAll(screened.notes());
    }
    return new SearchScope(List.copyOf(named), query, notes);
  }

  public static Set<StoredType> listed(Query query) {
    Set<StoredType> types = EnumSet.noneOf(StoredType.class);
    query.items(TYPE).forEach(name -> types.add(SearchLookups.type(name.strip(), TYPE)));
    return types;
  }

  private static Set<String> codes(
      ServiceCapabilities capabilities, Set<StoredType> types, boolean withType) {
    Set<String> codes = new TreeSet<>(OWN);
    if (withType) {
      codes.add(TYPE);
    }
    types.forEach(type -> codes.addAll(capabilities.parametersOf(type).keySet()));
    return codes;
  }

  private static List<StoredType> typesWithAll(Query query, SearchLookups lookups) {
    Set<String> used =
        query.without(SearchNames.RESULT_PARAMETERS).parameters().stream()
            .map(parameter -> SearchNames.code(parameter.name()))
            .filter(code -> !OWN.contains(code))
            .collect(Collectors.toCollection(TreeSet::new));
    Sort.of(query).keys().forEach(key -> used.add(key.code()));
    ServiceCapabilities capabilities = lookups.capabilities();
    List<StoredType> types = new ArrayList<>(capabilities.parameters().keySet());
    types.removeIf(type -> !capabilities.parametersOf(type).keySet().containsAll(used));
    for (Query.Parameter parameter : query.parameters()) {
      String[] parts = parameter.name().split(":", 4);
      if (parts[0].equals(Chains.HAS) && parts.length == 4) {
        types.retainAll(
            lookups.targets(
                SearchLookups.type(parts[1], parameter.name()), parts[2], parameter.name()));
      }
    }
    if (types.isEmpty()) {
      throw Refusal.of(
          400,
          IssueType.NOT_SUPPORTED,
          "No resource type has all of the search parameters "
              + Issue.quote(String.join(", ", used))
              + "; /metadata lists those of each type");
    }
    return types;
  }
}
