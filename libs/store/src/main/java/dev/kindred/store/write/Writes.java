package dev.kindred.store.write;

import static java.util.Objects.requireNonNull;

import dev.kindred.api.bundle.ConditionalReference;
import dev.kindred.api.bundle.EntryRequest;
import dev.kindred.api.rest.ConditionalSearch;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.HttpConditions;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Query;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.api.search.SearchNames;
import dev.kindred.fhir.record.IdSource;
import dev.kindred.http.BoundedConversion;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.CaregiverRelationships;
import dev.kindred.store.idempotency.KeptReplies;
import dev.kindred.store.records.RecordName;
import dev.kindred.store.records.RecordWriter;
import dev.kindred.store.records.Version;
import dev.kindred.store.rest.Call;
import dev.kindred.store.sql.Session;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The create, update, patch and delete interactions, plain or conditional (FHIR http.html). A write
 * that comes alone is a list of one, so that it and a transaction's entries behave alike.
 */
@Singleton
public class Writes implements InteractionHandlers<Call> {
  private final RecordIntake intake;
  private final Catalogs catalogs;
  private final IdSource ids;
  private final KeptReplies kept;
  private final CaregiverRelationships ties;

  Writes(
      RecordIntake intake,
      Catalogs catalogs,
      IdSource ids,
      KeptReplies kept,
      CaregiverRelationships ties) {
    this.ties = ties;
    this.kept = kept;
    this.intake = intake;
    this.catalogs = catalogs;
    this.ids = ids;
  }

  @Override
  public Map<Interaction, Function<Call, Uni<FhirReply>>> handlers() {
    return InteractionHandlers.allOf(
        this::answer,
        Interaction.CREATE,
        Interaction.UPDATE,
        Interaction.PATCH,
        Interaction.DELETE,
        Interaction.CONDITIONAL_UPDATE,
        Interaction.CONDITIONAL_PATCH,
        Interaction.CONDITIONAL_DELETE);
  }

  private Uni<FhirReply> answer(Call call) {
    FhirRequest request = call.request();
    Interaction interaction = call.route().interaction();
    ConditionalSearch.requireFitting(request);
    EntryRequest entry =
        new EntryRequest(
            EntryRequest.ALONE, null, request, interaction.isOnInstance() ? "" : ids.next());
    Function<Session, Uni<FhirReply>> work =
        session ->
            apply(
                    new Call(request, call.caller(), session),
                    List.of(entry),
                    List.of(),
                    new HashMap<>())
                .map(replies -> requireNonNull(replies.get(EntryRequest.ALONE)));
    // A write that need not look first is one statement, which is a transaction in itself.
    boolean looksFirst =
        interaction == Interaction.PATCH
            || ConditionalSearch.of(request).isPresent()
            || HttpConditions.of(request).asPrecondition().isEmpty()
            || LinkAuthority.isLimited(request);
    return catalogs.withCurrent(
        catalog ->
            kept.once(
                request,
                call.caller().trail(),
                session -> looksFirst ? session.transaction(work) : work.apply(session)));
  }

  /**
   * Applies the writes, and returns the reply to each by its place in the Bundle.
   *
   * @param links the targets that are known; those of the entries and references are added
   */
  Uni<Map<Integer, FhirReply>> apply(
      Call call,
      List<EntryRequest> entries,
      List<ConditionalReference> references,
      Map<String, String> links) {
    SearchCatalog known = catalogs.current();
    boolean builtIn =
        entries.stream()
                .allMatch(entry -> entry.placing(() -> usesOnlyBuiltIn(known, entry.request())))
            && references.stream()
                .allMatch(
                    each ->
                        known.isBuiltIn(
                            each.type(), SearchNames.used(each.search()), each.search()));
    return builtIn
        ? apply(call, known, entries, references, links)
        : catalogs
            .held(call.session())
            .chain(held -> Catalogs.prepare(held, searches(entries, references)))
            .chain(held -> apply(call, held, entries, references, links));
  }

  private static List<Query> searches(
      List<EntryRequest> entries, List<ConditionalReference> references) {
    return Stream.concat(
            entries.stream()
                .flatMap(
                    entry -> entry.placing(() -> ConditionalSearch.of(entry.request())).stream()),
            references.stream().map(ConditionalReference::search))
        .toList();
  }

  private static boolean usesOnlyBuiltIn(SearchCatalog catalog, FhirRequest request) {
    return ConditionalSearch.of(request)
        .map(search -> catalog.isBuiltIn(request.route().type(), SearchNames.used(search), search))
        .orElse(true);
  }

  private Uni<Map<Integer, FhirReply>> apply(
      Call call,
      SearchCatalog catalog,
      List<EntryRequest> entries,
      List<ConditionalReference> references,
      Map<String, String> links) {
    Session session = call.session();
    Caller caller = call.caller();
    WriteTargets targets = new WriteTargets(session, caller, catalog, links);
    return targets
        .resolve(entries)
        .call(() -> LinkAuthority.declare(call, entries))
        .call(steps -> new ConditionalReferences(call, catalog, links).resolve(references, steps))
        .chain(
            steps ->
                ReplacedVersions.whereNeeded(
                        call,
                        replaced ->
                            BoundedConversion.ofRequest(
                                call.request(),
                                WriteContents.bytes(steps) + replaced.bytes(),
                                () -> WriteContents.checked(steps, links, intake, replaced)))
                    .call(accepted -> RedactedUpdates.refuse(session, caller, accepted))
                    .chain(
                        accepted ->
                            ties.guarded(caller, steps.stream().map(WriteStep::type).toList())
                                .chain(
                                    writer ->
                                        store(
                                            new Call(call.request(), writer, session),
                                            targets,
                                            steps,
                                            accepted))));
  }

  private static Uni<Map<Integer, FhirReply>> store(
      Call call,
      WriteTargets targets,
      List<WriteStep> steps,
      Map<WriteStep, RecordIntake.Accepted> accepted) {
    return RecordWriter.write(
            call.session(),
            call.caller(),
            accepted.values().stream().map(RecordIntake.Accepted::write).toList())
        .call(
            () ->
                DuplicateCreateCheck.refuse(
                    call.session(), call.caller(), steps, targets.unmatched()))
        .chain(
            versions ->
                BoundedConversion.afterWrite(
                    call.request(),
                    WriteContents.bytes(steps),
                    () -> replies(steps, accepted, versions)));
  }

  private static Map<Integer, FhirReply> replies(
      List<WriteStep> steps,
      Map<WriteStep, RecordIntake.Accepted> accepted,
      List<Optional<Version>> versions) {
    Map<Integer, FhirReply> replies = new HashMap<>();
    Map<RecordName, Version> written = new HashMap<>();
    Iterator<Optional<Version>> inOrder = versions.iterator();
    accepted.forEach(
        (step, content) -> {
          Optional<Version> version = inOrder.next();
          version.ifPresent(stored -> written.put(step.name(), stored));
          FhirRequest request = step.entry().request();
          replies.put(
              step.entry().index(),
              step.effect() == WriteStep.Effect.DELETE
                  ? WriteReply.deleted(request, version)
                  : WriteReply.stored(request, version.orElseThrow(), content.warnings()));
        });
    for (WriteStep step : steps) {
      if (step.effect() == WriteStep.Effect.NOTHING) {
        replies.put(
            step.entry().index(), WriteReply.deleted(step.entry().request(), Optional.empty()));
      } else if (step.effect() == WriteStep.Effect.KEEP) {
        Version found = requireNonNull(written.getOrDefault(step.name(), step.current()));
        replies.put(
            step.entry().index(),
            step.entry().placing(() -> WriteReply.found(step.entry().request(), found.live())));
      }
    }
    return replies;
  }
}
