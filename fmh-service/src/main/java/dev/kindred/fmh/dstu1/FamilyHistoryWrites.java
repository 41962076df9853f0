package dev.kindred.fmh.dstu1;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.access.Permission;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.HttpConditions;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Precondition;
import dev.kindred.api.rest.Preferences;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.api.rest.TargetState;
import dev.kindred.api.rest.WrongBase;
import dev.kindred.api.search.Search;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.api.subset.Subsetted;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.dstu1.FamilyHistoryHead;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.OperationOutcome;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.record.IdSource;
import dev.kindred.fhir.record.ReadStamp;
import dev.kindred.fhir.record.SecurityLabel;
import dev.kindred.fhir.record.StoredBody;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.BoundedConversion;
import dev.kindred.http.Concurrently;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.Callers;
import dev.kindred.store.idempotency.KeptReplies;
import dev.kindred.store.records.RecordFinder;
import dev.kindred.store.records.RecordWriter;
import dev.kindred.store.records.Version;
import dev.kindred.store.records.Write;
import dev.kindred.store.rest.Call;
import dev.kindred.store.rest.Dstu1Handlers;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import dev.kindred.store.write.RecordIntake;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Creates or replaces a FamilyHistory: its List and all its members, in one transaction. */
@Singleton
class FamilyHistoryWrites implements Dstu1Handlers {
  private static final StoredType MEMBER = StoredType.FAMILY_MEMBER_HISTORY;

  private final RecordIntake intake;
  private final Catalogs catalogs;
  private final IdSource ids;
  private final Callers callers;
  private final KeptReplies kept;

  /** The List's write comes first. */
  private record Plan(List<Write> writes, @Nullable ReadStamp readFrom) {}

  FamilyHistoryWrites(
      RecordIntake intake, Catalogs catalogs, IdSource ids, Callers callers, KeptReplies kept) {
    this.kept = kept;
    this.intake = intake;
    this.catalogs = catalogs;
    this.ids = ids;
    this.callers = callers;
  }

  @Override
  public Map<Interaction, Function<Call, Uni<FhirReply>>> handlers() {
    return InteractionHandlers.allOf(this::answer, Interaction.CREATE, Interaction.UPDATE);
  }

  Uni<FhirReply> answer(Call call) {
    FhirRequest request = call.request();
    request.requireOnlyParameters(Set.of());
    if (request.header("If-None-Exist").isPresent()) {
      throw Refusal.ofParameter(
          IssueType.NOT_SUPPORTED,
          "If-None-Exist",
          "FamilyHistory has no conditional create; PUT it under an id of your own, with If-None-Match: *");
    }
    String id = isUpdate(request) ? call.route().id() : ids.next();
    return catalogs.withCurrent(
        catalog ->
            kept.once(
                request,
                call.caller().trail(),
                any ->
                    any.transaction(
                        session -> write(new Call(request, call.caller(), session), catalog, id))));
  }

  private Uni<FhirReply> write(Call call, SearchCatalog catalog, String id) {
    FhirRequest request = call.request();
    FamilyHistoryLoader loader = new FamilyHistoryLoader(call, catalog.bases());
    List<Issue> warnings = new ArrayList<>();
    return (isUpdate(request)
            ? FamilyHistoryLock.current(call, loader)
            : Uni.createFrom().item(Optional.<StoredFamilyHistory>empty()))
        .chain(
            current ->
                BoundedConversion.ofRequest(
                        request,
                        request.body().length + current.map(StoredFamilyHistory::size).orElse(0L),
                        () -> plan(request, id, current.orElse(null), warnings))
                    .call(plan -> StaleCopies.refuse(call, plan.readFrom(), current.orElse(null)))
                    .chain(plan -> sparingShared(call, catalog, id, plan.writes()))
                    .chain(
                        writes -> RecordWriter.write(call.session(), writer(call, writes), writes)))
        // Still within the transaction, so that a failure here leaves nothing stored.
        .chain(versions -> readBack(call, loader, versions.get(0).orElseThrow(), warnings));
  }

  private Uni<FhirReply> readBack(
      Call call, FamilyHistoryLoader loader, Version list, List<Issue> warnings) {
    return loader
        .listed(List.of(list))
        .chain(loader::load)
        .map(found -> found.stream().findFirst().orElseThrow(FamilyHistoryWrites::noHistory))
        .chain(
            family ->
                Offload.parsing(
                    family.size(), () -> reply(call, list.change().status(), family, warnings)));
  }

  /** An update also needs what it takes to create and to delete the members that it does. */
  private Caller writer(Call call, List<Write> writes) {
    FhirRequest request = call.request();
    List<RequiredScope> needs = new ArrayList<>(request.route().requiredScopes(request.headers()));
    if (writes.stream().anyMatch(write -> write.action() == Write.Action.CREATE)) {
      needs.add(RequiredScope.of(MEMBER, Permission.CREATE));
    }
    if (writes.stream().anyMatch(write -> write.action() == Write.Action.DELETE)) {
      needs.add(RequiredScope.of(MEMBER, Permission.DELETE));
    }
    return call.needing(callers, needs).caller();
  }

  private Plan plan(
      FhirRequest request, String id, @Nullable StoredFamilyHistory current, List<Issue> warnings) {
    ObjectNode sent = RequestBody.resource(request, FamilyHistoryHead.TYPE);
    if (isUpdate(request)) {
      requireId(sent, id, request.release());
      Subsetted.refuseAsUpdate(sent);
      HttpConditions.of(request)
          .require(
              FamilyHistoryHead.TYPE + "/" + id,
              current == null ? TargetState.ABSENT : current.state());
    }
    ReadStamp readFrom = isUpdate(request) ? ReadStamp.of(sent).orElse(null) : null;
    // This may be a second start, off the event loop.
    warnings.clear();
    warnings.addAll(WrongBase.validated(request, sent));
    FamilyHistoryReplacement replacement =
        FamilyHistoryReplacement.of(
            sent, current == null ? null : current.assembled(), ids::next, request.release());
    List<Write> writes = new ArrayList<>();
    Write.Action action = isUpdate(request) ? Write.Action.PUT : Write.Action.CREATE;
    Precondition listed =
        current == null ? Precondition.ABSENT : Precondition.ofVersion(current.list().version());
    writes.add(
        accepted(request, replacement, action, StoredType.LIST, id, listed, replacement.list()));
    replacement
        .added()
        .forEach(
            (memberId, member) ->
                writes.add(
                    accepted(
                        request,
                        replacement,
                        Write.Action.CREATE,
                        MEMBER,
                        memberId,
                        Precondition.NONE,
                        member)));
    replacement
        .changed()
        .forEach(
            (memberId, member) ->
                writes.add(
                    accepted(
                        request,
                        replacement,
                        Write.Action.PUT,
                        MEMBER,
                        memberId,
                        asRead(current, memberId),
                        member)));
    replacement
        .removed()
        .forEach(
            memberId -> writes.add(Write.deletion(MEMBER, memberId, asRead(current, memberId))));
    return new Plan(withInheritedLabels(writes, current), readFrom);
  }

  /**
   * A new member is as hidden as its List, and as any that goes: it may be that relative,
   * corrected.
   */
  private static List<Write> withInheritedLabels(
      List<Write> writes, @Nullable StoredFamilyHistory current) {
    List<SecurityLabel> labels =
        new ArrayList<>(
            SecurityLabel.highestIn(
                List.of(
                    JsonReader.readTrusted(
                        StoredBody.r5(requireNonNull(writes.get(0).content()).body())))));
    for (Write write : writes) {
      if (current != null
          && (write.type() == StoredType.LIST || write.action() == Write.Action.DELETE)) {
        labels.addAll(SecurityLabel.ofBits(current.labels().getOrDefault(write.reference(), 0)));
      }
    }
    List<JsonNode> codings =
        SecurityLabel.highest(labels).stream().<JsonNode>map(SecurityLabel::coding).toList();
    return writes.stream()
        .map(
            write ->
                write.type() == MEMBER && write.action() == Write.Action.CREATE
                    ? write.withLabels(codings)
                    : write)
        .toList();
  }

  private Write accepted(
      FhirRequest request,
      FamilyHistoryReplacement whole,
      Write.Action action,
      StoredType type,
      String id,
      Precondition precondition,
      ObjectNode part) {
    try {
      return intake.accept(request, action, type, id, precondition, part).write();
    } catch (Refusal refusal) {
      throw whole.placed(type, id, refusal);
    }
  }

  private static Precondition asRead(@Nullable StoredFamilyHistory current, String memberId) {
    return Precondition.ofVersion(
        requireNonNull(requireNonNull(current).members().get(memberId)).version());
  }

  /** A member that another List also names only leaves this one. */
  private static Uni<List<Write>> sparingShared(
      Call call, SearchCatalog catalog, String id, List<Write> writes) {
    return Concurrently.inTurn(
            writes.stream().filter(write -> write.action() == Write.Action.DELETE).toList(),
            deletion -> {
              Query others = Query.EMPTY.with("item", deletion.reference()).with("_id:not", id);
              return RecordFinder.count(
                      call.session(),
                      Caller.UNCONFINED,
                      Search.parse(catalog, StoredType.LIST, others, Release.R5))
                  .map(count -> count > 0 ? deletion.reference() : "");
            })
        .map(
            shared ->
                writes.stream().filter(write -> !shared.contains(write.reference())).toList());
  }

  private static void requireId(ObjectNode sent, String id, Release release) {
    JsonNode found = sent.path("id");
    if (found.isMissingNode() ? release != Release.DSTU1 : !id.equals(found.textValue())) {
      throw Refusal.ofElement(
          IssueType.INVALID,
          FamilyHistoryHead.TYPE + ".id",
          "found %s; expected the id in the URL, %s"
              .formatted(
                  found.isMissingNode() ? "none" : Issue.quote(found.asText()), Issue.quote(id)));
    }
  }

  private static FhirReply reply(
      Call call, int status, StoredFamilyHistory family, List<Issue> warnings) {
    FhirRequest request = call.request();
    FhirReply reply =
        switch (returned(call)) {
          case MINIMAL -> FhirReply.empty(status);
          case REPRESENTATION -> FhirReply.of(status, family.resource(request.release()));
          case OPERATION_OUTCOME -> {
            List<Issue> issues = new ArrayList<>(warnings);
            issues.add(
                Issue.general(
                    Severity.INFORMATION, IssueType.INFORMATIONAL, "Stored " + family.reference()));
            yield FhirReply.of(status, OperationOutcome.of(issues));
          }
        };
    return family.named(reply, request.base()).withHeader("Location", family.url(request.base()));
  }

  /**
   * An update keeps stored data that was not sent, and a caller that may only write must not see
   * it.
   */
  private static Preferences.Return returned(Call call) {
    FhirRequest request = call.request();
    boolean mayRead =
        Stream.of(StoredType.LIST, MEMBER).allMatch(request.grant()::readsWhatItUpdates);
    Preferences.Return wish = request.preferences().returned();
    return wish == Preferences.Return.REPRESENTATION && isUpdate(request) && !mayRead
        ? Preferences.Return.MINIMAL
        : wish;
  }

  private static Refusal noHistory() {
    return Refusal.ofElement(
        IssueType.BUSINESS_RULE,
        FamilyHistoryHead.TYPE + ".extension",
        "found one that gives its List another code or a second subject; allowed: a family history of one patient");
  }

  private static boolean isUpdate(FhirRequest request) {
    return request.route().interaction() == Interaction.UPDATE;
  }
}
