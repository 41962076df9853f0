package dev.kindred.gateway.audit;

import dev.kindred.api.audit.AuditEntry;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.internal.RefusalCounts;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.Admission;
import dev.kindred.http.RefusalLog;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Objects;

/** Has a service record what the gateway refuses, as the gateway has no database. */
@Singleton
class RefusalReports implements RefusalLog {
  private final Services services;
  private final Admission admission;

  RefusalReports(Services services, Admission admission) {
    this.services = services;
    this.admission = admission;
  }

  @Override
  public Uni<Void> add(AuditEntry refusal, MemoryClaim memory) {
    // The owner of the type can tell whose record was meant.
    return services
        .owning(Objects.requireNonNullElse(refusal.type(), StoredType.FAMILY_MEMBER_HISTORY))
        .fetch(report(InternalRoutes.REFUSALS, refusal.encode(), memory))
        .replaceWithVoid();
  }

  @Override
  public Uni<Void> count(RefusalCounts withoutToken) {
    Admission.Ticket ticket = admission.ticket();
    return services
        .owning(StoredType.FAMILY_MEMBER_HISTORY)
        .forBackgroundWork()
        .fetch(report(InternalRoutes.ATTEMPTS, withoutToken.encode(), ticket))
        .eventually(ticket::close)
        .replaceWithVoid();
  }

  private static ServiceRequest report(String route, byte[] body, MemoryClaim memory) {
    return new ServiceRequest(
        "POST", route, Map.of("Content-Type", InternalRoutes.MEDIA_TYPE), body, false, memory);
  }
}
