package dev.kindred.store.records;

import dev.kindred.api.merge.Retired;
import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.store.access.Caller;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tells which patients were merged into others. A patient is the text of their key. */
public final class MergedPatients {
  /** How often bulk work starts again because a merge got in between its look-up and its write. */
  public static final int RETRIES = 10;

  private static final String SURVIVORS =
      "select patient, survivor_of(patient) from unnest($1::text[]) key,"
          + " lateral (select patient from family where patient = key and merged_into is not null limit 1) retired";

  private static final Pattern PATIENT_PARAMETER = Pattern.compile("(patient|subject)(:Patient)?");
  private static final int MAX_NOTED = 20;

  private MergedPatients() {}

  /** The survivor of each that is retired. */
  public static Uni<Map<String, String>> survivors(Session session, Collection<String> patients) {
    if (patients.isEmpty()) {
      return Uni.createFrom().item(Map.of());
    }
    return session
        .lookUp(SURVIVORS, Tuple.of((Object) Set.copyOf(patients).toArray(String[]::new)))
        .map(
            rows ->
                rows.stream()
                    .collect(Collectors.toMap(row -> row.getString(0), row -> row.getString(1))));
  }

  /** An empty page would pass for a fact about a patient whose records are now another's. */
  public static Uni<Page> noteOn(
      Page page, Session session, Caller caller, Query search, LocalBases bases) {
    if (!page.hits().isEmpty()) {
      return Uni.createFrom().item(page);
    }
    List<String> patients =
        search.parameters().stream()
            .filter(given -> PATIENT_PARAMETER.matcher(given.name()).matches())
            .flatMap(given -> Stream.of(given.value().split(",", -1)))
            .limit(MAX_NOTED)
            .flatMap(
                value ->
                    PatientKey.ofTarget(
                        bases.resolve(Ids.isValid(value) ? "Patient/" + value : value))
                        .stream())
            .filter(caller.reach()::includes)
            .map(PatientKey::text)
            .toList();
    return survivors(session, patients)
        .map(
            found ->
                page.noting(
                    found.entrySet().stream()
                        .map(pair -> Retired.note(pair.getKey(), pair.getValue()))
                        .toList()));
  }

  /** Fails with the survivor's name if the patient is retired. */
  public static Uni<Void> refuse(Session session, String patient, int status) {
    return refuse(session, List.of(patient), status);
  }

  public static Uni<Void> refuse(Session session, List<String> patients, int status) {
    return survivors(session, patients)
        .invoke(
            found ->
                found.forEach(
                    (patient, survivor) -> {
                      throw Retired.refusal(status, patient, survivor);
                    }))
        .replaceWithVoid();
  }

  /** Whether the database refused a write for its retired patient. */
  public static boolean isRefusal(Throwable fault) {
    return fault instanceof Refusal refusal
        && refusal.issues().get(0).type() == IssueType.BUSINESS_RULE;
  }

  /** Lets the rest of a transaction write to the families of the retired. */
  public static Uni<Void> writePast(Session transaction) {
    return transaction.command("select write_past_merges()");
  }
}
