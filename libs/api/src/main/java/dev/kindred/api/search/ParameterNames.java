package dev.kindred.api.search;

import static dev.kindred.fhir.record.StoredType.FAMILY_MEMBER_HISTORY;
import static dev.kindred.fhir.record.StoredType.PATIENT;

import dev.kindred.api.rest.Query;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.record.StoredType;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What one release calls the search parameters. They are indexed under R5's names. */
public final class ParameterNames {
  /** One name of a parameter in a release. A parameter with rows has no other names there. */
  record Renamed(StoredType type, String r5, String own) {}

  /** A release without a row, as R4 is, has R5's names. */
  private static final Map<Release, List<Renamed>> TABLE =
      Map.of(
          Release.STU3,
          List.of(
              new Renamed(FAMILY_MEMBER_HISTORY, "sex", "gender"),
              new Renamed(FAMILY_MEMBER_HISTORY, "instantiates-canonical", "definition")),
          Release.DSTU2,
          List.of(
              new Renamed(FAMILY_MEMBER_HISTORY, "sex", "gender"),
              new Renamed(FAMILY_MEMBER_HISTORY, "code", "code"),
              new Renamed(FAMILY_MEMBER_HISTORY, "code", "condition"),
              new Renamed(PATIENT, "general-practitioner", "careprovider"),
              new Renamed(PATIENT, "death-date", "deathdate")),
          Release.DRAFT_0_5,
          List.of(
              new Renamed(FAMILY_MEMBER_HISTORY, "sex", "gender"),
              new Renamed(FAMILY_MEMBER_HISTORY, "code", "code"),
              new Renamed(FAMILY_MEMBER_HISTORY, "code", "condition"),
              new Renamed(FAMILY_MEMBER_HISTORY, "code", "familymemberhistorycondition"),
              new Renamed(FAMILY_MEMBER_HISTORY, "relationship", "relationship"),
              new Renamed(FAMILY_MEMBER_HISTORY, "relationship", "familymemberrelationship"),
              new Renamed(PATIENT, "general-practitioner", "careprovider"),
              new Renamed(PATIENT, "death-date", "deathdate")),
          Release.DRAFT_0_4,
          List.of(new Renamed(PATIENT, "general-practitioner", "careprovider")),
          Release.DSTU1,
          List.of(new Renamed(PATIENT, "organization", "provider")));

  private final List<Renamed> rows;

  private ParameterNames(List<Renamed> rows) {
    this.rows = rows;
  }

  public static ParameterNames of(Release release) {
    return new ParameterNames(TABLE.getOrDefault(release, List.of()));
  }

  public String r5(StoredType type, String own) {
    for (Renamed row : rows) {
      if (row.type == type && row.own.equals(own)) {
        return row.r5;
      }
    }
    return own;
  }

  /** R5's names of the parameters that a query selects or sorts by. */
  public Set<String> usedIn(StoredType type, Query query) {
    Set<String> used = SearchNames.used(query);
    return rows.isEmpty()
        ? used
        : used.stream().map(own -> r5(type, own)).collect(Collectors.toSet());
  }

  /** A type's parameters under the release's names, which hide a user's parameter of that name. */
  public <T> NavigableMap<String, T> own(StoredType type, NavigableMap<String, T> byR5Name) {
    List<Renamed> renamed =
        rows.isEmpty()
            ? rows
            : rows.stream()
                .filter(row -> row.type == type && byR5Name.containsKey(row.r5))
                .toList();
    if (renamed.isEmpty()) {
      return byR5Name;
    }
    NavigableMap<String, T> byOwnName = new TreeMap<>(byR5Name);
    renamed.forEach(row -> byOwnName.remove(row.r5));
    renamed.forEach(row -> byOwnName.put(row.own, byR5Name.get(row.r5)));
    return byOwnName;
  }
}
