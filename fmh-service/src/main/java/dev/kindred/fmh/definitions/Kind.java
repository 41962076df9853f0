package dev.kindred.fmh.definitions;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.custom.DefinitionSearch;
import dev.kindred.fhir.custom.Library;
import dev.kindred.fhir.custom.Listed;
import dev.kindred.fhir.custom.Submitted;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.rest.FhirRequest;
import dev.kindred.fhir.rest.Query;
import dev.kindred.store.catalog.Generation;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;

/** What sets SearchParameters apart from the definitions that validation reads. */
interface Kind {
  /** Parses and checks the body. Slow. */
  Submitted read(FhirRequest request, Generation generation);

  /** Users' definitions over those that the server brings along. Slow at first. */
  Library library(Generation generation);

  /** A definition that no library lists, but that its id finds. */
  Optional<Listed> unlisted(FhirRequest request);

  /** Those that no library lists, but that a search finds. */
  List<Listed> unlisted(FhirRequest request, Query query);

  /** The whole resource for a reader of a release. Slow. */
  ObjectNode shown(Listed definition, Release release);

  /** The built-in definition that stays in place of an update. Refuses one that would change it. */
  Optional<Listed> restated(String id, Submitted submitted);

  /** The built-in matches that make a conditional create needless. */
  List<Listed> standIns(DefinitionSearch condition);

  Uni<Void> requireStorable(Edit edit, Submitted submitted);

  Uni<Void> requireDeletable(Edit edit);
}
