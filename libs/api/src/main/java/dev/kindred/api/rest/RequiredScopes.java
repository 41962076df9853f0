package dev.kindred.api.rest;

import dev.kindred.api.access.Permission;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.access.ScopeLevel;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What an {@link Interaction} needs of a token. Permissions are in the letters of SMART v2. */
@FunctionalInterface
interface RequiredScopes {
  RequiredScopes NO_TOKEN = (route, headers) -> List.of();

  RequiredScopes ANY_SCOPE = (route, headers) -> List.of(RequiredScope.ANY_SCOPE);

  /** A request across types needs little, as it reaches the services type by type. */
  RequiredScopes ANY_SEARCH = (route, headers) -> each(null, "s", ScopeLevel.PATIENT);

  List<RequiredScope> of(Route route, Map<String, String> headers);

  /** On the path's type. Without letters, any permission will do. */
  static RequiredScopes ofType(String letters) {
    return (route, headers) -> onType(route, letters);
  }

  static RequiredScopes ofRecords(StoredType type, String letters) {
    return (route, headers) -> each(type.fhirName(), letters, ScopeLevel.PATIENT);
  }

  static RequiredScopes ofAllRecords(String letters) {
    return (route, headers) -> onAllRecords(letters, ScopeLevel.SYSTEM);
  }

  static RequiredScopes ofAudit(String letters) {
    return (route, headers) -> each("AuditEvent", letters, ScopeLevel.PATIENT);
  }

  static RequiredScopes ofSubscription(String letters) {
    return (route, headers) -> each("Subscription", letters, ScopeLevel.PATIENT);
  }

  static RequiredScopes ofDefinition(String letters) {
    return (route, headers) -> each(route.definitionType().fhirName(), letters, ScopeLevel.SYSTEM);
  }

  static List<RequiredScope> toCreate(Route route, Map<String, String> headers) {
    return onType(route, headers.containsKey("If-None-Exist") ? "cs" : "c");
  }

  static List<RequiredScope> toErase(Route route, Map<String, String> headers) {
    return route.type() == StoredType.PATIENT
        ? onAllRecords("d", ScopeLevel.SYSTEM)
        : each(route.type().fhirName(), "d", ScopeLevel.SYSTEM);
  }

  static List<RequiredScope> toMerge(Route route, Map<String, String> headers) {
    return onAllRecords("rus", ScopeLevel.USER);
  }

  private static List<RequiredScope> onType(Route route, String letters) {
    return route.isFamilyHistory()
        ? letters
            .chars()
            .mapToObj(Permission::ofLetter)
            .flatMap(permission -> RequiredScope.onFamilyHistory(permission).stream())
            .toList()
        : each(route.type().fhirName(), letters, ScopeLevel.PATIENT);
  }

  private static List<RequiredScope> onAllRecords(String letters, ScopeLevel least) {
    return StoredType.names().stream()
        .flatMap(type -> each(type, letters, least).stream())
        .toList();
  }

  private static List<RequiredScope> each(@Nullable String type, String letters, ScopeLevel least) {
    if (letters.isEmpty()) {
      return List.of(new RequiredScope(type, null, least));
    }
    List<RequiredScope> scopes = new ArrayList<>(letters.length());
    for (int i = 0; i < letters.length(); i++) {
      scopes.add(new RequiredScope(type, Permission.ofLetter(letters.charAt(i)), least));
    }
    return scopes;
  }
}
