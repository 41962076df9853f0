package dev.kindred.store.family;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.access.Grant;
import dev.kindred.api.access.Permission;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.access.Withheld;
import dev.kindred.api.internal.FamilyPart;
import dev.kindred.api.merge.Retired;
import dev.kindred.api.rest.Limits;
import dev.kindred.api.search.Criterion;
import dev.kindred.api.search.NameSelection;
import dev.kindred.api.search.Search;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.api.search.Total;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Concurrently;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.Callers;
import dev.kindred.store.records.LinkReader;
import dev.kindred.store.records.PatientLink;
import dev.kindred.store.records.RecordFinder;
import dev.kindred.store.records.RecordSelector;
import dev.kindred.store.records.Version;
import dev.kindred.store.records.VersionPage;
import dev.kindred.store.rest.Call;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The records that one operation on a family reads: all that match, or a refusal. */
public final class FamilyQuery {
  private static final int MAX_RECORDS = 5000;

  private final Call call;
  private final Callers callers;
  private final Map<String, Version> found = new LinkedHashMap<>();
  private final Set<Issue> notes = new LinkedHashSet<>();
  private final PatientKey patient;
  private final SearchCatalog catalog;
  private long bytes;
  private boolean soughtRelatives;

  FamilyQuery(Call call, Callers callers, PatientKey patient, SearchCatalog catalog) {
    this.catalog = catalog;
    this.patient = patient;
    this.call = call;
    this.callers = callers;
  }

  public PatientKey patient() {
    return patient;
  }

  public SearchCatalog catalog() {
    return catalog;
  }

  /** What was found, in R5. */
  public FamilyPart resources() {
    return new FamilyPart(
        catalog.bases(),
        found.values().stream().map(version -> version.resource(Release.R5)).toList(),
        Set.of(),
        List.of(),
        notes());
  }

  Uni<?> findOwn(List<StoredType> types) {
    List<Criterion> ofPatient = List.of(new Criterion.OfPatient(List.of(patient)));
    return Concurrently.inTurn(types, type -> find(type, ofPatient));
  }

  /** Whether records besides Patients were looked for, and in vain. */
  boolean hasNoRelatives() {
    return soughtRelatives
        && found.values().stream()
            .allMatch(version -> version.stamp().type() == StoredType.PATIENT);
  }

  /** Notes the Patients that a link says are this one, but whose records lie apart. */
  Uni<Void> noteUnmerged() {
    if (patient.text().contains(" ")
        || !call.request()
            .grant()
            .allows(RequiredScope.of(StoredType.PATIENT, Permission.SEARCH))) {
      return Uni.createFrom().voidItem();
    }
    return searching(
            StoredType.PATIENT,
            caller -> LinkReader.unmerged(call.session(), caller, catalog, patient))
        .invoke(
            others -> {
              if (!others.isEmpty()) {
                note(IssueType.INCOMPLETE, Retired.unmerged(others));
              }
            })
        .replaceWithVoid();
  }

  /** The matches that were not found before. A type beyond the token is noted and left out. */
  public Uni<List<Version>> find(StoredType type, List<Criterion> criteria) {
    soughtRelatives |= type != StoredType.PATIENT;
    return searching(
        type,
        caller ->
            noteWithheld(caller, type, criteria)
                .chain(() -> pages(caller, type, criteria, null, new ArrayList<>())));
  }

  private Uni<?> noteWithheld(Caller caller, StoredType type, List<Criterion> criteria) {
    return RecordFinder.withholds(call.session(), caller, type, criteria)
        .invoke(
            any -> {
              if (any) {
                notes.add(Withheld.NOTE);
              }
            });
  }

  /** The names of the matching Patients. Reads no record, whose size is its writer's choice. */
  Uni<List<String>> patients(Search search) {
    return searching(
        StoredType.PATIENT,
        caller ->
            RecordSelector.select(
                    call.session(), caller, search, new NameSelection(NameSelection.SELF, Set.of()))
                .invoke(
                    names ->
                        names.forEach(name -> caller.trail().searched(StoredType.PATIENT, name))));
  }

  /** The links of the matching Patients, to the given records or else to any. Reads no record. */
  public Uni<List<PatientLink>> links(List<Criterion> criteria, @Nullable List<String> targets) {
    return searching(
        StoredType.PATIENT, caller -> LinkReader.read(call.session(), caller, criteria, targets));
  }

  private <T> Uni<List<T>> searching(StoredType type, Function<Caller, Uni<List<T>>> search) {
    Grant grant = call.request().grant();
    RequiredScope need = RequiredScope.of(type, Permission.SEARCH);
    if (!grant.allows(need)) {
      note(
          IssueType.FORBIDDEN,
          "The token may not search " + type.fhirName() + ", so any such records are left out");
      return Uni.createFrom().item(List.of());
    }
    Caller caller = call.needing(callers, List.of(need)).caller();
    if (!caller.reach().includes(patient)) {
      note(
          IssueType.FORBIDDEN,
          "The token may search "
              + type.fhirName()
              + " only for another patient, so any such records are left out");
    }
    if (caller.reach().filters().toRead(type) != null) {
      note(
          IssueType.FORBIDDEN,
          "The token may search only the "
              + type.fhirName()
              + " records that match a query, so any others are left out");
    }
    return search.apply(caller);
  }

  private Uni<List<Version>> pages(
      Caller caller,
      StoredType type,
      List<Criterion> criteria,
      @Nullable JsonNode after,
      List<Version> fresh) {
    Search search =
        new Search(type, criteria, List.of(), Limits.MAX_PAGE_SIZE, 0, Total.NONE, after);
    return RecordFinder.find(call.session(), caller, search, call.request().memory())
        .chain(
            slice -> {
              List<VersionPage.Placed> hits = slice.versions();
              hits.stream().map(VersionPage.Placed::version).filter(this::keep).forEach(fresh::add);
              return slice.more()
                  ? pages(caller, type, criteria, hits.get(hits.size() - 1).position(), fresh)
                  : Uni.createFrom().item(fresh);
            });
  }

  private boolean keep(Version version) {
    if (found.putIfAbsent(version.stamp().reference(), version) != null) {
      return false;
    }
    bytes += version.size();
    if (found.size() > MAX_RECORDS || bytes > Limits.PAGE_BYTES) {
      throw Refusal.of(
          422,
          IssueType.TOO_COSTLY,
          "The family passes the limit of %s records or %s MiB in one service; page through a search by patient, or give a family tree a lower depth"
              .formatted(MAX_RECORDS, Limits.PAGE_BYTES >> 20));
    }
    return true;
  }

  public void note(IssueType type, String text) {
    notes.add(Issue.general(Severity.WARNING, type, text));
  }

  public List<Version> versions() {
    return List.copyOf(found.values());
  }

  public List<Issue> notes() {
    return List.copyOf(notes);
  }

  public long size() {
    return bytes;
  }
}
