package dev.kindred.fhir.access;

import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.StoredType;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a token must grant for a request.
 *
 * @param type null if any type that Kindred serves will do
 * @param permission null if any will do
 * @param least the narrowest level of scope that will do
 */
public record Need(@Nullable String type, @Nullable Permission permission, Level least) {
  /** For a request that shows no record, or whose parts are each decided on their own. */
  public static final Need ANY_SCOPE = new Need(null, null, Level.PATIENT);

  public static Need of(StoredType type, Permission permission) {
    return new Need(type.fhirName(), permission, Level.PATIENT);
  }

  public Need atLeast(Level level) {
    return new Need(type, permission, level);
  }

  boolean isMetBy(Scope scope) {
    return scope.level().compareTo(least) >= 0
        && (permission == null || scope.permissions().contains(permission))
        && (type == null
            ? Stream.concat(StoredType.names().stream(), DefinitionType.names().stream())
                .anyMatch(scope::covers)
            : scope.covers(type));
  }

  /** The narrowest scope that would meet it. */
  String example(Level level) {
    return (level.compareTo(least) > 0 ? level : least).code()
        + "/"
        + (type == null ? Scope.ALL_TYPES : type)
        + "."
        + (permission == null ? Permission.READ : permission).letter();
  }
}
