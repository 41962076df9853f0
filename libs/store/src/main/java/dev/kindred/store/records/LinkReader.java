package dev.kindred.store.records;

import dev.kindred.api.search.Criterion;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.access.Caller;
import dev.kindred.store.sql.Session;
import dev.kindred.store.sql.Statement;
import io.smallrye.mutiny.Uni;
import java.util.List;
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

  private LinkReader() {}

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
