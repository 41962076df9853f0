package dev.kindred.fmh.subscription;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.access.Grant;
import dev.kindred.api.access.Permission;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.access.ScopeLevel;
import dev.kindred.api.rest.Query;
import dev.kindred.api.search.QueryValue;
import dev.kindred.api.subscription.LogPlace;
import dev.kindred.api.subscription.Subscription;
import dev.kindred.api.subscription.SubscriptionStatus;
import dev.kindred.api.subscription.SubscriptionTerms;
import dev.kindred.api.subscription.Topic;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.Offload;
import dev.kindred.store.sql.Session;
import dev.kindred.store.sql.Statement;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The table {@code subscription}, as clients read and write it. */
record SubscriptionStore(Session session, @Nullable String onlyOwner) {
  private static final String ROW = "to_json(subscription)::text";

  private static final String PUT =
      """
      insert into subscription (id, owner, status, terms, claims, ends, marks) values ($1, $2, $3, $4, $5, $6, $7)
      on conflict (id) do update set status = $3, terms = $4, claims = $5, ends = $6, marks = coalesce(subscription.marks, $7),
        error = null, greeted = null, version = subscription.version + 1, revision = subscription.revision + 1, updated = now()
      returning %s"""
          .formatted(ROW);

  /** The SQL for each search parameter. */
  private static final Map<String, String> SEARCHED =
      Map.of(
          "_id",
          "id",
          "status",
          "status",
          "url",
          "terms::json #>> '{resource,endpoint}'",
          "topic",
          "'" + Topic.URL + "'",
          "type",
          "'rest-hook'",
          "content-level",
          "terms::json #>> '{resource,content}'");

  /** A page of matches, and how many there are in all. */
  record Found(List<Subscription> page, boolean more, long total) {}

  /** How many are not off, and how many one owner has in any state. */
  record Counts(long running, long own) {}

  /** A backend manages all subscriptions, and anyone else only their own. */
  static SubscriptionStore of(Session session, Grant grant, Permission permission) {
    RequiredScope need = new RequiredScope(SubscriptionTerms.TYPE, permission, ScopeLevel.SYSTEM);
    return new SubscriptionStore(session, grant.allows(need) ? null : owner(grant));
  }

  static String owner(Grant grant) {
    return grant.caller().orElse("");
  }

  static Subscription of(Row row) {
    return Subscription.of(JsonReader.readTrusted(row.getString(0).getBytes(UTF_8)));
  }

  Uni<Subscription> read(String id) {
    return select(id, "")
        .map(found -> found.orElseThrow(() -> Refusal.notFound(SubscriptionTerms.TYPE + "/" + id)));
  }

  /** Within a transaction. Clients' writes take turns, so that the limits hold. */
  Uni<Optional<Subscription>> lock(String id) {
    return session
        .command("select pg_advisory_xact_lock('subscription'::regclass::oid::int, 0)")
        .chain(() -> select(id, " for update"));
  }

  private Uni<Optional<Subscription>> select(String id, String locking) {
    return session
        .query(
            "select "
                + ROW
                + " from subscription where id = $1 and ($2::text is null or owner = $2)"
                + locking,
            Tuple.of(id, onlyOwner))
        .map(rows -> rows.stream().findFirst().map(SubscriptionStore::of));
  }

  Uni<Counts> counts(String owner, String butId) {
    return session
        .query(
            "select count(*) filter (where status <> 'off'), count(*) filter (where owner = $1) from subscription where id <> $2",
            Tuple.of(owner, butId))
        .map(rows -> rows.iterator().next())
        .map(row -> new Counts(row.getLong(0), row.getLong(1)));
  }

  /** One that has been running goes on from where it was, and not from {@code start}. */
  Uni<Subscription> put(String id, Grant grant, SubscriptionTerms terms, List<LogPlace> start) {
    return session
        .query(
            PUT,
            Tuple.of(
                    id,
                    owner(grant),
                    (terms.isOff() ? SubscriptionStatus.OFF : SubscriptionStatus.REQUESTED).code(),
                    terms.encode(),
                    grant.token().isPresent() ? grant.claims().encode() : null,
                    terms.end().map(end -> end.atOffset(ZoneOffset.UTC)).orElse(null))
                .addValue(LogPlace.numbers(start).toArray(Long[]::new)))
        .map(rows -> of(rows.iterator().next()));
  }

  Uni<Void> delete(Subscription subscription) {
    return session
        .query("delete from subscription where pk = $1", Tuple.of(subscription.pk()))
        .replaceWithVoid();
  }

  /** Each parameter must be one of {@link SubscriptionTerms#SEARCH_PARAMETERS}. */
  Uni<Found> search(Query criteria, String afterId, int offset, int count) {
    Statement statement = new Statement();
    StringBuilder where =
        new StringBuilder(onlyOwner == null ? "true" : "owner = " + statement.bind(onlyOwner));
    for (Query.Parameter given : criteria.parameters()) {
      boolean isCode = "token".equals(SubscriptionTerms.SEARCH_PARAMETERS.get(given.name()));
      String[] values =
          QueryValue.alternatives(given.name(), "", given.value()).stream()
              .map(value -> isCode ? value.text().replaceFirst(".*\\|", "") : value.text())
              .toArray(String[]::new);
      where.append(
          " and " + SEARCHED.get(given.name()) + " = any (" + statement.bind(values) + "::text[])");
    }
    String sql =
        "select page.row, total from (select count(*) as total from subscription where "
            + where
            + ") counted left join lateral (select id, "
            + ROW
            + " as row from subscription where "
            + where
            + " and id > "
            + statement.bind(afterId)
            + " order by id offset "
            + statement.bind((long) offset)
            + " limit "
            + statement.bind(count + 1L)
            + ") page on true order by page.id";
    return session
        .query(sql, statement.values())
        .chain(
            rows ->
                Offload.always(
                    () ->
                        new Found(
                            rows.stream()
                                .filter(row -> row.getString(0) != null)
                                .limit(count)
                                .map(SubscriptionStore::of)
                                .toList(),
                            count > 0 && rows.size() > count,
                            rows.iterator().next().getLong(1))));
  }
}
