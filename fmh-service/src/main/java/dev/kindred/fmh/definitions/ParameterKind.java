package dev.kindred.fmh.definitions;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.edge.Offload;
import dev.kindred.fhir.custom.DefinitionSearch;
import dev.kindred.fhir.custom.Library;
import dev.kindred.fhir.custom.Listed;
import dev.kindred.fhir.custom.ParameterRules;
import dev.kindred.fhir.custom.Submitted;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.release.Conversion;
import dev.kindred.fhir.rest.FhirRequest;
import dev.kindred.fhir.rest.Query;
import dev.kindred.fhir.rest.RequestBody;
import dev.kindred.fhir.search.ExpressionRelease;
import dev.kindred.store.catalog.Generation;
import dev.kindred.store.definition.Definition;
import dev.kindred.store.definition.DefinitionStore;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** SearchParameters. They are stored as R5, whichever release a user writes them in. */
@Singleton
class ParameterKind implements Kind {
  private static final String TYPE = "SearchParameter";
  private static final int MOST_BYTES = 64 << 10;

  private final DefinitionStore store;
  private final BuiltIn builtIn;

  ParameterKind(DefinitionStore store, BuiltIn builtIn) {
    this.store = store;
    this.builtIn = builtIn;
  }

  @Override
  public Submitted read(FhirRequest request, Generation generation) {
    if (request.body().length > MOST_BYTES) {
      throw Refusal.of(
          413, IssueType.TOO_LONG, "A SearchParameter has at most " + MOST_BYTES + " bytes");
    }
    Release release = request.release();
    ObjectNode posted = RequestBody.resource(request, TYPE);
    ParameterRules.requireValid(posted, release, generation.enforcement());
    ObjectNode r5 =
        release == Release.R5
            ? posted
            : ExpressionRelease.mark(Conversion.convert(posted, release, Release.R5), release);
    return new Submitted(r5, Release.R5, List.of());
  }

  @Override
  public Library library(Generation generation) {
    return Library.of(builtIns()).with(generation.holdings().searchParameters());
  }

  private List<Listed> builtIns() {
    return builtIn.parameters().all().stream().map(one -> Listed.of(one, Release.R5)).toList();
  }

  @Override
  public Optional<Listed> unlisted(FhirRequest request) {
    return Optional.empty();
  }

  @Override
  public List<Listed> unlisted(FhirRequest request, Query query) {
    return List.of();
  }

  @Override
  public ObjectNode shown(Listed definition, Release release) {
    return release == Release.R5
        ? definition.resource()
        : Conversion.convert(
            ExpressionRelease.unmark(definition.resource(), release), Release.R5, release);
  }

  @Override
  public Optional<Listed> restated(String id, Submitted submitted) {
    ObjectNode posted = submitted.resource();
    Optional<ObjectNode> own = builtIn.parameters().withId(id);
    if (own.isPresent()
        && (!own.get().path("code").equals(posted.path("code"))
            || posted.path("status").asText().equals("retired")
            || !builtIn.parameters().areRestatedBy(posted))) {
      throw Refusal.of(
              405,
              IssueType.NOT_SUPPORTED,
              TYPE + "/" + id + " is built in, and cannot be changed or deleted")
          .withHeader("Allow", "GET, HEAD");
    }
    return own.map(one -> Listed.of(one, Release.R5));
  }

  @Override
  public List<Listed> standIns(DefinitionSearch condition) {
    return builtIns().stream().filter(one -> condition.matches(one.heading())).toList();
  }

  @Override
  public Uni<Void> requireStorable(Edit edit, Submitted submitted) {
    return withOthers(
        edit,
        others ->
            builtIn.rules().requireStorable(submitted.resource(), edit.live().isEmpty(), others));
  }

  @Override
  public Uni<Void> requireDeletable(Edit edit) {
    return withOthers(edit, others -> builtIn.rules().requireDeletable(others));
  }

  private Uni<Void> withOthers(Edit edit, Consumer<List<ObjectNode>> check) {
    return store
        .live(TYPE)
        .call(
            all ->
                Offload.always(
                    () -> {
                      check.accept(
                          all.stream()
                              .filter(other -> !other.id().equals(edit.id()))
                              .map(Definition::tree)
                              .toList());
                      return all;
                    }))
        .replaceWithVoid();
  }
}
