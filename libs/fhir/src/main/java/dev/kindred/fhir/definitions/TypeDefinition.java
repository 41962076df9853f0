package dev.kindred.fhir.definitions;

import org.jspecify.annotations.Nullable;

/**
 * A row of a release's type table.
 *
 * @param parent the type that this one specialises; null for {@code Base}
 */
public record TypeDefinition(String name, Kind kind, boolean isAbstract, @Nullable String parent) {
  /** FHIR valueset-structure-definition-kind, without logical models. */
  public enum Kind {
    PRIMITIVE_TYPE,
    COMPLEX_TYPE,
    RESOURCE
  }
}
