package dev.kindred.relatedperson.pedigree;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import dev.kindred.pedigree.FamilyOutput;
import dev.kindred.pedigree.Pedigree;
import dev.kindred.store.family.FamilyPartReader;
import dev.kindred.store.rest.Call;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * This service's part of {@code $pedigree}: the Patient, which the gateway takes to fmh-service.
 */
@Singleton
class ProbandRecord implements InteractionHandlers<Call> {
  private final FamilyPartReader families;

  ProbandRecord(FamilyPartReader families) {
    this.families = families;
  }

  @Override
  public Map<Interaction, Function<Call, Uni<FhirReply>>> handlers() {
    return Map.of(Interaction.PEDIGREE, this::patient);
  }

  private Uni<FhirReply> patient(Call call) {
    // A faulty parameter is refused here, before a record is read for it.
    FamilyOutput.of(call.request(), Pedigree.FORMATS);
    return families
        .read(call, List.of(StoredType.PATIENT))
        .chain(
            found ->
                Offload.parsing(
                    found.size(), () -> InternalRoutes.reply(found.resources().encode())));
  }
}
