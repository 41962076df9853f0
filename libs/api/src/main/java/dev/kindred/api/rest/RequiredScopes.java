package dev.kindred.api.rest;

import static dev.kindred.api.access.Permission.CREATE;
import static dev.kindred.api.access.Permission.DELETE;
import static dev.kindred.api.access.Permission.READ;
import static dev.kindred.api.access.Permission.SEARCH;
import static dev.kindred.api.access.Permission.UPDATE;

import dev.kindred.api.access.Permission;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.access.ScopeLevel;
import dev.kindred.fhir.record.StoredType;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What each route needs of a token. */
public final class RequiredScopes {
  /** An import may create, replace and delete any record. */
  public static final List<RequiredScope> IMPORT = onAllRecords(CREATE, UPDATE, DELETE);

  /** An import's report quotes from the lines that were refused. */
  public static final List<RequiredScope> IMPORT_REPORT =
      onAllRecords(CREATE, READ, UPDATE, DELETE);

  private static final List<RequiredScope> ANY_SCOPE = List.of(RequiredScope.ANY_SCOPE);

  private RequiredScopes() {}

  /**
   * Empty for a route that is open to all. A request across types needs little here, as it reaches
   * the services type by type. The switch has no default, so a new route cannot be left undecided.
   */
  public static List<RequiredScope> of(Route route, Map<String, String> headers) {
    return switch (route.interaction()) {
      case CAPABILITIES -> List.of();
      case SEARCH_SYSTEM,
          SEARCH_SYSTEM_BY_POST,
          HISTORY_SYSTEM,
          CHANGES,
          CHANGES_OF,
          SEARCH_COMPARTMENT,
          SEARCH_COMPARTMENT_BY_POST,
          EXPORT,
          EXPORT_BY_POST,
          EXPORT_PATIENTS,
          EXPORT_PATIENTS_BY_POST,
          EXPORT_STATUS,
          EXPORT_CANCEL ->
          List.of(new RequiredScope(null, SEARCH, ScopeLevel.PATIENT));
      case TRANSACTION,
          CONVERT,
          PEDIGREE_OF_BUNDLE,
          FAMILY_TREE_OF_BUNDLE,
          SEARCH_OPERATIONS,
          READ_OPERATION,
          SEARCH_DEFINITIONS,
          SEARCH_DEFINITIONS_BY_POST,
          READ_DEFINITION,
          VREAD_DEFINITION,
          VALIDATE_SYSTEM,
          VALIDATE_BUNDLE,
          VALIDATE_DEFINITION,
          VALIDATE_DEFINITION_INSTANCE,
          EXPAND,
          EXPAND_BY_POST,
          EXPAND_INSTANCE,
          EXPAND_INSTANCE_BY_POST,
          VALIDATE_CODE,
          VALIDATE_CODE_BY_POST,
          VALIDATE_CODE_INSTANCE,
          VALIDATE_CODE_INSTANCE_BY_POST ->
          ANY_SCOPE;
      case CREATE_DEFINITION -> onDefinitions(route, CREATE);
      case UPDATE_DEFINITION, CONDITIONAL_UPDATE_DEFINITION -> onDefinitions(route, UPDATE);
      case DELETE_DEFINITION, CONDITIONAL_DELETE_DEFINITION -> onDefinitions(route, DELETE);
      // It counts all patients' records.
      case DEFINITION_STATUS -> onDefinitions(route, null);
      case VALIDATE_TYPE, REDACT ->
          List.of(new RequiredScope(route.type().fhirName(), null, ScopeLevel.PATIENT));
      case IMPORT -> IMPORT;
      case ERASE ->
          route.type() == StoredType.PATIENT
              ? onAllRecords(DELETE)
              : List.of(RequiredScope.of(route.type(), DELETE).atLeast(ScopeLevel.USER));
      case ERASE_OF -> onAllRecords(DELETE);
      case SEARCH_AUDIT, SEARCH_AUDIT_BY_POST ->
          List.of(new RequiredScope("AuditEvent", SEARCH, ScopeLevel.PATIENT));
      case READ_AUDIT -> List.of(new RequiredScope("AuditEvent", READ, ScopeLevel.PATIENT));
      // The other types of a family are left out, with a warning, where the token lacks them.
      case FAMILY_HISTORY,
          FAMILY_HISTORY_BY_POST,
          FAMILY_HISTORY_OF_NAMED,
          FAMILY_HISTORY_OF_NAMED_BY_POST,
          PEDIGREE,
          PEDIGREE_OF_NAMED ->
          toSearch(List.of(StoredType.FAMILY_MEMBER_HISTORY));
      case FAMILY_TREE, FAMILY_TREE_BY_POST, FAMILY_TREE_OF_NAMED, FAMILY_TREE_OF_NAMED_BY_POST ->
          toSearch(List.of(StoredType.RELATED_PERSON));
      case IMPORT_PEDIGREE, IMPORT_PEDIGREE_OF_NAMED ->
          Stream.of(CREATE, UPDATE, SEARCH)
              .map(permission -> RequiredScope.of(StoredType.FAMILY_MEMBER_HISTORY, permission))
              .toList();
      case IMPORT_LIST, IMPORT_STATUS -> IMPORT_REPORT;
      case CREATE ->
          headers.containsKey("If-None-Exist") ? on(route, CREATE, SEARCH) : on(route, CREATE);
      case READ, VREAD, HISTORY_INSTANCE, VALIDATE_INSTANCE, VALIDATE_STORED, REDACT_STORED ->
          on(route, READ);
      case UPDATE, PATCH -> on(route, UPDATE);
      case DELETE -> on(route, DELETE);
      case CONDITIONAL_UPDATE, CONDITIONAL_PATCH -> on(route, UPDATE, SEARCH);
      case CONDITIONAL_DELETE -> on(route, DELETE, SEARCH);
      case SEARCH_TYPE,
          SEARCH_TYPE_BY_POST,
          SEARCH_COMPARTMENT_TYPE,
          SEARCH_COMPARTMENT_TYPE_BY_POST,
          HISTORY_TYPE,
          EXPORT_FILE,
          EXPORT_DELETIONS ->
          on(route, SEARCH);
    };
  }

  public static List<RequiredScope> toSearch(Collection<StoredType> types) {
    return types.stream().map(type -> RequiredScope.of(type, SEARCH)).toList();
  }

  /** A FamilyHistory is a List and its members, so a token must reach both. */
  public static List<RequiredScope> onFamilyHistory(Permission permission) {
    return List.of(
        RequiredScope.of(StoredType.LIST, permission),
        RequiredScope.of(StoredType.FAMILY_MEMBER_HISTORY, permission));
  }

  private static List<RequiredScope> on(Route route, Permission permission) {
    return route.isFamilyHistory()
        ? onFamilyHistory(permission)
        : List.of(RequiredScope.of(route.type(), permission));
  }

  private static List<RequiredScope> on(Route route, Permission one, Permission other) {
    return Stream.concat(on(route, one).stream(), on(route, other).stream()).toList();
  }

  private static List<RequiredScope> onDefinitions(Route route, @Nullable Permission permission) {
    return List.of(
        new RequiredScope(route.definitionType().fhirName(), permission, ScopeLevel.SYSTEM));
  }

  private static List<RequiredScope> onAllRecords(Permission... permissions) {
    return Arrays.stream(StoredType.values())
        .flatMap(
            type ->
                Arrays.stream(permissions)
                    .map(permission -> RequiredScope.of(type, permission).atLeast(ScopeLevel.USER)))
        .toList();
  }
}
