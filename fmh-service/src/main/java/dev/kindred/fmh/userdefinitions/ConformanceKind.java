package dev.kindred.fmh.userdefinitions;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Query;
import dev.kindred.api.subset.Subsetted;
import dev.kindred.api.userdefinitions.ConformanceForm;
import dev.kindred.api.userdefinitions.DefinitionHeading;
import dev.kindred.api.userdefinitions.DefinitionLibrary;
import dev.kindred.api.userdefinitions.DefinitionSearch;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.api.userdefinitions.SubmittedDefinition;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.store.userdefinitions.DefinitionMetadata;
import dev.kindred.store.userdefinitions.catalog.CatalogGeneration;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;

/**
 * StructureDefinitions, ValueSets and CodeSystems. Each is stored as it was sent, and may take the
 * place of one that is built in or comes from a package.
 */
@Singleton
class ConformanceKind implements DefinitionKind {
  private static final int MAX_DEFINITIONS = 5000;
  private static final long MAX_BYTES = 16 << 20;

  @Override
  public SubmittedDefinition read(FhirRequest request, CatalogGeneration generation) {
    return ConformanceForm.read(
        request, request.route().definitionType(), library(generation).registry());
  }

  @Override
  public DefinitionLibrary library(CatalogGeneration generation) {
    return generation.enforcement().library();
  }

  @Override
  public Optional<ListedDefinition> unlisted(FhirRequest request) {
    return Hl7Definitions.withId(
        request.route().definitionType().fhirName(), request.route().id(), request.replyRelease());
  }

  @Override
  public List<ListedDefinition> unlisted(FhirRequest request, Query query) {
    String type = request.route().definitionType().fhirName();
    return query.items("url").stream()
        .distinct()
        .flatMap(url -> Hl7Definitions.withUrl(type, url, request.replyRelease()).stream())
        .toList();
  }

  @Override
  public ObjectNode shown(ListedDefinition definition, Release release) {
    ObjectNode resource = definition.resource();
    return definition.release() == release ? resource : ReleaseView.of(resource, release);
  }

  @Override
  public Optional<ListedDefinition> restated(String id, SubmittedDefinition submitted) {
    return Optional.empty();
  }

  @Override
  public List<ListedDefinition> standIns(DefinitionSearch condition) {
    return List.of();
  }

  @Override
  public Uni<Void> requireStorable(DefinitionEdit edit, SubmittedDefinition submitted) {
    if (edit.live().isPresent() && Subsetted.isOn(submitted.resource())) {
      throw Refusal.ofElement(
          422,
          IssueType.BUSINESS_RULE,
          edit.type().fhirName() + ".meta.tag",
          "found the tag SUBSETTED, so storing this would erase the rest; allowed: a whole"
              + " definition. Read it without _summary and _elements, at the base of "
              + edit.live().get().listed().release().displayName());
    }
    List<DefinitionMetadata> others = edit.others();
    String canonical = DefinitionHeading.canonical(submitted.resource());
    for (DefinitionMetadata other : others) {
      if (other.type().equals(edit.type().fhirName())
          && DefinitionHeading.canonical(other.heading()).equals(canonical)
          && (other.release() == submitted.release()
              || edit.type() != DefinitionType.STRUCTURE_DEFINITION)) {
        throw Refusal.ofElement(
            409,
            IssueType.DUPLICATE,
            other.type() + ".url",
            "%s is taken by %s; update that one, or give this one another version"
                .formatted(Issue.quote(canonical), DefinitionHeading.reference(other.heading())));
      }
    }
    if (others.size() >= MAX_DEFINITIONS
        || others.stream().mapToLong(DefinitionMetadata::bytes).sum() > MAX_BYTES) {
      throw Refusal.of(
          422,
          IssueType.TOO_COSTLY,
          "The limit of %s definitions or %s MiB, compressed, is reached; delete some, or load them as a package"
              .formatted(MAX_DEFINITIONS, MAX_BYTES >> 20));
    }
    return Uni.createFrom().voidItem();
  }

  /** What depends on it is then reported as not checked, just as before it was loaded. */
  @Override
  public Uni<Void> requireDeletable(DefinitionEdit edit) {
    return Uni.createFrom().voidItem();
  }
}
