package dev.kindred.fhir.custom;

import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.profile.Canon;
import dev.kindred.fhir.subset.Subsetted;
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

  public static Optional<Listed> withUrl(String type, String canonical, Release release) {
    return Canon.hl7()
        .find(type, canonical, release)
        .map(found -> Listed.of(Subsetted.tagged(found.json().deepCopy(), release), release));
  }

  public static Optional<Listed> withId(String type, String id, Release release) {
    return BASES.stream()
        .flatMap(base -> Stream.of(base + type + "/" + id, base + id))
        .flatMap(url -> withUrl(type, url, release).stream())
        .filter(found -> found.id().equals(id))
        .findFirst();
  }
}
