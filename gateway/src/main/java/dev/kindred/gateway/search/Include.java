package dev.kindred.gateway.search;

import dev.kindred.api.rest.Query;
import dev.kindred.api.search.QueryValue;
import dev.kindred.api.search.SearchNames;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * One {@code _include} or {@code _revinclude}: records of {@code source} point at {@code targets}
 * by the parameter {@code code} (FHIR search.html#include).
 */
record Include(
    String asker,
    boolean reverse,
    boolean iterate,
    StoredType source,
    String code,
    Set<StoredType> targets) {
  static final Set<String> PARAMETERS = Set.of("_include", "_revinclude");

  static boolean isOne(String name) {
    return PARAMETERS.contains(SearchNames.code(name));
  }

  static List<Include> in(Query query, SearchLookups lookups) {
    Set<Include> includes = new LinkedHashSet<>();
    for (Query.Parameter parameter : query.parameters()) {
      if (isOne(parameter.name())) {
        QueryValue.alternatives(parameter.name(), "", parameter.value())
            .forEach(value -> includes.addAll(parse(parameter.name(), value.text(), lookups)));
      }
    }
    return List.copyOf(includes);
  }

  private static List<Include> parse(String name, String value, SearchLookups lookups) {
    String modifier = name.substring(SearchNames.code(name).length());
    // "recurse" is the name that "iterate" had before R4, and clients still send it.
    if (!Set.of("", ":iterate", ":recurse").contains(modifier)) {
      throw Refusal.ofParameter(
          IssueType.NOT_SUPPORTED, name, "unknown modifier; allowed: iterate");
    }
    String[] parts = (value.equals("*") ? "*:*" : value).split(":", -1);
    if (parts.length < 2 || parts.length > 3) {
      throw Refusal.invalid(
          name, value, "{type}:{parameter}, {type}:{parameter}:{target type}, {type}:* or *");
    }
    List<Include> includes = new ArrayList<>();
    for (StoredType source :
        value.equals("*")
            ? List.of(StoredType.values())
            : List.of(SearchLookups.type(parts[0], name))) {
      for (String code : parts[1].equals("*") ? lookups.references(source) : List.of(parts[1])) {
        Set<StoredType> targets = lookups.targets(source, code, name);
        if (parts.length == 3) {
          targets.retainAll(Set.of(SearchLookups.type(parts[2], name)));
          if (targets.isEmpty() && !parts[1].equals("*")) {
            throw Refusal.ofParameter(
                IssueType.INVALID,
                name,
                source.fhirName() + "'s " + code + " cannot point at a " + parts[2]);
          }
        }
        includes.add(
            new Include(name, name.startsWith("_rev"), !modifier.isEmpty(), source, code, targets));
      }
    }
    return includes;
  }
}
