package dev.kindred.store.merge;

import static java.util.Objects.requireNonNull;

import dev.kindred.store.records.PatientMoves;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The families of a merge, to which nothing else is written until its transaction ends. */
final class LockedFamilies {
  private static final String RECORDS =
      "select count(*) from (select from resource where patient = any ($1) order by type, id for update) locked";

  private static final String FAMILIES =
      "insert into family select key, 0 from unnest($1::text[]) key order by key collate \"C\""
          + " on conflict (patient) do update set seq = family.seq";

  private static final String STATES =
      """
      select patient, merged_into, survivor_of(patient), seq > 0 or merged_into is not null,
             exists (select from resource r where r.patient = f.patient and labels & $2::int <> 0)
      from family f where patient = any ($1)""";

  private record State(
      @Nullable String mergedInto, @Nullable String survivor, boolean isKnown, boolean hides) {}

  private final Map<String, State> states = new HashMap<>();

  private LockedFamilies(RowSet<Row> rows) {
    rows.forEach(
        row ->
            states.put(
                row.getString(0),
                new State(
                    row.getString(1), row.getString(2), row.getBoolean(3), row.getBoolean(4))));
  }

  /** Records first and then families, as every write does. */
  static Uni<LockedFamilies> lock(MergeStep step) {
    Map<String, String> pairs = step.part().pairs;
    String[] keys =
        Stream.concat(pairs.keySet().stream(), pairs.values().stream())
            .distinct()
            .toArray(String[]::new);
    Session session = step.session();
    return PatientMoves.requireDone(session, step.call().caller(), null, keys)
        .chain(() -> session.query(RECORDS, Tuple.of((Object) keys)))
        .chain(() -> session.query(FAMILIES, Tuple.of((Object) keys)))
        .chain(() -> session.query(STATES, Tuple.of(keys, step.call().caller().reach().hidden())))
        .map(LockedFamilies::new);
  }

  /** The patient into whom this one was merged, who may be retired in turn. */
  @Nullable String mergedInto(String patient) {
    return state(patient).mergedInto();
  }

  /** The end of that line. */
  @Nullable String survivor(String patient) {
    return state(patient).survivor();
  }

  /** Whether anything was ever stored for the patient. */
  boolean isKnown(String patient) {
    return state(patient).isKnown();
  }

  boolean hidesRecords() {
    return states.values().stream().anyMatch(State::hides);
  }

  private State state(String patient) {
    return requireNonNull(states.get(patient));
  }
}
