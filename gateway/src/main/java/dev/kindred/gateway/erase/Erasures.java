package dev.kindred.gateway.erase;

import dev.kindred.api.erase.Erasure;
import dev.kindred.api.idempotency.IdempotencyKey;
import dev.kindred.api.internal.ServiceCapabilities;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.gateway.upstream.CapabilitiesCache;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.Concurrently;
import dev.kindred.http.InteractionHandlers;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** {@code $erase}. Both services take part in each, as one keeps the reports of all imports. */
@Singleton
public class Erasures implements InteractionHandlers<FhirRequest> {
  private final Services services;
  private final CapabilitiesCache capabilitiesCache;

  Erasures(Services services, CapabilitiesCache capabilitiesCache) {
    this.capabilitiesCache = capabilitiesCache;
    this.services = services;
  }

  @Override
  public Map<Interaction, Function<FhirRequest, Uni<FhirReply>>> handlers() {
    return InteractionHandlers.allOf(this::answer, Interaction.ERASE, Interaction.ERASE_OF);
  }

  private Uni<FhirReply> answer(FhirRequest request) {
    ServiceRequest part = ServiceRequest.part(request);
    Uni<?> agreed =
        Erasure.isOfPatient(request.route())
            ? capabilitiesCache
                .asTheyAre(request.memory())
                .invoke(ServiceCapabilities::requireSameBases)
            : Uni.createFrom().voidItem();
    return agreed
        .chain(
            () ->
                Concurrently.inTurn(
                    services.all(), service -> service.send(part).map(FhirReply::orRefusal)))
        .onFailure(fault -> fault instanceof Refusal refusal && refusal.status() == 503)
        .transform(fault -> unfinished((Refusal) fault))
        .map(Erasures::merged);
  }

  private static Refusal unfinished(Refusal cause) {
    Issue reason = cause.issues().get(0);
    return reason.type() == IssueType.INCOMPLETE
        ? Refusal.unavailable(
            reason.type(),
            reason.text() + ". The erasure may be done in part; send it again until it succeeds")
        : Refusal.unavailable(
            IssueType.TRANSIENT,
            "A service or its database is unavailable, so the erasure may be done in part; send it again until it succeeds");
  }

  private static FhirReply merged(List<FhirReply> parts) {
    Erasure all =
        parts.stream()
            .map(part -> Erasure.of(JsonReader.readTrusted(part.body())))
            .reduce(new Erasure(0, 0), Erasure::and);
    FhirReply reply = FhirReply.of(200, all.parameters());
    return parts.stream()
            .allMatch(part -> part.headers().containsKey(IdempotencyKey.REPLAYED_HEADER))
        ? reply.withHeader(IdempotencyKey.REPLAYED_HEADER, "true")
        : reply;
  }
}
