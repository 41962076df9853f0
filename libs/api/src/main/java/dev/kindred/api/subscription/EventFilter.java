package dev.kindred.api.subscription;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.family.Proband;
import dev.kindred.api.rest.Query;
import dev.kindred.api.search.QueryValue;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which changes a subscription is told of.
 *
 * @param query with each type as {@code _type}, each patient as {@code patient} or {@code
 *     identifier}, and each condition on histories as {@code diagnosis}
 */
public record EventFilter(Query query) {
  private static final String TYPE = "_type";
  private static final String DIAGNOSIS = "diagnosis";
  private static final List<String> PARAMETERS = List.of(Proband.PATIENT, "type", DIAGNOSIS);
  private static final int MAX_VALUES = 150;

  /** One item of {@code filterBy}; its type is null if it is for all. */
  private record Filter(@Nullable StoredType type, String name, String value) {}

  /**
   * Reads {@code Subscription.filterBy}.
   *
   * @param usual the types to follow if the filters name none
   */
  static EventFilter of(JsonNode filterBy, Set<StoredType> usual, String path) {
    List<Filter> filters = filterBy.valueStream().map(item -> read(item, path)).toList();
    Set<StoredType> types = types(filters, usual, path);
    List<Query.Parameter> all = new ArrayList<>();
    types.forEach(type -> all.add(new Query.Parameter(TYPE, type.fhirName())));
    all.addAll(patients(filters, types, path));
    filters.stream()
        .filter(each -> each.name().equals(DIAGNOSIS))
        .forEach(each -> all.add(new Query.Parameter(DIAGNOSIS, each.value())));
    if (all.size() > MAX_VALUES) {
      throw refusal(
          path, "found more than the limit of " + MAX_VALUES + " types, patients and diagnoses");
    }
    return new EventFilter(new Query(all));
  }

  private static Filter read(JsonNode item, String path) {
    String name = item.path("filterParameter").asText();
    String modifier = item.path("modifier").asText();
    StoredType type =
        item.has("resourceType") ? type(item.path("resourceType").asText(), path) : null;
    if (!PARAMETERS.contains(name) && !name.equals(TYPE)) {
      throw refusal(
          path,
          "the topic has no filter " + Issue.quote(name) + "; " + Nearest.advice(name, PARAMETERS));
    }
    boolean byIdentifier = name.equals(Proband.PATIENT) && modifier.equals(Proband.IDENTIFIER);
    if ((!modifier.isEmpty() && !byIdentifier)
        || !item.path("comparator").asText("eq").equals("eq")) {
      throw refusal(
          path,
          "found a modifier or a comparator on "
              + name
              + "; allowed: the modifier identifier on patient");
    }
    if (name.equals(DIAGNOSIS)) {
      if (type != null && type != StoredType.FAMILY_MEMBER_HISTORY) {
        throw refusal(
            path, "found diagnosis on " + type.fhirName() + "; allowed: on FamilyMemberHistory");
      }
      type = StoredType.FAMILY_MEMBER_HISTORY;
    }
    return new Filter(
        type,
        byIdentifier ? Proband.IDENTIFIER : name.equals("type") ? TYPE : name,
        item.path("value").asText());
  }

  private static StoredType type(String name, String path) {
    return StoredType.named(name.strip().replace(Definitions.TYPE_URL, ""))
        .orElseThrow(
            () ->
                refusal(
                    path,
                    "the topic has no type "
                        + Issue.quote(name)
                        + "; "
                        + Nearest.advice(name, StoredType.names())));
  }

  /** Who filters one type does not expect all changes of the others. */
  private static Set<StoredType> types(List<Filter> filters, Set<StoredType> usual, String path) {
    Set<StoredType> named = EnumSet.noneOf(StoredType.class);
    filters.stream().map(Filter::type).filter(Objects::nonNull).forEach(named::add);
    List<Filter> lists = filters.stream().filter(each -> each.name().equals(TYPE)).toList();
    if (lists.isEmpty() || lists.stream().allMatch(each -> each.type() != null)) {
      lists.forEach(
          each -> requireAmong(Set.of(requireNonNull(each.type())), listed(each, path), path));
      return named.isEmpty() ? usual : named;
    }
    Set<StoredType> types = EnumSet.allOf(StoredType.class);
    lists.forEach(each -> types.retainAll(listed(each, path)));
    requireAmong(named, types, path);
    return types;
  }

  private static List<StoredType> listed(Filter filter, String path) {
    return Stream.of(filter.value().split(",", -1)).map(name -> type(name, path)).toList();
  }

  private static void requireAmong(
      Set<StoredType> named, Collection<StoredType> types, String path) {
    if (types.isEmpty() || !types.containsAll(named)) {
      throw refusal(
          path,
          "the filters contradict each other on the types; list them all in one filter \"type\", with commas");
    }
  }

  private static List<Query.Parameter> patients(
      List<Filter> filters, Set<StoredType> types, String path) {
    Set<List<Query.Parameter>> byType = new HashSet<>();
    for (StoredType type : types) {
      byType.add(
          filters.stream()
              .filter(
                  each -> isPatient(each.name()) && (each.type() == null || each.type() == type))
              .map(each -> new Query.Parameter(each.name(), each.value()))
              .distinct()
              .toList());
    }
    List<Query.Parameter> given = byType.iterator().next();
    if (byType.size() > 1 || given.size() > 1) {
      throw refusal(
          path,
          "found differing filters on patient; allowed: one for all types, which may list patients with commas");
    }
    return given.stream()
        .flatMap(list -> QueryValue.alternatives(list.name(), "", list.value()).stream())
        .map(
            value ->
                new Query.Parameter(
                    value.name(),
                    (value.name().equals(Proband.PATIENT) ? value.text() : value.escaped())
                        .strip()))
        .toList();
  }

  private static boolean isPatient(String name) {
    return name.equals(Proband.PATIENT) || name.equals(Proband.IDENTIFIER);
  }

  private static Refusal refusal(String path, String text) {
    return Refusal.ofElement(422, IssueType.NOT_SUPPORTED, path, text);
  }

  public Set<StoredType> types() {
    return query.all(TYPE).stream()
        .map(name -> StoredType.named(name).orElseThrow())
        .collect(Collectors.toCollection(() -> EnumSet.noneOf(StoredType.class)));
  }

  /** Empty for all patients. */
  public List<PatientKey> patients(LocalBases bases) {
    return query.parameters().stream()
        .filter(each -> isPatient(each.name()))
        .map(each -> Proband.in(new Query(List.of(each))).key(bases))
        .toList();
  }

  /** As a search of histories; empty for all. */
  public Query diagnoses() {
    return query.without(Set.of(TYPE, Proband.PATIENT, Proband.IDENTIFIER));
  }
}
