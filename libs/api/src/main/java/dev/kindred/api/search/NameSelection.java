package dev.kindred.api.search;

import dev.kindred.api.rest.Query;
import dev.kindred.fhir.record.StoredType;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What the gateway asks of the matches of a search to follow a chain or an include: their own
 * names, or the local records that one of their reference parameters points at.
 *
 * @param parameter the reference parameter, or {@link #SELF}
 * @param targets the types to report
 * @param among the only ids to report of those types; empty for any
 */
public record NameSelection(
    String parameter, Set<StoredType> targets, List<String> among, Reach reach) {
  public static final String SELF = "_id";

  /** The most names that a step of a chain may have. */
  public static final int MAX_NAMES = 10_000;

  private static final String PARAMETER = "_select";
  private static final String TARGET = "_select-target";
  private static final String AMONG = "_select-among";
  private static final String REACH = "_select-reach";

  /** Where a selection stops. One name more than the most is reported, to show the excess. */
  public enum Reach {
    /** After a few names, repeated ones included: a cheap look at whether a search is narrow. */
    FEW(200),
    /** After many names, repeated ones included. */
    MANY(MAX_NAMES),
    /** After many different names, for which it may have to read every match. */
    DISTINCT(MAX_NAMES);

    private final int most;

    Reach(int most) {
      this.most = most;
    }

    public int most() {
      return most;
    }
  }

  public NameSelection(String parameter, Set<StoredType> targets) {
    this(parameter, targets, List.of(), Reach.DISTINCT);
  }

  public NameSelection withParameter(String other) {
    return new NameSelection(other, targets, among, reach);
  }

  public Query addedTo(Query query) {
    Query all =
        query
            .with(PARAMETER, parameter)
            .with(REACH, reach.name())
            .with(AMONG, String.join(",", among));
    for (StoredType target : targets) {
      all = all.with(TARGET, target.fhirName());
    }
    return all;
  }

  public static NameSelection in(Query query) {
    return new NameSelection(
        query.single(PARAMETER).orElseThrow(),
        query.all(TARGET).stream()
            .flatMap(name -> StoredType.named(name).stream())
            .collect(Collectors.toSet()),
        query
            .single(AMONG)
            .filter(ids -> !ids.isEmpty())
            .map(ids -> List.of(ids.split(",", -1)))
            .orElse(List.of()),
        query.single(REACH).map(Reach::valueOf).orElse(Reach.DISTINCT));
  }

  public static Query removedFrom(Query query) {
    return query.without(Set.of(PARAMETER, TARGET, AMONG, REACH));
  }
}
