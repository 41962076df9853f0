package dev.kindred.store.rest;

import dev.kindred.api.access.Activity;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.store.audit.trail.AuditTrail;
import dev.kindred.store.records.MergedPatients;
import io.smallrye.mutiny.Uni;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Tells the holder of a token for one patient that this patient was merged, where they would else
 * get an empty answer or a bare refusal. Only such answers pay for the look-up.
 */
final class RetiredTokens {
  /** These are about no family, or show the merge themselves. */
  private static final Set<Activity> EXEMPT =
      Set.of(Activity.OPERATION, Activity.CHANGES, Activity.EVENTS);

  private RetiredTokens() {}

  static Uni<FhirReply> around(Call call, Supplier<Uni<FhirReply>> interaction) {
    String patient = call.caller().reach().onlyPatient();
    AuditTrail trail = call.caller().trail();
    Interaction asked = call.route().interaction();
    if (patient == null
        || EXEMPT.contains(trail.activity())
        || asked.isOnDefinitions()
        || asked.isOnAudit()
        || asked.isOnSubscriptions()
        || asked == Interaction.PEDIGREE_OF_BUNDLE
        || asked == Interaction.FAMILY_TREE_OF_BUNDLE) {
      return interaction.get();
    }
    Supplier<Uni<?>> check = () -> MergedPatients.refuse(call.session(), patient, 403);
    return Uni.createFrom()
        .<FhirReply>deferred(interaction::get)
        .onFailure(
            fault ->
                fault instanceof Refusal refusal
                    && (refusal.status() == 403 || refusal.status() == 404))
        .recoverWithUni(fault -> check.get().chain(() -> Uni.createFrom().failure(fault)))
        .call(
            () ->
                trail.activity().onlyReads() && !trail.hasShownRecords()
                    ? check.get()
                    : Uni.createFrom().voidItem());
  }
}
