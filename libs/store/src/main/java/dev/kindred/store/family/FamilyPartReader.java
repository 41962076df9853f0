package dev.kindred.store.family;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.family.HistoryState;
import dev.kindred.api.family.Proband;
import dev.kindred.api.internal.FamilyPart;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.paging.BundleEntry;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Query;
import dev.kindred.api.search.Search;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.SecurityLabel;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import dev.kindred.store.ServiceDefinition;
import dev.kindred.store.access.Callers;
import dev.kindred.store.audit.trail.AuditLog;
import dev.kindred.store.records.MergedPatients;
import dev.kindred.store.records.Version;
import dev.kindred.store.rest.Call;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Reads this service's part of a family, and answers for it in {@code $family-history}. */
@Singleton
public class FamilyPartReader implements InteractionHandlers<Call> {
  private static final List<StoredType> ORDER =
      List.of(
          StoredType.PATIENT,
          StoredType.LIST,
          StoredType.FAMILY_MEMBER_HISTORY,
          StoredType.RELATED_PERSON);

  private final Catalogs catalogs;
  private final Callers callers;
  private final AuditLog audit;
  private final List<StoredType> types;

  FamilyPartReader(Catalogs catalogs, Callers callers, AuditLog audit, ServiceDefinition service) {
    this.audit = audit;
    this.catalogs = catalogs;
    this.callers = callers;
    this.types = ORDER.stream().filter(service.types()::contains).toList();
  }

  @Override
  public Map<Interaction, Function<Call, Uni<FhirReply>>> handlers() {
    return Map.of(Interaction.FAMILY_HISTORY, this::history, Interaction.EVERYTHING, this::admit);
  }

  /** The gateway's own search finds the records, and could not tell these refusals from none. */
  private Uni<FhirReply> admit(Call call) {
    return MergedPatients.refuse(call.session(), open(call).patient().text(), 422)
        .replaceWith(FhirReply.empty(204));
  }

  private Uni<FhirReply> history(Call call) {
    return read(call, types)
        .chain(
            found ->
                Offload.parsing(
                    found.size(),
                    () -> InternalRoutes.reply(entries(call.request(), found).encode())));
  }

  /** The records of these types of the call's patient. */
  public Uni<FamilyQuery> read(Call call, List<StoredType> wanted) {
    FamilyQuery query = open(call);
    return query.findOwn(wanted).chain(() -> finish(call, query)).replaceWith(query);
  }

  /** The same for a patient whom the URL does not name. The request's end audits it. */
  public Uni<FamilyQuery> read(Call call, PatientKey patient, List<StoredType> wanted) {
    FamilyQuery query = new FamilyQuery(call, callers, patient, catalogs.current());
    return query.findOwn(wanted).replaceWith(query);
  }

  /** Refuses a caller who may not see the call's patient. */
  public FamilyQuery open(Call call) {
    SearchCatalog catalog = catalogs.current();
    PatientKey patient = Proband.of(call.route(), call.request().query()).key(catalog.bases());
    call.caller().trail().aimsAt(null, patient.text(), List.of());
    if (!call.caller().reach().includes(patient)) {
      // An empty family would pass for a fact about that patient.
      throw Refusal.of(
          403, IssueType.FORBIDDEN, "The token is for another patient than the one in the URL");
    }
    return new FamilyQuery(call, callers, patient, catalog);
  }

  /** Audits the reads at once, since the refusal to draw or export a family can quote them. */
  public Uni<Void> finish(Call call, FamilyQuery family) {
    return refuseRetired(call, family)
        .chain(() -> noteNamesakes(call, family))
        .chain(
            () ->
                types.contains(StoredType.PATIENT)
                    ? family.noteUnmerged()
                    : Uni.createFrom().voidItem())
        .chain(() -> audit.shown(call.request(), call.caller().trail()));
  }

  /** A retired patient has no records but their Patient, so most families need no look-up. */
  private static Uni<?> refuseRetired(Call call, FamilyQuery family) {
    return family.hasNoRelatives()
        ? MergedPatients.refuse(call.session(), family.patient().text(), 422)
        : Uni.createFrom().voidItem();
  }

  /** Records that name a Patient by reference are not those of its identifier. */
  private Uni<?> noteNamesakes(Call call, FamilyQuery family) {
    Proband proband = Proband.of(call.route(), call.request().query());
    if (!(proband instanceof Proband.ByIdentifier identifier)
        || !types.contains(StoredType.PATIENT)) {
      return Uni.createFrom().voidItem();
    }
    Query query =
        Query.EMPTY.with("identifier", Proband.token(identifier.system(), identifier.value()));
    String note =
        " has this identifier. Records that refer to it are a family of their own, and are not in this reply";
    return new FamilyQuery(call, callers, family.patient(), family.catalog())
        .patients(Search.parse(family.catalog(), StoredType.PATIENT, query, Release.R5))
        .invoke(
            patients ->
                patients.forEach(patient -> family.note(IssueType.INCOMPLETE, patient + note)));
  }

  private static FamilyPart entries(FhirRequest request, FamilyQuery found) {
    List<byte[]> entries = new ArrayList<>();
    Set<SecurityLabel> labels = EnumSet.noneOf(SecurityLabel.class);
    Set<HistoryState> states = EnumSet.noneOf(HistoryState.class);
    for (Version version : found.versions()) {
      entries.add(
          BundleEntry.match(
              request.base(), version.stamp(), version.resource(request.replyRelease())));
      ObjectNode record = JsonReader.readTrusted(version.resource(Release.R5));
      states.addAll(HistoryState.of(record));
      labels.addAll(SecurityLabel.highestIn(List.of(record)));
    }
    return new FamilyPart(
        found.catalog().bases(), entries, states, SecurityLabel.highest(labels), found.notes());
  }
}
