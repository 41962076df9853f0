package dev.kindred.fmh.definitions;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.custom.ConformanceForm;
import dev.kindred.fhir.custom.DefinitionSearch;
import dev.kindred.fhir.custom.Heading;
import dev.kindred.fhir.custom.Hl7Definitions;
import dev.kindred.fhir.custom.Library;
import dev.kindred.fhir.custom.Listed;
import dev.kindred.fhir.custom.ReleaseView;
import dev.kindred.fhir.custom.Submitted;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.rest.FhirRequest;
import dev.kindred.fhir.rest.Query;
import dev.kindred.fhir.subset.Subsetted;
import dev.kindred.store.catalog.Generation;
import dev.kindred.store.definition.Filed;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * StructureDefinitions, ValueSets and CodeSystems. Each is stored as it was sent, and may take the
 * place of one that is built in or comes from a package.
 */
@Singleton
class ConformanceKind implements Kind {
  private static final int MOST_DEFINITIONS = 5000;
  private static final long MOST_BYTES = 16 << 20;

  @Override
  public Submitted read(FhirRequest request, Generation generation) {
    return ConformanceForm.read(
        request, request.route().definitionType(), library(generation).canon());
  }

  @Override
  public Library library(Generation generation) {
    return generation.enforcement().library();
  }

  @Override
  public Optional<Listed> unlisted(FhirRequest request) {
    return Hl7Definitions.withId(
        request.route().definitionType().fhirName(), request.route().id(), request.replyRelease());
  }

  @Override
  public List<Listed> unlisted(FhirRequest request, Query query) {
    String type = request.route().definitionType().fhirName();
    return query.all("url").stream()
        .flatMap(urls -> Stream.of(urls.split(",", -1)))
        .distinct()
        .flatMap(url -> Hl7Definitions.withUrl(type, url, request.replyRelease()).stream())
        .toList();
  }

  @Override
  public ObjectNode shown(Listed definition, Release release) {
    ObjectNode resource = definition.resource();
    return definition.release() == release ? resource : ReleaseView.of(resource, release);
  }

  @Override
  public Optional<Listed> restated(String id, Submitted submitted) {
    return Optional.empty();
  }

  @Override
  public List<Listed> standIns(DefinitionSearch condition) {
    return List.of();
  }

  @Override
  public Uni<Void> requireStorable(Edit edit, Submitted submitted) {
    if (edit.live().isPresent() && Subsetted.isOn(submitted.resource())) {
      throw new Refusal(
          422,
          List.of(
              Issue.error(
                  IssueType.BUSINESS_RULE,
                  edit.type().fhirName() + ".meta.tag",
                  "found the tag SUBSETTED, so storing this would erase the rest; allowed: a whole"
                      + " definition. Read it without _summary and _elements, at the base of "
                      + edit.live().get().listed().release().displayName())));
    }
    List<Filed> others = edit.others();
    String canonical = Heading.canonical(submitted.resource());
    for (Filed other : others) {
      if (other.type().equals(edit.type().fhirName())
          && Heading.canonical(other.heading()).equals(canonical)
          && (other.release() == submitted.release()
              || edit.type() != DefinitionType.STRUCTURE_DEFINITION)) {
        throw new Refusal(
            409,
            List.of(
                Issue.error(
                    IssueType.DUPLICATE,
                    other.type() + ".url",
                    "%s is taken by %s; update that one, or give this one another version"
                        .formatted(Issue.quote(canonical), Heading.reference(other.heading())))));
      }
    }
    if (others.size() >= MOST_DEFINITIONS
        || others.stream().mapToLong(Filed::bytes).sum() > MOST_BYTES) {
      throw Refusal.of(
          422,
          IssueType.TOO_COSTLY,
          "The limit of %s definitions or %s MiB, compressed, is reached; delete some, or load them as a package"
              .formatted(MOST_DEFINITIONS, MOST_BYTES >> 20));
    }
    return Uni.createFrom().voidItem();
  }

  /** What depends on it is then reported as not checked, just as before it was loaded. */
  @Override
  public Uni<Void> requireDeletable(Edit edit) {
    return Uni.createFrom().voidItem();
  }
}
