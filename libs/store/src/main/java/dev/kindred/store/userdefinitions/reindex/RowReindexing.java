package dev.kindred.store.userdefinitions.reindex;

import dev.kindred.api.search.IndexValues;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Offload;
import dev.kindred.store.records.MergedPatients;
import dev.kindred.store.records.WriteColumns;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gives locked rows the index values and the patient keys of the catalog in force. */
record RowReindexing(Session session, SearchCatalog catalog, StoredType type, Set<String> pending) {
  private static final String EARLIER =
      "select pk, id, body, version from (select *, sum(body_size(body)) over (order by pk, version) - body_size(body) as before"
          + " from (select pk, id, body, version from superseded where pk = any($1) and (pk, version) > ($2, $3) and body is not null"
          + " order by pk, version limit "
          + ReindexBatch.MAX_ROWS
          + ") some_versions) sized where before = 0 or before + body_size(body) <= "
          + ReindexBatch.MAX_BYTES
          + " order by pk, version";
  private static final String REKEY =
      "update superseded s set patient = n.patient from unnest($1::bigint[], $2::bigint[], $3::text[]) n (pk, version, patient)"
          + " where s.pk = n.pk and s.version = n.version and s.patient is distinct from n.patient";
  private static final String COUNT_FAILURES =
      "update indexed_parameter set failed = failed + cardinality(array_positions($2::text[], code::text collate \"default\"))"
          + " where type = $1 and code = any($2::text[])";

  private static final int SHARES_WHEN_COSTLY = 25;

  /**
   * Failures count only for the {@code pending} parameters: the others' were counted before. One
   * past a bound always counts, as the record may have kept within it before.
   */
  Uni<Void> apply(List<StoredRow> rows, boolean basesChanged) {
    if (rows.isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    Long[] rekeyed = basesChanged ? pks(rows) : new Long[0];
    List<StoredRow> stale = rows.stream().filter(row -> row.body() != null).toList();
    List<String> failures = new ArrayList<>();
    // The job must not stop at a record that its new key puts under a retired patient.
    return (basesChanged
            ? MergedPatients.writePast(session).chain(() -> rekeyEarlier(rekeyed, 0, 0))
            : Uni.createFrom().voidItem())
        .chain(
            () ->
                Offload.parsingAside(
                    StoredRow.bytes(stale), () -> indexed(stale, rekeyed, failures)))
        .chain(values -> session.query("select reindex_resources($1, $2, $3, $4, $5, $6)", values))
        .chain(
            () ->
                failures.isEmpty()
                    ? Uni.createFrom().voidItem()
                    : session
                        .query(
                            COUNT_FAILURES, Tuple.of(type.code(), failures.toArray(String[]::new)))
                        .replaceWithVoid());
  }

  private Tuple indexed(List<StoredRow> rows, Long[] rekeyed, List<String> failures) {
    // The rows are locked, so a parameter that has used up one budget gets less for the others.
    Set<String> costly = new HashSet<>();
    BiConsumer<String, Refusal> onFault =
        (code, refusal) -> {
          boolean isPastBound =
              refusal.status() == 422 && refusal.issues().get(0).type() == IssueType.TOO_COSTLY;
          if (isPastBound) {
            costly.add(code);
          }
          if (isPastBound || pending.contains(code)) {
            failures.add(code);
          }
        };
    Function<String, Budget> budget =
        code -> Budget.shareOf(costly.contains(code) ? SHARES_WHEN_COSTLY : 1);
    List<IndexValues> all =
        rows.stream()
            .map(
                row -> IndexValues.of(catalog, type, row.id(), row.resource(type), budget, onFault))
            .toList();

    return Tuple.of(
        catalog.generation(),
        pks(rows),
        texts(all.stream().map(index -> Optional.ofNullable(index.patient())).toList()),
        all.stream().map(index -> WriteColumns.arrayLiteral(index.keys())).toArray(String[]::new),
        all.stream().map(IndexValues::values).toArray(String[]::new),
        rekeyed);
  }

  /** A record may have any number of versions, so they are read a few at a time. */
  private Uni<Void> rekeyEarlier(Long[] pks, long afterPk, long afterVersion) {
    return session
        .query(EARLIER, Tuple.of(pks, afterPk, afterVersion))
        .chain(
            found -> {
              if (found.size() == 0) {
                return Uni.createFrom().voidItem();
              }
              List<StoredRow> rows = found.stream().map(StoredRow::of).toList();
              Long[] owners = pks(rows);
              Long[] versions = found.stream().map(row -> row.getLong(3)).toArray(Long[]::new);
              int last = versions.length - 1;
              return Offload.parsingAside(
                      StoredRow.bytes(rows), () -> Tuple.of(owners, versions, patients(rows)))
                  .chain(values -> session.query(REKEY, values))
                  .replaceWithVoid()
                  .chain(() -> rekeyEarlier(pks, owners[last], versions[last]));
            });
  }

  private @Nullable String[] patients(List<StoredRow> rows) {
    return texts(
        rows.stream()
            .map(row -> PatientKey.of(type, row.id(), row.resource(type), catalog.bases()))
            .toList());
  }

  private static @Nullable String[] texts(List<Optional<PatientKey>> patients) {
    @Nullable String[] texts = new String[patients.size()];
    for (int i = 0; i < texts.length; i++) {
      texts[i] = patients.get(i).map(PatientKey::text).orElse(null);
    }
    return texts;
  }

  private static Long[] pks(List<StoredRow> rows) {
    return rows.stream().map(StoredRow::pk).toArray(Long[]::new);
  }
}
