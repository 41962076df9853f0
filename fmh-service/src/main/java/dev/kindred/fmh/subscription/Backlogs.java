package dev.kindred.fmh.subscription;

import dev.kindred.api.access.TokenClaims;
import dev.kindred.api.internal.Backlog;
import dev.kindred.api.internal.Progress;
import dev.kindred.api.rest.Limits;
import dev.kindred.api.subscription.LogEvent;
import dev.kindred.api.subscription.LogPlace;
import dev.kindred.api.subscription.Subscription;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.store.access.Mandates;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Pool;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.inject.Singleton;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.UUID;

/** Numbers each subscription's events, and keeps them until well after they are delivered. */
@Singleton
class Backlogs {
  /** A gateway renews it each second. */
  private static final String LEASE = "5 seconds";

  private static final int USUAL_COUNT = 500;
  private static final int KEPT_DELIVERED = 10_000;

  private static final String ADVANCE =
      """
      with old as (
        select * from subscription where pk = $1 and holder = $2 and revision = $3 and counted = $4 and status <> 'off' for no key update
      ), changed as (
        update subscription s set counted = s.counted + cardinality($5::bigint[]), marks = nullif($8::bigint[], '{}'),
          delivered = greatest(s.delivered, $9), status = $10, error = $11,
          greeted = case $12::boolean when true then timeline() when false then null else s.greeted end,
          version = s.version + ((s.status, s.error) is distinct from ($10::text, $11::text))::int,
          updated = case when (s.status, s.error) is distinct from ($10::text, $11::text) then now() else s.updated end
        from old where s.pk = old.pk
      ), added as (
        insert into subscription_event
          select pk, counted + place, seq, happened, type
          from old, unnest($5::bigint[], $6::timestamptz[], $7::int[]) with ordinality found (seq, happened, type, place)
      ), dropped as (
        delete from subscription_event
        where subscription = (select pk from old) and number > (select delivered - %1$d from old)
          and number <= case when $8::bigint[] = '{}' then $4 else $9 - %1$d end
      )
      select from old"""
          .formatted(KEPT_DELIVERED);

  /** A subscriber that fails is tried with one event, which costs little. */
  private static final String PENDING =
      "select to_json(s)::text, coalesce(greeted = timeline(), false), claims, "
          + events(
                  "delivered + 1",
                  "delivered + case status when 'error' then 1 else least(coalesce((terms::json #>> '{resource,maxCount}')::int, %d), %d) end")
              .formatted(USUAL_COUNT, Limits.MAX_PAGE_SIZE)
          + " from subscription s where pk = $1 and holder = $2";

  private final Session session;
  private final Mandates mandates;

  Backlogs(Pool pool, Mandates mandates) {
    this.session = new Session(pool);
    this.mandates = mandates;
  }

  private static String events(String from, String to) {
    return "(select coalesce(json_agg(json_build_array(seq, type, happened) order by number), '[]')::text from subscription_event"
        + " where subscription = s.pk and number between "
        + from
        + " and "
        + to
        + ")";
  }

  /** Lines of {@code pk revision}. */
  Uni<String> hold(UUID gateway) {
    return session
        .query(
            "select coalesce(string_agg(pk || ' ' || revision, e'\\n'), '') from hold_subscriptions($1, '"
                + LEASE
                + "')",
            Tuple.of(gateway))
        .map(rows -> rows.iterator().next().getString(0));
  }

  /** Stores a step, and gives the events that are next to be delivered. */
  Uni<Backlog> advance(Progress progress) {
    Progress.Step step = progress.step();
    Uni<?> stored =
        step == null
            ? Uni.createFrom().voidItem()
            : session.query(ADVANCE, values(progress, step)).map(Backlogs::held);
    return stored
        .chain(() -> session.query(PENDING, Tuple.of(progress.pk(), progress.holder())))
        .map(Backlogs::held)
        .map(
            row -> {
              Subscription subscription = SubscriptionStore.of(row);
              TokenClaims claims =
                  row.getString(2) == null ? null : TokenClaims.decode(row.getString(2));
              return new Backlog(
                  subscription,
                  subscription.delivered() + 1,
                  listed(row.getString(3)),
                  row.getBoolean(1),
                  claims == null ? null : mandates.issue(claims),
                  claims != null && mandates.needsWarrant(claims));
            });
  }

  private static Tuple values(Progress progress, Progress.Step step) {
    return Tuple.of(progress.pk(), progress.holder(), step.revision(), step.counted())
        .addValue(step.found().stream().map(LogEvent::seq).toArray(Long[]::new))
        .addValue(
            step.found().stream()
                .map(event -> event.happened().atOffset(ZoneOffset.UTC))
                .toArray(OffsetDateTime[]::new))
        .addValue(
            step.found().stream().map(event -> (int) event.type().code()).toArray(Integer[]::new))
        .addValue(LogPlace.numbers(step.places()).toArray(Long[]::new))
        .addLong(step.delivered())
        .addString(step.status().code())
        .addString(step.error())
        .addBoolean(step.greeted());
  }

  private static Row held(RowSet<Row> rows) {
    return rows.stream()
        .findFirst()
        .orElseThrow(
            () ->
                Refusal.of(
                    409,
                    IssueType.CONFLICT,
                    "The subscription has changed, or another gateway holds it"));
  }

  private static List<LogEvent> listed(String events) {
    return LogEvent.listed(JsonReader.read(events));
  }

  /**
   * The first of the events between two numbers, for a client; from the oldest that is kept if
   * {@code since} is 0.
   */
  Uni<Backlog> between(Subscription subscription, long since, long until) {
    return session
        .query(
            "select oldest, "
                + events(
                    "greatest($2, oldest)",
                    "least($3, greatest($2, oldest) + " + (Limits.MAX_PAGE_SIZE - 1) + ")")
                + " from subscription s, coalesce((select min(number) from subscription_event where subscription = s.pk), counted + 1) oldest where pk = $1",
            Tuple.of(subscription.pk(), since, Math.min(until, subscription.counted())))
        .map(
            rows ->
                rows.stream()
                    .findFirst()
                    .orElseThrow(() -> Refusal.notFound(subscription.reference())))
        .map(
            row -> {
              long oldest = row.getLong(0);
              if (since > 0 && since < oldest) {
                throw Refusal.of(
                    410,
                    IssueType.EXPIRED,
                    "eventsSinceNumber: the events before number "
                        + oldest
                        + " are no longer kept; catch up with $changes");
              }
              return new Backlog(
                  subscription,
                  Math.max(since, oldest),
                  listed(row.getString(1)),
                  true,
                  null,
                  false);
            });
  }
}
