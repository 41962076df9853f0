package dev.kindred.fhir.definitions;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One element of a StructureDefinition's snapshot.
 *
 * @param name the last step of the path, without {@code [x]}
 * @param max {@link Integer#MAX_VALUE} for no limit
 * @param requiredValueSet the value set of a required binding, without its version
 */
public record Element(
    String path,
    String name,
    int min,
    int max,
    List<ElementType> types,
    @Nullable String requiredValueSet,
    List<Constraint> constraints,
    boolean isSummary,
    boolean isModifier,
    Representation representation,
    String shortText) {

  /** How the element is written in XML. */
  public enum Representation {
    ELEMENT,
    ATTRIBUTE,
    XHTML,
    /** Only the content of DSTU1's Binary. */
    TEXT
  }

  public boolean isChoice() {
    return path.endsWith("[x]");
  }

  public boolean repeats() {
    return max > 1;
  }
}
