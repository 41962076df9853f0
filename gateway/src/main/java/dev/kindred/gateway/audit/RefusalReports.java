package dev.kindred.gateway.audit;

import dev.kindred.edge.InternalRoutes;
import dev.kindred.edge.RefusalLog;
import dev.kindred.fhir.audit.AuditEntry;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.rest.MemoryClaim;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Objects;

/** Has a service record what the gateway refuses, as the gateway has no database. */
@Singleton
class RefusalReports implements RefusalLog {
  private final Services services;

  RefusalReports(Services services) {
    this.services = services;
  }

  @Override
  public Uni<Void> add(AuditEntry refusal, MemoryClaim memory) {
    // The owner of the type can tell whose record was meant.
    return services
        .owning(Objects.requireNonNullElse(refusal.type(), StoredType.FAMILY_MEMBER_HISTORY))
        .fetch(
            new ServiceRequest(
                "POST",
                InternalRoutes.REFUSALS,
                Map.of("Content-Type", InternalRoutes.MEDIA_TYPE),
                refusal.encode(),
                false,
                memory))
        .replaceWithVoid();
  }
}
