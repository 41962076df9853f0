package dev.kindred.store.access;

import dev.kindred.api.access.Agent;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.store.audit.trail.AuditTrail;
import org.jspecify.annotations.Nullable;

/**
 * On whose behalf the store acts. Every method of the store takes one.
 *
 * @param confinedTo the only patient whose records it may reach, if there is such a bound
 * @param trail where the store notes what it shows this caller
 * @param generation of the catalog by whose bases the request is read, or of an earlier one
 */
public record Caller(
    @Nullable PatientKey confinedTo, Agent agent, AuditTrail trail, int generation) {
  public static final Caller UNCONFINED =
      new Caller(null, Agent.ANONYMOUS, AuditTrail.NONE, Integer.MAX_VALUE);

  /** The same caller, for a look-up that only serves its write. */
  public Caller unaudited() {
    return new Caller(confinedTo, agent, AuditTrail.NONE, generation);
  }

  /** The same caller, in a request that was begun for an earlier one, perhaps under other bases. */
  public Caller since(Caller earlier) {
    return new Caller(confinedTo, agent, trail, Math.min(generation, earlier.generation));
  }

  /** The bound as a parameter of a statement. */
  public @Nullable String patientParameter() {
    return confinedTo == null ? null : confinedTo.text();
  }
}
