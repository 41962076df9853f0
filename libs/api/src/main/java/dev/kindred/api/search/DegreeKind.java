package dev.kindred.api.search;

import static java.util.Objects.requireNonNull;

import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.terminology.GeneticDegree;
import dev.kindred.fhir.terminology.Terminology;
import java.math.BigDecimal;
import java.util.Set;
import java.util.stream.Collectors;

/** The number parameter whose value is the {@link GeneticDegree} of a record's relationship. */
final class DegreeKind extends NumberKind {
  /** The parameter that has this special processing. */
  static final String URL = "https://kindred.example/fhir/SearchParameter/genetic-degree";

  private final GeneticDegree degrees;

  DegreeKind(Terminology terminology) {
    degrees = new GeneticDegree(terminology);
  }

  @Override
  public void index(TypedValue element, Sink sink) {
    // A RelatedPerson has several relationships, which count together; the first stands for all.
    if (element.index() > 0) {
      return;
    }
    Set<String> codes =
        requireNonNull(element.parent()).children("relationship").stream()
            .flatMap(concept -> concept.json().path("coding").valueStream())
            .filter(coding -> coding.path("system").asText().equals(Terminology.ROLE_CODE))
            .map(coding -> coding.path("code").asText())
            .collect(Collectors.toSet());
    degrees
        .of(codes)
        .ifPresent(
            degree -> sink.value(range(BigDecimal.valueOf(degree), BigDecimal.valueOf(degree))));
  }
}
