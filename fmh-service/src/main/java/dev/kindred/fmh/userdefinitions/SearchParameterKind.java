package dev.kindred.fmh.userdefinitions;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.api.search.ExpressionRelease;
import dev.kindred.api.userdefinitions.DefinitionLibrary;
import dev.kindred.api.userdefinitions.DefinitionSearch;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.api.userdefinitions.SubmittedDefinition;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.release.Conversion;
import dev.kindred.http.Offload;
import dev.kindred.store.userdefinitions.DefinitionStore;
import dev.kindred.store.userdefinitions.UserDefinition;
import dev.kindred.store.userdefinitions.catalog.CatalogGeneration;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** SearchParameters. They are stored as R5, whichever release a user writes them in. */
@Singleton
class SearchParameterKind implements DefinitionKind {
  private static final String TYPE = "SearchParameter";
  private static final int MAX_BYTES = 64 << 10;

  private final DefinitionStore store;
  private final BuiltInParameterCache builtIn;

  SearchParameterKind(DefinitionStore store, BuiltInParameterCache builtIn) {
    this.store = store;
    this.builtIn = builtIn;
  }

  @Override
  public SubmittedDefinition read(FhirRequest request, CatalogGeneration generation) {
    if (request.body().length > MAX_BYTES) {
      throw Refusal.of(
          413, IssueType.TOO_LONG, "A SearchParameter has at most " + MAX_BYTES + " bytes");
    }
    Release release = request.release();
    ObjectNode posted = RequestBody.resource(request, TYPE);
    ParameterRules.requireValid(posted, release, generation.enforcement());
    ObjectNode r5 =
        release == Release.R5
            ? posted
            : ExpressionRelease.mark(Conversion.convert(posted, release, Release.R5), release);
    return new SubmittedDefinition(r5, Release.R5, List.of());
  }

  @Override
  public DefinitionLibrary library(CatalogGeneration generation) {
    return DefinitionLibrary.of(builtIns()).with(generation.cache().searchParameters());
  }

  private List<ListedDefinition> builtIns() {
    return builtIn.parameters().all().stream()
        .map(one -> ListedDefinition.of(one, Release.R5))
        .toList();
  }

  @Override
  public Optional<ListedDefinition> unlisted(FhirRequest request) {
    return Optional.empty();
  }

  @Override
  public List<ListedDefinition> unlisted(FhirRequest request, Query query) {
    return List.of();
  }

  @Override
  public ObjectNode shown(ListedDefinition definition, Release release) {
    return release == Release.R5
        ? definition.resource()
        : Conversion.convert(
            ExpressionRelease.unmark(definition.resource(), release), Release.R5, release);
  }

  @Override
  public Optional<ListedDefinition> restated(String id, SubmittedDefinition submitted) {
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
    return own.map(one -> ListedDefinition.of(one, Release.R5));
  }

  @Override
  public List<ListedDefinition> standIns(DefinitionSearch condition) {
    return builtIns().stream().filter(one -> condition.matches(one.heading())).toList();
  }

  @Override
  public Uni<Void> requireStorable(DefinitionEdit edit, SubmittedDefinition submitted) {
    return withOthers(
        edit,
        others ->
            builtIn.rules().requireStorable(submitted.resource(), edit.live().isEmpty(), others));
  }

  @Override
  public Uni<Void> requireDeletable(DefinitionEdit edit) {
    return withOthers(edit, others -> builtIn.rules().requireDeletable(others));
  }

  private Uni<Void> withOthers(DefinitionEdit edit, Consumer<List<ObjectNode>> check) {
    return store
        .live(TYPE)
        .call(
            all ->
                Offload.always(
                    () -> {
                      check.accept(treesExcept(edit.id(), all));
                      return all;
                    }))
        .replaceWithVoid();
  }

  private static List<ObjectNode> treesExcept(String id, List<UserDefinition> all) {
    return all.stream().filter(one -> !one.id().equals(id)).map(UserDefinition::tree).toList();
  }
}
