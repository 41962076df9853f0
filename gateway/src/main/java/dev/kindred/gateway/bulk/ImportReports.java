package dev.kindred.gateway.bulk;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bulk.ImportCounts;
import dev.kindred.api.bulk.ImportState;
import dev.kindred.api.bulk.JobIds;
import dev.kindred.api.internal.BulkRoutes;
import dev.kindred.api.internal.Frames;
import dev.kindred.api.internal.ReplyChunk;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Format;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.ReleaseOutcome;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.OperationOutcome;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.FaultMapper;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The progress and the reports of imports, which one of the services keeps for all. */
final class ImportReports {
  /** A report of more is streamed, and so in JSON only. */
  private static final int MAX_GATHERED_LINES = 1000;

  private final Service keeper;
  private final BulkCalls calls;
  private final FhirRequest request;

  ImportReports(Services services, BulkCalls calls) {
    this.keeper = services.owning(StoredType.FAMILY_MEMBER_HISTORY);
    this.calls = calls;
    this.request = calls.origin();
  }

  Uni<Void> note(ImportState state, Optional<ReplyChunk> refusals) {
    byte[] message = new Frames(state.encode(), List.of(ReplyChunk.encode(refusals))).encode();
    return calls.send(keeper, BulkRoutes.IMPORT_NOTE, message, request.memory()).replaceWithVoid();
  }

  /**
   * The reply to the import itself. As with a batch, it is a 200 even if some lines were refused.
   */
  Uni<FhirReply> end(ImportState reached, @Nullable Throwable fault, Download download) {
    // A Bundle may well have no entries.
    if (fault == null && reached.counts().lines() == 0 && !reached.ingest()) {
      return end(
          reached,
          Refusal.of(
              400,
              IssueType.REQUIRED,
              "The body is empty; expected NDJSON, with one resource on each line"),
          download);
    }
    ImportState state = reached;
    ImportCounts counts = reached.counts();
    // Conflicts are a part of a feed's ordinary life.
    long faulty = counts.refused() - (reached.ingest() ? counts.conflicts() : 0);
    FhirReply head = FhirReply.empty(faulty > 0 && faulty == counts.lines() ? 400 : 200);
    if (fault != null) {
      FhirReply failure = FaultMapper.reply(fault);
      Issue cause = OperationOutcome.issues(JsonReader.readTrusted(failure.body())).get(0);
      boolean neverBegan = reached.counts().lines() == 0 && failure.status() < 500;
      state =
          neverBegan
              ? reached.refusedFor(cause.type(), cause.text())
              : reached.stoppedBy(cause.type(), cause.text());
      head = new FhirReply(failure.status(), failure.headers(), new byte[0]);
    }
    return end(state, head.withHeader("Content-Location", url(state)), download);
  }

  private Uni<FhirReply> end(ImportState state, FhirReply head, Download download) {
    Uni<Void> noted = note(state, Optional.empty());
    return (state.failure() == null ? BulkCalls.patiently(noted) : noted)
        .chain(() -> report(state, head, download))
        .onFailure(Refusal.class)
        .recoverWithItem(() -> reportUnreadable(state));
  }

  private FhirReply reportUnreadable(ImportState state) {
    String cause = state.failure() == null ? "" : state.failure().text() + ". ";
    String text =
        "%sThe import got through %s, but its report cannot be read now; try %s shortly"
            .formatted(cause, state.progress(), url(state));
    return FhirReply.of(Refusal.unavailable(IssueType.TRANSIENT, text))
        .withHeader("Content-Location", url(state));
  }

  Uni<FhirReply> status(Download download) {
    request.requireOnlyParameters(Set.of());
    return calls
        .ask(keeper, BulkRoutes.IMPORT_STATE, BulkCalls.about(JobIds.in(request.route())))
        .map(reply -> ImportState.decode(JsonReader.readTrusted(reply)))
        .chain(
            state ->
                state.ended()
                    ? report(state, FhirReply.empty(200), download)
                    : Uni.createFrom().item(underWay(state)));
  }

  private static FhirReply underWay(ImportState state) {
    return FhirReply.of(202, ImportReport.summary(state))
        .withHeader("X-Progress", state.progress())
        .withHeader("Retry-After", "1");
  }

  Uni<FhirReply> list() {
    request.requireOnlyParameters(Set.of());
    return calls
        .ask(keeper, BulkRoutes.IMPORT_LIST, Json.object())
        .map(
            reply -> {
              ObjectNode bundle = Json.resource("Bundle").put("type", "collection");
              for (JsonNode each : JsonReader.readTrusted(reply).path("imports")) {
                ImportState state = ImportState.decode(each);
                bundle
                    .withArrayProperty("entry")
                    .addObject()
                    .put("fullUrl", url(state))
                    .set(
                        "resource",
                        ReleaseOutcome.of(ImportReport.summary(state), request.replyRelease()));
              }
              return FhirReply.of(200, bundle);
            });
  }

  private Uni<FhirReply> report(ImportState state, FhirReply head, Download download) {
    if (download.isHeadOnly()) {
      return Uni.createFrom().item(head);
    }
    if (state.counts().refused() + state.counts().notes() <= MAX_GATHERED_LINES) {
      ByteArrayOutputStream whole = new ByteArrayOutputStream();
      whole.writeBytes(ImportReport.start(state, Release.R5));
      return refusals(
              state,
              part -> {
                request.memory().overdraw(part.length);
                whole.writeBytes(part);
                return Uni.createFrom().voidItem();
              })
          .invoke(() -> whole.writeBytes(ImportReport.end()))
          .map(done -> new FhirReply(head.status(), head.headers(), whole.toByteArray()));
    }
    FhirReply start =
        new FhirReply(
            head.status(), head.headers(), ImportReport.start(state, request.replyRelease()));
    return download
        .begin(
            start.withHeader(
                "Content-Type", Format.JSON.mediaType(request.replyRelease()) + ";charset=utf-8"))
        .chain(() -> refusals(state, part -> inReplyRelease(part).chain(download::write)))
        .chain(() -> download.finish(ImportReport.end()))
        .replaceWith(head);
  }

  private Uni<byte[]> inReplyRelease(byte[] part) {
    return Offload.parsing(
        part.length, () -> ImportReport.refusalsIn(request.replyRelease(), part));
  }

  private Uni<Void> refusals(ImportState state, Function<byte[], Uni<Void>> taker) {
    return calls.relay(keeper, BulkRoutes.IMPORT_PIECE, BulkCalls.about(state.id()), taker);
  }

  private String url(ImportState state) {
    return JobIds.url(request.base(), Interaction.IMPORT_STATUS, state.id());
  }
}
