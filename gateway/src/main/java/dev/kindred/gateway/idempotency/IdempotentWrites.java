package dev.kindred.gateway.idempotency;

import dev.kindred.api.idempotency.IdempotencyKey;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Route;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.Concurrently;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.function.Function;

/**
 * Prepares a write's Idempotency-Key for the services, which each keep the keys of their own
 * writes.
 */
@Singleton
public class IdempotentWrites {
  private final Services services;

  IdempotentWrites(Services services) {
    this.services = services;
  }

  public Uni<FhirReply> around(FhirRequest request, Function<FhirRequest, Uni<FhirReply>> answer) {
    if (request.route().interaction().isSafe() || request.header(IdempotencyKey.HEADER).isEmpty()) {
      return answer.apply(request);
    }
    return Offload.bySize(request.body().length, () -> IdempotencyKey.ofClient(request).on(request))
        .call(
            keyed ->
                Concurrently.all(
                    others(keyed).stream().map(service -> requireFree(service, keyed)).toList()))
        .chain(answer::apply);
  }

  /** The services that may know the key, and that this write may not reach. */
  private List<Service> others(FhirRequest request) {
    Route route = request.route();
    return services.all().stream()
        .filter(
            service ->
                !route.interaction().isOnType() || !service.equals(services.owning(route.type())))
        .toList();
  }

  /** A service that is down must not stop the writes of the other. */
  private static Uni<Void> requireFree(Service service, FhirRequest request) {
    return service
        .send(
            ServiceRequest.internal(request, InternalRoutes.KEYS, new byte[0], true)
                .withKeyOf(request))
        .map(reply -> reply.status() == 409)
        .onFailure(Refusal.class)
        .recoverWithItem(false)
        .invoke(
            taken -> {
              if (taken) {
                throw IdempotencyKey.reused();
              }
            })
        .replaceWithVoid();
  }
}
