package dev.kindred.gateway.search;

import dev.kindred.api.internal.ServiceCapabilities;
import dev.kindred.api.rest.Query;
import dev.kindred.api.search.SearchNames;
import java.util.Comparator;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A guess at what it costs to list a search's matches, cheapest first. It never affects a result.
 */
enum SearchBreadth {
  /** By an id, an identifier or a reference: few records as a rule. */
  NARROW,
  /** By a code or a text, which may be rare or common. */
  INDEXED,
  /** It may read every record of the type. */
  UNINDEXED;

  private static final Pattern STEP = Pattern.compile("_has:[^:]*:[^:]*:|[^.]*\\.");
  private static final Set<String> NAMING = Set.of("_id", "identifier", Chains.LIST);
  private static final Set<String> INDEXED_TYPES = Set.of("token", "string", "uri", "composite");
  private static final Set<String> UNINDEXED_MODIFIERS =
      Set.of(":not", ":not-in", ":missing", ":text", ":contains");

  static SearchBreadth of(Query query, ServiceCapabilities capabilities) {
    return query.parameters().stream()
        .map(parameter -> of(parameter, capabilities))
        .min(Comparator.naturalOrder())
        .orElse(UNINDEXED);
  }

  /** Of a chain, that of its far end. */
  static SearchBreadth of(Query.Parameter parameter, ServiceCapabilities capabilities) {
    String name = farEnd(parameter.name());
    String code = SearchNames.code(name);
    if (UNINDEXED_MODIFIERS.contains(name.substring(code.length()))
        || parameter.value().endsWith("|")) {
      return UNINDEXED;
    }
    String type =
        capabilities.parameters().values().stream()
            .map(parameters -> parameters.get(code))
            .filter(Objects::nonNull)
            .map(definition -> definition.path("type").asText())
            .findFirst()
            .orElse("");
    if (NAMING.contains(code) || type.equals("reference")) {
      return NARROW;
    }
    return INDEXED_TYPES.contains(type) ? INDEXED : UNINDEXED;
  }

  private static String farEnd(String name) {
    Matcher step = STEP.matcher(name);
    while (step.lookingAt()) {
      step.region(step.end(), name.length());
    }
    return name.substring(step.regionStart());
  }
}
