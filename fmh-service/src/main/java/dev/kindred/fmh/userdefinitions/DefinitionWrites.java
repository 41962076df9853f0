package dev.kindred.fmh.userdefinitions;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.rest.ConditionalSearch;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.HttpConditions;
import dev.kindred.api.rest.TargetState;
import dev.kindred.api.userdefinitions.DefinitionHeading;
import dev.kindred.api.userdefinitions.DefinitionSearch;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.api.userdefinitions.SubmittedDefinition;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.IdSource;
import dev.kindred.http.Concurrently;
import dev.kindred.http.Offload;
import dev.kindred.store.audit.trail.AuditTrail;
import dev.kindred.store.idempotency.KeptReplies;
import dev.kindred.store.userdefinitions.DefinitionMetadata;
import dev.kindred.store.userdefinitions.DefinitionStore;
import dev.kindred.store.userdefinitions.UserDefinition;
import dev.kindred.store.userdefinitions.catalog.CatalogGeneration;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * Creates, updates and deletes users' definitions, plainly or on a condition. A body is compiled
 * before the lock on all definitions is taken, and compared with the others under it.
 */
record DefinitionWrites(
    FhirRequest request,
    DefinitionKind kind,
    CatalogGeneration generation,
    DefinitionStore store,
    IdSource ids,
    KeptReplies kept) {
  private static final String FOUND = "Stored nothing, as there is ";
  private static final String RESTATED = "Stored nothing, as it restates the built-in ";

  Uni<FhirReply> create() {
    request.requireOnlyParameters(Set.of());
    Optional<DefinitionSearch> condition =
        request
            .header("If-None-Exist")
            .map(
                header ->
                    DefinitionSearch.condition(type(), ConditionalSearch.ofHeader(header, name())));
    return submitted()
        .chain(
            submitted ->
                locked((editor, all) -> createUnlessFound(editor, all, condition, submitted)));
  }

  private Uni<FhirReply> createUnlessFound(
      DefinitionStore.Editor editor,
      List<DefinitionMetadata> all,
      Optional<DefinitionSearch> condition,
      SubmittedDefinition submitted) {
    Supplier<DefinitionEdit> creation =
        () -> new DefinitionEdit(editor, type(), ids.next(), Optional.empty(), all);
    return condition
        .map(search -> existing(search, all))
        .orElseGet(() -> Uni.createFrom().item(Optional.empty()))
        .chain(found -> found.isPresent() ? Uni.createFrom().item(found) : twin(submitted, all))
        .chain(
            found ->
                found.isPresent()
                    ? written(200, found.get(), FOUND, submitted.warnings())
                    : save(creation.get(), submitted));
  }

  private Uni<Optional<ListedDefinition>> existing(
      DefinitionSearch condition, List<DefinitionMetadata> all) {
    return matchingId(condition, all)
        .map(id -> store.read(name(), id).map(found -> found.map(UserDefinition::listed)))
        .orElseGet(() -> Offload.always(() -> atMostOne(kind.standIns(condition))));
  }

  /** The stored definition that says the very same, so that a create can be repeated. */
  private Uni<Optional<ListedDefinition>> twin(
      SubmittedDefinition submitted, List<DefinitionMetadata> all) {
    JsonNode heading = DefinitionHeading.of(submitted.resource()).without("id");
    List<DefinitionMetadata> alike =
        all.stream().filter(one -> heading.equals(one.heading().deepCopy().without("id"))).toList();
    return Concurrently.inTurn(alike, one -> store.read(name(), one.id()))
        .chain(stored -> Offload.always(() -> sayingSame(stored, submitted)));
  }

  private static Optional<ListedDefinition> sayingSame(
      List<Optional<UserDefinition>> stored, SubmittedDefinition submitted) {
    return stored.stream()
        .flatMap(Optional::stream)
        .map(UserDefinition::listed)
        .filter(one -> ParameterRules.saySame(one.resource(), submitted.resource()))
        .findFirst();
  }

  Uni<FhirReply> update() {
    request.requireOnlyParameters(Set.of());
    HttpConditions conditions = conditions();
    String id = request.route().id();
    return submitted()
        .invoke(submitted -> requireId(submitted, id, "the id in the URL"))
        .chain(
            submitted ->
                unlessBuiltIn(id, submitted, RESTATED, () -> put(id, conditions, submitted)));
  }

  private Uni<FhirReply> put(String id, HttpConditions conditions, SubmittedDefinition submitted) {
    return locked(
        (editor, all) -> edit(editor, id, all).chain(edit -> replace(edit, conditions, submitted)));
  }

  /** Answers with the built-in definition that the body only restates, or else writes. */
  private Uni<FhirReply> unlessBuiltIn(
      String id, SubmittedDefinition submitted, String verb, Supplier<Uni<FhirReply>> write) {
    return Offload.always(() -> kind.restated(id, submitted))
        .chain(own -> own.isPresent() ? written(200, own.get(), verb, List.of()) : write.get());
  }

  Uni<FhirReply> conditionalUpdate() {
    HttpConditions conditions = conditions();
    DefinitionSearch condition = DefinitionSearch.condition(type(), request.query());
    return submitted()
        .chain(
            submitted ->
                locked((editor, all) -> putMatch(editor, all, condition, conditions, submitted)));
  }

  private Uni<FhirReply> putMatch(
      DefinitionStore.Editor editor,
      List<DefinitionMetadata> all,
      DefinitionSearch condition,
      HttpConditions conditions,
      SubmittedDefinition submitted) {
    Optional<String> match = matchingId(condition, all);
    String own = submitted.resource().path("id").textValue();
    if (match.isPresent() && own != null) {
      requireId(submitted, match.get(), "that of the match");
    }
    String id = match.orElseGet(() -> own == null ? ids.next() : own);
    Supplier<Uni<FhirReply>> write =
        () ->
            edit(editor, id, all)
                .invoke(edit -> requireMatchedOrFree(edit, match))
                .chain(edit -> replace(edit, conditions, submitted));
    return unlessBuiltIn(id, submitted, FOUND, write);
  }

  private void requireMatchedOrFree(DefinitionEdit edit, Optional<String> match) {
    if (match.isEmpty() && edit.live().isPresent()) {
      throw Refusal.of(
          409,
          IssueType.CONFLICT,
          name() + "/" + edit.id() + " exists, but does not match the search");
    }
  }

  Uni<FhirReply> delete() {
    request.requireOnlyParameters(Set.of());
    HttpConditions conditions = conditions();
    return locked(
        (editor, all) ->
            edit(editor, request.route().id(), all)
                .chain(
                    edit ->
                        edit.live().isPresent()
                            ? remove(edit.meeting(conditions))
                            : Offload.always(() -> nothingAt(edit, conditions))));
  }

  private FhirReply nothingAt(DefinitionEdit edit, HttpConditions conditions) {
    // A user's own may have been deleted since this generation was loaded.
    if (edit.before().isEmpty()
        && kind.library(generation)
            .withId(name(), edit.id())
            .or(() -> kind.unlisted(request))
            .isPresent()) {
      throw Refusal.of(
              405,
              IssueType.NOT_SUPPORTED,
              "%s/%s is built in or comes from a package, and cannot be deleted"
                  .formatted(name(), edit.id()))
          .withHeader("Allow", "GET, HEAD");
    }
    edit.meeting(conditions);
    return nothingToDelete();
  }

  Uni<FhirReply> conditionalDelete() {
    HttpConditions conditions = conditions();
    DefinitionSearch condition = DefinitionSearch.condition(type(), request.query());
    return locked(
        (editor, all) ->
            matchingId(condition, all)
                .map(id -> edit(editor, id, all).chain(edit -> remove(edit.meeting(conditions))))
                .orElseGet(
                    () -> {
                      conditions.require(
                          "a " + name() + " that the search matches", TargetState.ABSENT);
                      return Uni.createFrom().item(nothingToDelete());
                    }));
  }

  private FhirReply nothingToDelete() {
    return DefinitionReply.deleted(request, "There was nothing to delete");
  }

  private Uni<SubmittedDefinition> submitted() {
    return Offload.parsingAside(request.body().length, () -> kind.read(request, generation));
  }

  private Uni<FhirReply> locked(
      BiFunction<DefinitionStore.Editor, List<DefinitionMetadata>, Uni<FhirReply>> work) {
    return kept.claimOf(request, AuditTrail.NONE)
        .chain(
            claim ->
                store.editing(
                    editor -> {
                      Supplier<Uni<FhirReply>> write =
                          () -> store.metadata().chain(all -> work.apply(editor, all));
                      return claim.map(own -> own.once(editor.replies(), write)).orElseGet(write);
                    }));
  }

  private Uni<DefinitionEdit> edit(
      DefinitionStore.Editor editor, String id, List<DefinitionMetadata> all) {
    return store
        .read(name(), id)
        .map(before -> new DefinitionEdit(editor, type(), id, before, all));
  }

  private Uni<FhirReply> replace(
      DefinitionEdit edit, HttpConditions conditions, SubmittedDefinition submitted) {
    return edit.replacing(conditions, submitted).chain(met -> save(met, submitted));
  }

  private Uni<FhirReply> save(DefinitionEdit edit, SubmittedDefinition submitted) {
    return kind.requireStorable(edit, submitted)
        .chain(() -> edit.store(submitted))
        .chain(
            stored ->
                written(
                    edit.live().isPresent() ? 200 : 201,
                    stored.listed(),
                    "Stored ",
                    submitted.warnings()));
  }

  private Uni<FhirReply> remove(DefinitionEdit edit) {
    return kind.requireDeletable(edit)
        .chain(() -> edit.editor().delete(edit.live().orElseThrow()))
        .map(deleted -> DefinitionReply.deleted(request, "Deleted " + deleted.reference()));
  }

  private Uni<FhirReply> written(
      int status, ListedDefinition definition, String verb, List<Issue> warnings) {
    return Offload.always(
        () ->
            DefinitionReply.written(
                request, status, kind.shown(definition, request.replyRelease()), verb, warnings));
  }

  private Optional<String> matchingId(DefinitionSearch condition, List<DefinitionMetadata> all) {
    return atMostOne(
            all.stream()
                .filter(one -> one.type().equals(name()) && condition.matches(one.heading()))
                .toList())
        .map(DefinitionMetadata::id);
  }

  private <T> Optional<T> atMostOne(List<T> matches) {
    if (matches.size() > 1) {
      throw Refusal.of(
          412,
          IssueType.MULTIPLE_MATCHES,
          "%s matches %s %ss; allowed: at most one"
              .formatted(
                  request.header("If-None-Exist").isPresent() ? "If-None-Exist" : "The search",
                  matches.size(),
                  name()));
    }
    return matches.stream().findFirst();
  }

  private HttpConditions conditions() {
    ConditionalSearch.requireFitting(request);
    return HttpConditions.of(request);
  }

  private void requireId(SubmittedDefinition submitted, String id, String which) {
    JsonNode found = submitted.resource().path("id");
    if (!id.equals(found.textValue())) {
      throw Refusal.ofElement(
          IssueType.INVALID,
          name() + ".id",
          "found %s; expected %s, %s"
              .formatted(
                  found.isMissingNode() ? "none" : Issue.quote(found.asText()),
                  which,
                  Issue.quote(id)));
    }
  }

  private DefinitionType type() {
    return request.route().definitionType();
  }

  private String name() {
    return type().fhirName();
  }
}
