package dev.kindred.store.access;

import dev.kindred.api.access.Grant;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.store.audit.trail.AuditTrail;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import jakarta.inject.Singleton;
import java.util.Collection;

/** The one place where a token's scopes become the bound that the store's SQL applies. */
@Singleton
public class Callers {
  private final Catalogs catalogs;

  Callers(Catalogs catalogs) {
    this.catalogs = catalogs;
  }

  /** Refuses unless all needs are met. The caller is confined if one is met only for a patient. */
  public Caller of(Grant grant, Collection<RequiredScope> needs, AuditTrail trail) {
    grant.require(needs);
    SearchCatalog catalog = catalogs.current();
    return new Caller(
        grant.confines(needs) ? patient(grant.patient().orElseThrow(), catalog.bases()) : null,
        grant.agent(),
        trail,
        catalog.generation());
  }

  private static PatientKey patient(String claim, LocalBases bases) {
    if (Ids.isValid(claim)) {
      return PatientKey.ofId(claim);
    }
    return PatientKey.ofTarget(bases.resolve(claim))
        .filter(key -> !claim.contains(" "))
        .orElseThrow(
            () ->
                Refusal.of(
                    403,
                    IssueType.FORBIDDEN,
                    "The token's patient: found "
                        + Issue.quote(claim)
                        + "; allowed: an id, Patient/{id} or a patient's URL"));
  }
}
