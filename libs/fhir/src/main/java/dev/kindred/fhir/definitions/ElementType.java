package dev.kindred.fhir.definitions;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One of the types that an element may have.
 *
 * @param profile the URL of a profile on the type, such as SimpleQuantity
 * @param targets the resource types that a reference may point at; empty for any
 */
public record ElementType(String code, @Nullable String profile, List<String> targets) {
  /** FHIR names primitive types, and only those, in lower case. */
  public boolean isPrimitive() {
    return Character.isLowerCase(code.charAt(0));
  }
}
