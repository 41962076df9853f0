package dev.kindred.gateway.search;

import dev.kindred.api.search.SearchNames;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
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

  /** What one value stands for; nothing, if its source is of a type that is not stored. */
  static List<Include> parse(String name, String value, SearchLookups lookups) {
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
    Release release = lookups.origin().release();
    if (parts.length == 3) {
      UnstoredTypes.requireType(parts[2], release, name);
    }
    if (!value.equals("*") && StoredType.named(parts[0]).isEmpty()) {
      UnstoredTypes.requireType(parts[0], release, name);
      UnstoredTypes.requireReference(parts[0], parts[1], release, name);
      return List.of();
    }
    List<Include> includes = new ArrayList<>();
    for (StoredType source :
        value.equals("*")
            ? List.of(StoredType.values())
            : List.of(SearchLookups.type(parts[0], name))) {
      for (String code : parts[1].equals("*") ? lookups.references(source) : List.of(parts[1])) {
        Set<StoredType> targets = lookups.targets(source, code, name);
        if (parts.length == 3) {
          targets.removeIf(target -> !target.fhirName().equals(parts[2]));
          if (!parts[1].equals("*") && !lookups.canPointAt(source, code, parts[2])) {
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
