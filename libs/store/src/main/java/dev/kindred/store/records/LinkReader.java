package dev.kindred.store.records;

import dev.kindred.api.family.Proband;
import dev.kindred.api.rest.Query;
import dev.kindred.api.search.Criterion;
import dev.kindred.api.search.Search;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.access.Caller;
import dev.kindred.store.sql.Session;
import dev.kindred.store.sql.Statement;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Reads Patients' links from their index values, so that a large record costs its target little.
 */
public final class LinkReader {
  private static final int MAX_LINKS = 10_000;

  /** Unconfirmed links come last and are cut off, as anybody could make enough for a refusal. */
  private static final String SQL =
      """
      select distinct 'Patient/' || id, linked, not exists (
          select from unconfirmed_link u where u.pk = resource.pk and u.target = link_target(linked))
      from resource, jsonb_array_elements(vals -> 'link') v, concat((v ->> 'y') || '/', v ->> 'r') linked
      where %s order by 3 desc limit %s""";

  /**
   * Only the body has a link's type. This reads the few Patients that have a link and could be at
   * either end, and so leaves out what a caller may not see.
   */
  private static final String REPLACEMENTS =
      """
      select patient, link #>> '{other,reference}'
      from (select patient, body from resource where %s and vals ? 'link' and survivor_of(patient) is null
            union all
            select patient, body from resource where %s and survivor_of(patient) is null) linked,
           json_array_elements(body_text(body)::json -> 'link') link
      where link ->> 'type' in ('replaced-by', 'replaces') and link #>> '{other,reference}' is not null limit 1000""";

  private LinkReader() {}

  /**
   * The other ends of a patient's links of the types replaced-by and replaces, but for the retired.
   */
  public static Uni<List<String>> unmerged(
      Session session, Caller caller, SearchCatalog catalog, PatientKey patient) {
    Statement statement = new Statement();
    Search linking =
        Search.parse(
            catalog,
            StoredType.PATIENT,
            Query.EMPTY.with("link", Proband.escaped(patient.text())),
            Release.R5);
    SqlFilter from =
        new SqlFilter(
            statement,
            caller,
            StoredType.PATIENT,
            List.of(new Criterion.OfPatient(List.of(patient))));
    SqlFilter to = new SqlFilter(statement, caller, StoredType.PATIENT, linking.criteria());
    return session
        .lookUp(REPLACEMENTS.formatted(from.sql(), to.sql()), statement.values())
        .map(
            rows -> {
              Set<String> others = new TreeSet<>();
              for (Row row : rows) {
                String target = catalog.bases().resolve(row.getString(1)).normalForm();
                if (row.getString(0).equals(patient.text()) != target.equals(patient.text())) {
                  others.add(target.equals(patient.text()) ? row.getString(0) : target);
                }
              }
              return others;
            })
        .chain(
            others ->
                MergedPatients.survivors(session, others)
                    .map(
                        survivors ->
                            others.stream()
                                .filter(other -> !patient.text().equals(survivors.get(other)))
                                .toList()));
  }

  /** The links of the Patients that match, to one of {@code targets} if those are given. */
  public static Uni<List<PatientLink>> read(
      Session session, Caller caller, List<Criterion> criteria, @Nullable List<String> targets) {
    Statement statement = new Statement();
    SqlFilter filter = new SqlFilter(statement, caller, StoredType.PATIENT, criteria, true);
    String condition =
        targets == null
            ? filter.sql()
            : filter.sql()
                + " and linked = any("
                + statement.bind(targets.toArray(String[]::new))
                + ")";
    return session
        .query(filter.planning() + SQL.formatted(condition, MAX_LINKS + 1), statement.values())
        .map(
            rows ->
                rows.stream()
                    .map(
                        row ->
                            new PatientLink(row.getString(0), row.getString(1), row.getBoolean(2)))
                    .toList())
        .invoke(
            links -> {
              if (links.size() > MAX_LINKS && links.get(MAX_LINKS).confirmed()) {
                throw Refusal.of(
                    422,
                    IssueType.TOO_COSTLY,
                    "The family passes the limit of "
                        + MAX_LINKS
                        + " links at one depth; give the tree a lower depth");
              }
            });
  }
}
