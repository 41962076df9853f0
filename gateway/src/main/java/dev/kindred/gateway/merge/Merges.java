package dev.kindred.gateway.merge;

import dev.kindred.api.internal.MergePart;
import dev.kindred.api.internal.ServiceCapabilities;
import dev.kindred.api.merge.MergeRequest;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.bundle.TransactionCoordinator;
import dev.kindred.gateway.upstream.CapabilitiesCache;
import dev.kindred.gateway.upstream.DefinitionCopier;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;

/** Takes a merge through both services, all or none. */
@Singleton
public class Merges implements InteractionHandlers<FhirRequest> {
  private final Service people;
  private final Service histories;
  private final TransactionCoordinator coordinator;
  private final CapabilitiesCache capabilitiesCache;
  private final DefinitionCopier copier;

  Merges(
      Services services,
      TransactionCoordinator coordinator,
      CapabilitiesCache capabilitiesCache,
      DefinitionCopier copier) {
    this.people = services.owning(StoredType.PATIENT);
    this.histories = services.owning(StoredType.FAMILY_MEMBER_HISTORY);
    this.coordinator = coordinator;
    this.capabilitiesCache = capabilitiesCache;
    this.copier = copier;
  }

  @Override
  public Map<Interaction, Function<FhirRequest, Uni<FhirReply>>> handlers() {
    return Map.of(
        Interaction.MERGE, request -> answer(request, MergePart.Kind.MERGE),
        Interaction.UNMERGE, request -> answer(request, MergePart.Kind.UNMERGE));
  }

  private Uni<FhirReply> answer(FhirRequest request, MergePart.Kind kind) {
    int size = request.body().length;
    return Offload.parsingAside(size, () -> part(MergeRequest.of(request)))
        .call(
            () ->
                capabilitiesCache
                    .asTheyAre(request.memory())
                    .invoke(ServiceCapabilities::requireSameBases))
        .chain(part -> copier.whenSettled(() -> run(request, kind, part)))
        .chain(
            done ->
                Offload.parsingAside(
                    size + done.patientInReply.length, () -> MergeReply.of(request, kind, done)));
  }

  private static MergePart part(MergeRequest asked) {
    MergePart part = new MergePart(UUID.randomUUID(), asked.preview());
    part.parameters = Json.bytes(asked.posted());
    return part;
  }

  /** Gives the records of an ingest's patients to the stored ones whom they were matched with. */
  public Uni<MergePart> match(FhirRequest origin, Map<String, String> pairs) {
    MergePart part = new MergePart(UUID.randomUUID(), false);
    part.pairs.putAll(pairs);
    return run(origin, MergePart.Kind.MATCH, part);
  }

  private Uni<MergePart> run(FhirRequest origin, MergePart.Kind kind, MergePart part) {
    Uni<MergePart> first = send(people, origin, kind, part);
    return part.preview
        ? first.chain(early -> send(histories, origin, kind, early))
        : coordinator
            .preparing(part.id, first)
            .chain(
                early ->
                    coordinator.deciding(
                        part.id, send(histories, origin, kind, early), late -> true));
  }

  private static Uni<MergePart> send(
      Service service, FhirRequest origin, MergePart.Kind kind, MergePart part) {
    return Offload.always(part::encode)
        .chain(
            message ->
                service.fetch(ServiceRequest.internal(origin, kind.route(), message, part.preview)))
        .chain(reply -> Offload.bySize(reply.length, () -> MergePart.decode(reply)));
  }
}
