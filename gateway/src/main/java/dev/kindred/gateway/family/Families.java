package dev.kindred.gateway.family;

import dev.kindred.api.family.FamilyFormat;
import dev.kindred.api.family.PostedParameters;
import dev.kindred.api.family.Proband;
import dev.kindred.api.internal.FamilyPart;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.Concurrently;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The operations on a family whose records lie in both services. */
@Singleton
class Families implements InteractionHandlers<FhirRequest> {
  private final Service people;
  private final Service histories;

  Families(Services services) {
    people = services.owning(StoredType.PATIENT);
    histories = services.owning(StoredType.FAMILY_MEMBER_HISTORY);
  }

  @Override
  public Map<Interaction, Function<FhirRequest, Uni<FhirReply>>> handlers() {
    return Map.of(Interaction.FAMILY_HISTORY, this::history, Interaction.PEDIGREE, this::pedigree);
  }

  private Uni<FhirReply> history(FhirRequest posted) {
    return Offload.parsing(posted.body().length, () -> checked(PostedParameters.inQuery(posted)))
        .chain(this::merged);
  }

  private Uni<FhirReply> merged(FhirRequest request) {
    ServiceRequest part = ServiceRequest.part(request);
    return Concurrently.all(List.of(people.fetch(part), histories.fetch(part)))
        .map(parts -> FamilyPart.decode(parts.get(0)).and(FamilyPart.decode(parts.get(1))))
        .map(family -> HistoryBundle.of(request, family));
  }

  /** fmh-service draws it, and is sent the Patient, since no service calls another. */
  private Uni<FhirReply> pedigree(FhirRequest asked) {
    // A part has no Accept header, so that the gateway can read a refusal.
    FhirRequest request = checked(asked).withQuery(FamilyFormat.named(asked));
    return people
        .fetch(part(request, new byte[0]))
        .chain(patient -> histories.send(part(request, patient)))
        .map(reply -> inClientsFormat(reply.orRefusal()));
  }

  private static ServiceRequest part(FhirRequest request, byte[] body) {
    return ServiceRequest.part(
        request.derived(request.route(), request.query(), request.headers(), body));
  }

  private static FhirReply inClientsFormat(FhirReply reply) {
    return reply.isOutcome() ? FhirReply.of(reply.status(), reply.body()) : reply;
  }

  /** Refuses a faulty request before any record is read for it. */
  private static FhirRequest checked(FhirRequest request) {
    request.requireDefinedParameters();
    Proband.of(request.route(), request.query());
    return request;
  }
}
