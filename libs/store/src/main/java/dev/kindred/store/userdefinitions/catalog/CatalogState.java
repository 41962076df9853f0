package dev.kindred.store.userdefinitions.catalog;

import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What the database says of the catalog at one moment.
 *
 * @param revision of the latest definition that it holds
 * @param jobs the reindexing that is under way
 */
public record CatalogState(int generation, long revision, Map<StoredType, Job> jobs) {
  private static final String SQL =
      "select generation, revision, type, complete, examined, done_pk * 100 / (last_pk + 1)"
          + " from catalog left join reindex on complete < wanted";

  /**
   * The reindexing of one type.
   *
   * @param complete the generation up to which all rows are indexed
   */
  public record Job(int complete, long examined, int percent) {}

  public static Uni<CatalogState> read(Session session) {
    return session
        .query(SQL, Tuple.tuple())
        .map(
            rows -> {
              Map<StoredType, Job> jobs = new EnumMap<>(StoredType.class);
              for (Row row : rows) {
                if (row.getShort(2) != null) {
                  Job job = new Job(row.getInteger(3), row.getLong(4), row.getInteger(5));
                  typeOf(row.getShort(2)).ifPresent(type -> jobs.put(type, job));
                }
              }
              Row first = rows.iterator().next();
              return new CatalogState(first.getInteger(0), first.getLong(1), jobs);
            });
  }

  static Optional<StoredType> typeOf(int code) {
    return Stream.of(StoredType.values()).filter(type -> type.code() == code).findFirst();
  }
}
