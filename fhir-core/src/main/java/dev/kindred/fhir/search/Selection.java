package dev.kindred.fhir.search;

import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.rest.Query;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What the gateway asks of the matches of a search to follow a chain or an include: their own
 * names, or the local records that one of their reference parameters points at.
 *
 * @param parameter the reference parameter, or {@link #SELF}
 * @param targets the types to report
 */
public record Selection(String parameter, Set<StoredType> targets) {
  public static final String SELF = "_id";

  /** The most names that a step of a chain may have; one more is reported, to show the excess. */
  public static final int MOST_NAMES = 10_000;

  private static final String PARAMETER = "_select";
  private static final String TARGET = "_select-target";

  public Query addedTo(Query query) {
    Query all = query.with(PARAMETER, parameter);
    for (StoredType target : targets) {
      all = all.with(TARGET, target.fhirName());
    }
    return all;
  }

  public static Selection in(Query query) {
    return new Selection(
        query.single(PARAMETER).orElseThrow(),
        query.all(TARGET).stream()
            .flatMap(name -> StoredType.named(name).stream())
            .collect(Collectors.toSet()));
  }

  public static Query removedFrom(Query query) {
    return query.without(Set.of(PARAMETER, TARGET));
  }
}
