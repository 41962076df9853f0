package dev.kindred.fmh.userdefinitions;

import dev.kindred.api.subset.Subsetted;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.profile.DefinitionRegistry;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * HL7's definitions, which have no index: each is found by its URL or its id alone. They ship
 * without their prose, and are tagged so.
 */
public final class Hl7Definitions {
  private static final List<String> BASES =
      List.of("http://hl7.org/fhir/", "http://terminology.hl7.org/");

  private Hl7Definitions() {}

  public static Optional<ListedDefinition> withUrl(String type, String canonical, Release release) {
    return DefinitionRegistry.hl7()
        .find(type, canonical, release)
        .map(
            found ->
                ListedDefinition.of(Subsetted.tagged(found.json().deepCopy(), release), release));
  }

  public static Optional<ListedDefinition> withId(String type, String id, Release release) {
    return BASES.stream()
        .flatMap(base -> Stream.of(base + type + "/" + id, base + id))
        .flatMap(url -> withUrl(type, url, release).stream())
        .filter(found -> found.id().equals(id))
        .findFirst();
  }
}
