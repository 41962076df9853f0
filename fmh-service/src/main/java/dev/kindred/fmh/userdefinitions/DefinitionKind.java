package dev.kindred.fmh.userdefinitions;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Query;
import dev.kindred.api.userdefinitions.DefinitionLibrary;
import dev.kindred.api.userdefinitions.DefinitionSearch;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.api.userdefinitions.SubmittedDefinition;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.store.userdefinitions.catalog.CatalogGeneration;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;

/** What sets SearchParameters apart from the definitions that validation reads. */
interface DefinitionKind {
  /** Parses and checks the body. Slow. */
  SubmittedDefinition read(FhirRequest request, CatalogGeneration generation);

  /** Users' definitions over those that the server brings along. Slow at first. */
  DefinitionLibrary library(CatalogGeneration generation);

  /** A definition that no library lists, but that its id finds. */
  Optional<ListedDefinition> unlisted(FhirRequest request);

  /** Those that no library lists, but that a search finds. */
  List<ListedDefinition> unlisted(FhirRequest request, Query query);

  /** The whole resource for a reader of a release. Slow. */
  ObjectNode shown(ListedDefinition definition, Release release);

  /** The built-in definition that stays in place of an update. Refuses one that would change it. */
  Optional<ListedDefinition> restated(String id, SubmittedDefinition submitted);

  /** The built-in matches that make a conditional create needless. */
  List<ListedDefinition> standIns(DefinitionSearch condition);

  Uni<Void> requireStorable(DefinitionEdit edit, SubmittedDefinition submitted);

  Uni<Void> requireDeletable(DefinitionEdit edit);
}
