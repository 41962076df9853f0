package dev.kindred.gateway.bulk;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bulk.ExportRequest;
import dev.kindred.api.bulk.ExportState;
import dev.kindred.api.bulk.JobIds;
import dev.kindred.api.internal.BulkRoutes;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.Concurrently;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;

/** {@code $export}: one job in each service, under one id. */
final class Exports {
  private final Services services;
  private final BulkCalls calls;
  private final FhirRequest request;

  Exports(Services services, BulkCalls calls) {
    this.services = services;
    this.calls = calls;
    this.request = calls.origin();
  }

  Uni<FhirReply> kickOff(UUID id) {
    return Offload.parsing(
            request.body().length,
            () -> BulkCalls.about(id).<ObjectNode>setAll(ExportRequest.of(request).encode()))
        .chain(
            message ->
                Concurrently.inTurn(
                        services.all(),
                        service -> calls.ask(service, BulkRoutes.EXPORT_START, message))
                    .onFailure()
                    // What cannot be cancelled now, expires.
                    .call(() -> cancelInAll(id).onFailure().recoverWithNull()))
        .replaceWith(
            FhirReply.empty(202)
                .withHeader("Content-Location", JobIds.url(base(), Interaction.EXPORT_STATUS, id)));
  }

  Uni<FhirReply> status() {
    UUID id = id();
    return Concurrently.all(
            services.all().stream()
                .map(
                    service ->
                        calls
                            .ask(service, BulkRoutes.EXPORT_STATE, BulkCalls.about(id))
                            .map(ExportState::decode))
                .toList())
        .map(states -> ExportStatus.of(id, states, base(), request.grant().token().isPresent()));
  }

  Uni<FhirReply> cancel() {
    UUID id = id();
    return cancelInAll(id)
        .map(
            found -> {
              if (!found.contains(true)) {
                throw JobIds.unknown(id.toString());
              }
              return FhirReply.empty(202);
            });
  }

  /** Whether each service had the job; a cancellation that failed half-way can be sent again. */
  private Uni<List<Boolean>> cancelInAll(UUID id) {
    return Concurrently.inTurn(
        services.all(),
        service ->
            calls
                .ask(service, BulkRoutes.EXPORT_CANCEL, BulkCalls.about(id))
                .replaceWith(true)
                .onFailure(fault -> fault instanceof Refusal refusal && refusal.status() == 404)
                .recoverWithItem(false));
  }

  Uni<FhirReply> file(Download download) {
    StoredType type = request.route().type();
    Service service = services.owning(type);
    ObjectNode message =
        BulkCalls.about(id())
            .put("type", type.fhirName())
            .put("deletions", request.route().interaction() == Interaction.EXPORT_DELETIONS);
    Map<String, String> headers = Map.of("Content-Type", "application/fhir+ndjson");
    if (download.isHeadOnly()) {
      return calls
          .ask(service, BulkRoutes.EXPORT_PIECE, message)
          .replaceWith(new FhirReply(200, headers, new byte[0]));
    }
    // Until the first piece is here, a failure can still be an ordinary reply.
    AtomicBoolean begun = new AtomicBoolean();
    return calls
        .relay(
            service,
            BulkRoutes.EXPORT_PIECE,
            message,
            lines ->
                begun.getAndSet(true)
                    ? download.write(lines)
                    : download.begin(new FhirReply(200, headers, lines)))
        .chain(() -> download.finish(new byte[0]))
        .replaceWith(FhirReply.empty(200));
  }

  /** The links name the release, as whoever fetches the files will not repeat a media type's. */
  private String base() {
    return request.baseOf(request.replyRelease());
  }

  private UUID id() {
    request.requireOnlyParameters(Set.of());
    return JobIds.in(request.route());
  }
}
