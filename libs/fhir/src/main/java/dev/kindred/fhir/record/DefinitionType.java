package dev.kindred.fhir.record;

import dev.kindred.fhir.definitions.Release;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The resource types that say how records are searched and checked, and that users can add to. */
public enum DefinitionType {
  SEARCH_PARAMETER("SearchParameter"),
  STRUCTURE_DEFINITION("StructureDefinition"),
  VALUE_SET("ValueSet"),
  CODE_SYSTEM("CodeSystem");

  private final String fhirName;

  DefinitionType(String fhirName) {
    this.fhirName = fhirName;
  }

  public static Optional<DefinitionType> named(String fhirName) {
    return Stream.of(values()).filter(type -> type.fhirName.equals(fhirName)).findFirst();
  }

  public static List<String> names() {
    return Stream.of(values()).map(DefinitionType::fhirName).toList();
  }

  /** Whether validation reads resources of this type: all but SearchParameter. */
  public static boolean isConformance(String fhirName) {
    return named(fhirName).filter(type -> type != SEARCH_PARAMETER).isPresent();
  }

  /** Before R4 these types had other elements. */
  public static boolean areServedIn(Release release) {
    return !release.isOlderThan(Release.R4);
  }

  public String fhirName() {
    return fhirName;
  }
}
