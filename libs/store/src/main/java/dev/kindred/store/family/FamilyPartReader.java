package dev.kindred.store.family;

import dev.kindred.api.family.HistoryState;
import dev.kindred.api.family.Proband;
import dev.kindred.api.family.TreeDepth;
import dev.kindred.api.internal.FamilyPart;
import dev.kindred.api.paging.BundleEntry;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Query;
import dev.kindred.api.search.Criterion;
import dev.kindred.api.search.Search;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Concurrently;
import dev.kindred.http.Offload;
import dev.kindred.store.ServiceDefinition;
import dev.kindred.store.access.Callers;
import dev.kindred.store.records.Version;
import dev.kindred.store.rest.Call;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Reads this service's part of a family, for the operation that the gateway is answering. */
@Singleton
public class FamilyPartReader {
  private static final List<StoredType> ORDER =
      List.of(
          StoredType.PATIENT,
          StoredType.LIST,
          StoredType.FAMILY_MEMBER_HISTORY,
          StoredType.RELATED_PERSON);

  private final Catalogs catalogs;
  private final Callers callers;
  private final ServiceDefinition service;

  FamilyPartReader(Catalogs catalogs, Callers callers, ServiceDefinition service) {
    this.catalogs = catalogs;
    this.callers = callers;
    this.service = service;
  }

  public Uni<FamilyPart> part(Call call) {
    FhirRequest request = call.request();
    SearchCatalog catalog = catalogs.current();
    Proband proband = Proband.of(call.route(), request.query());
    PatientKey patient = proband.key(catalog.bases());
    call.caller().trail().aimsAt(null, patient.text(), List.of());
    if (call.caller().confinedTo() != null && !call.caller().confinedTo().equals(patient)) {
      // An empty family would pass for a fact about that patient.
      throw Refusal.of(
          403, IssueType.FORBIDDEN, "The token is for another patient than the one in the URL");
    }
    FamilyQuery gathering = new FamilyQuery(call, callers, patient);
    String operation = call.route().interaction().code();
    if (operation.equals("$family-tree")) {
      TreeWalk walk = new TreeWalk(gathering, catalog);
      return walk.from(patient, TreeDepth.of(request.query()).orElse(TreeDepth.USUAL))
          .chain(() -> noteNamesakes(call, catalog, proband, gathering))
          .chain(() -> Offload.parsing(gathering.size(), walk::part));
    }
    Uni<?> read =
        Concurrently.inTurn(
            typesOf(operation),
            type -> gathering.find(type, List.of(new Criterion.OfPatient(List.of(patient)))));
    return read.chain(() -> noteNamesakes(call, catalog, proband, gathering))
        .chain(
            () ->
                Offload.parsing(
                    gathering.size(),
                    () ->
                        operation.equals("$family-history")
                            ? entries(request, catalog.bases(), gathering)
                            : resources(catalog.bases(), gathering)));
  }

  private List<StoredType> typesOf(String operation) {
    return ORDER.stream()
        .filter(service.types()::contains)
        .filter(type -> type != StoredType.RELATED_PERSON || !operation.equals("$pedigree"))
        .toList();
  }

  /** Records that name a Patient by reference are not those of its identifier. */
  private Uni<Void> noteNamesakes(
      Call call, SearchCatalog catalog, Proband proband, FamilyQuery gathering) {
    if (!(proband instanceof Proband.ByIdentifier identifier)
        || !service.types().contains(StoredType.PATIENT)) {
      return Uni.createFrom().voidItem();
    }
    Query query =
        Query.EMPTY.with("identifier", Proband.token(identifier.system(), identifier.value()));
    return new FamilyQuery(call, callers, proband.key(catalog.bases()))
        .patients(Search.parse(catalog, StoredType.PATIENT, query, Release.R5))
        .invoke(
            patients ->
                patients.forEach(
                    patient ->
                        gathering.note(
                            IssueType.INCOMPLETE,
                            patient
                                + " has this identifier. Records that refer to it are a family of"
                                + " their own, and are not in this reply")))
        .replaceWithVoid();
  }

  private static FamilyPart resources(LocalBases bases, FamilyQuery gathering) {
    return new FamilyPart(
        bases,
        gathering.versions().stream().map(version -> version.resource(Release.R5)).toList(),
        Set.of(),
        gathering.notes());
  }

  private static FamilyPart entries(FhirRequest request, LocalBases bases, FamilyQuery gathering) {
    List<byte[]> entries = new ArrayList<>();
    Set<HistoryState> states = EnumSet.noneOf(HistoryState.class);
    for (Version version : gathering.versions()) {
      entries.add(
          BundleEntry.match(
              request.base(), version.stamp(), version.resource(request.replyRelease())));
      states.addAll(HistoryState.of(JsonReader.readTrusted(version.resource(Release.R5))));
    }
    return new FamilyPart(bases, entries, states, gathering.notes());
  }
}
