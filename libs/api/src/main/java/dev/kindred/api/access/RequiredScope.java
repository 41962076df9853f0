package dev.kindred.api.access;

import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.StoredType;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a token must grant for a request.
 *
 * @param type null if any type that Kindred serves will do
 * @param permission null if any will do
 * @param least the narrowest level of scope that will do
 */
public record RequiredScope(
    @Nullable String type, @Nullable Permission permission, ScopeLevel least) {
  /** For a request that shows no record, or whose parts are each decided on their own. */
  public static final RequiredScope ANY_SCOPE = new RequiredScope(null, null, ScopeLevel.PATIENT);

  public static RequiredScope of(StoredType type, Permission permission) {
    return new RequiredScope(type.fhirName(), permission, ScopeLevel.PATIENT);
  }

  public static List<RequiredScope> toSearch(Collection<StoredType> types) {
    return types.stream().map(type -> of(type, Permission.SEARCH)).toList();
  }

  /** A FamilyHistory is a List and its members, so a token must reach both. */
  public static List<RequiredScope> onFamilyHistory(Permission permission) {
    return List.of(
        of(StoredType.LIST, permission), of(StoredType.FAMILY_MEMBER_HISTORY, permission));
  }

  boolean isMetBy(SmartScope scope) {
    // What only staff or a backend may do goes by no query.
    return scope.level().compareTo(least) >= 0
        && (least == ScopeLevel.PATIENT || scope.query() == null)
        && (permission == null || scope.permissions().contains(permission))
        && (type == null
            ? Stream.concat(StoredType.names().stream(), DefinitionType.names().stream())
                .anyMatch(scope::covers)
            : scope.covers(type));
  }

  /** The narrowest scope that would meet it. */
  String example(ScopeLevel level) {
    return (level.compareTo(least) > 0 ? level : least).code()
        + "/"
        + (type == null ? SmartScope.ALL_TYPES : type)
        + "."
        + (permission == null ? Permission.READ : permission).letter();
  }
}
