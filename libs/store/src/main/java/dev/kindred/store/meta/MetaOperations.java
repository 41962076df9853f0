package dev.kindred.store.meta;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.HttpConditions;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Limits;
import dev.kindred.api.rest.Precondition;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.api.rest.TargetState;
import dev.kindred.api.rest.WrongBase;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.IncomingRecord;
import dev.kindred.fhir.record.MetaSets;
import dev.kindred.fhir.record.StoredBody;
import dev.kindred.fhir.record.VersionStamp;
import dev.kindred.http.BoundedConversion;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import dev.kindred.store.access.CaregiverRelationships;
import dev.kindred.store.idempotency.KeptReplies;
import dev.kindred.store.records.RecordLocks;
import dev.kindred.store.records.RecordName;
import dev.kindred.store.records.RecordWriter;
import dev.kindred.store.records.Version;
import dev.kindred.store.records.Write;
import dev.kindred.store.rest.Call;
import dev.kindred.store.userdefinitions.catalog.CatalogGeneration;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * {@code $meta}, {@code $meta-add} and {@code $meta-delete} (FHIR resource-operations.html).
 * Against the specification, a change makes a version: feeds, exports and caches go by versions,
 * and would miss a new label.
 */
@Singleton
class MetaOperations implements InteractionHandlers<Call> {
  private final Catalogs catalogs;
  private final KeptReplies kept;
  private final CaregiverRelationships ties;

  MetaOperations(Catalogs catalogs, KeptReplies kept, CaregiverRelationships ties) {
    this.catalogs = catalogs;
    this.kept = kept;
    this.ties = ties;
  }

  @Override
  public Map<Interaction, Function<Call, Uni<FhirReply>>> handlers() {
    return Map.of(
        Interaction.META,
            call -> call.liveRecord().chain(version -> reply(call.request(), version)),
        Interaction.META_ADD, call -> change(call, MetaSets::add),
        Interaction.META_DELETE, call -> change(call, MetaSets::remove));
  }

  private Uni<FhirReply> change(Call call, BiPredicate<ObjectNode, JsonNode> edit) {
    FhirRequest request = call.request();
    return Offload.parsingAside(request.body().length, () -> posted(request))
        .chain(
            posted ->
                ties.guarded(call.caller(), List.of(call.type()))
                    .chain(
                        caller ->
                            catalogs.withCurrent(
                                catalog ->
                                    kept.once(
                                        request,
                                        caller.trail(),
                                        any ->
                                            any.transaction(
                                                session ->
                                                    apply(
                                                        new Call(request, caller, session),
                                                        meta -> edit.test(meta, posted)))))));
  }

  private Uni<FhirReply> apply(Call call, Predicate<ObjectNode> edit) {
    return RecordLocks.onRecords(
            call.session(), List.of(new RecordName(call.type(), call.route().id())))
        .chain(call::liveRecord)
        .chain(
            current ->
                Offload.parsingAside(current.size(), () -> edited(call.request(), current, edit))
                    .chain(writes -> RecordWriter.write(call.session(), call.caller(), writes))
                    .map(stored -> stored.isEmpty() ? current : stored.get(0).orElseThrow()))
        .chain(version -> reply(call.request(), version));
  }

  /**
   * No write if nothing changes. Only a new profile is checked: no other rule may keep a label off.
   */
  private List<Write> edited(FhirRequest request, Version current, Predicate<ObjectNode> edit) {
    VersionStamp stamp = current.stamp();
    HttpConditions.of(request).require(stamp.reference(), TargetState.of(stamp));
    ObjectNode record = JsonReader.readTrusted(current.resource(Release.R5));
    ObjectNode meta = record.withObjectProperty("meta");
    int profiles = meta.path("profile").size();
    if (!edit.test(meta)) {
      return List.of();
    }
    CatalogGeneration generation = catalogs.lastLoaded();
    byte[] body = StoredBody.withMeta(Objects.requireNonNull(current.body()), meta);
    if (StoredBody.r5(body).length > Limits.BODY_BYTES) {
      throw Refusal.of(
          413,
          IssueType.TOO_LONG,
          "The record would pass the limit of " + (Limits.BODY_BYTES >> 20) + " MiB");
    }
    if (meta.path("profile").size() > profiles) {
      ObjectNode shown =
          JsonReader.readTrusted(StoredBody.resource(stamp, body, request.release()));
      generation.enforcement().admit(request, shown, () -> shown, () -> {});
    }
    return List.of(
        new Write(
            Write.Action.PATCH,
            stamp.type(),
            stamp.id(),
            Precondition.ofVersion(stamp.version()),
            Write.Content.of(
                generation.catalog(), stamp.type(), stamp.id(), body, record, request.budget())));
  }

  /** The posted meta, checked and in R5. */
  private static JsonNode posted(FhirRequest request) {
    ObjectNode body = RequestBody.resource(request, "Parameters");
    JsonNode parameters = body.path("parameter");
    if (parameters.size() != 1
        || !parameters.path(0).path("name").asText().equals("meta")
        || !parameters.path(0).has("valueMeta")) {
      throw Refusal.ofElement(
          IssueType.INVALID,
          "Parameters.parameter",
          "allowed: exactly one, with the name \"meta\" and a valueMeta");
    }
    WrongBase.validated(request, body);
    return IncomingRecord.of(body, request.release()).r5().at("/parameter/0/valueMeta");
  }

  private static Uni<FhirReply> reply(FhirRequest request, Version version) {
    return BoundedConversion.afterWrite(
        request,
        version.size(),
        () -> {
          ObjectNode parameters = Json.resource("Parameters");
          parameters
              .putArray("parameter")
              .addObject()
              .put("name", "return")
              .set(
                  "valueMeta",
                  JsonReader.readTrusted(version.resource(request.replyRelease())).path("meta"));
          return FhirReply.of(200, Json.bytes(parameters)).withVersion(version.stamp());
        });
  }
}
