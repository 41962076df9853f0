package dev.kindred.store.audit.trail;

import dev.kindred.api.access.Activity;
import dev.kindred.api.audit.AuditEntry;
import dev.kindred.api.internal.RefusalCounts;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes entries to the table {@code audit}. */
public final class AuditRows {
  /** OpenID's limit for a subject, and well within that of an index entry. */
  private static final int MAX_NAME_LENGTH = 255;

  private static final String INSERT =
      """
      insert into audit (activity, type, status, patient, subject, client, records)
      select e.activity, e.type, e.status,
             coalesce(case when e.records !~ '[ /]' then
               (select r.patient from resource r where r.type = e.type and r.id = e.records) end, e.patient),
             e.subject, e.client, e.records
      from unnest($1::smallint[], $2::smallint[], $3::smallint[], $4::text[], $5::text[], $6::text[], $7::text[])
        e (activity, type, status, patient, subject, client, records)
      """;

  /** In order, so that two replicas do not deadlock. */
  private static final String COUNT =
      """
      insert into audit (activity, status, attempts)
      select activity, 401, attempts from unnest($1::smallint[], $2::bigint[]) e (activity, attempts) order by activity
      on conflict (((id >> 10) / 3600000000), activity) where attempts is not null
      do update set attempts = audit.attempts + excluded.attempts
      """;

  private AuditRows() {}

  /** An agent's subject or client as it is stored. */
  public static @Nullable String name(@Nullable String claim) {
    return claim == null
        ? null
        : claim.substring(0, Math.min(claim.length(), MAX_NAME_LENGTH)).replace('\0', '?');
  }

  static Uni<Void> insert(Session session, List<AuditEntry> entries) {
    int count = entries.size();
    Short[] activities = new Short[count];
    @Nullable Short[] types = new Short[count];
    @Nullable Short[] statuses = new Short[count];
    @Nullable String[] patients = new String[count];
    @Nullable String[] subjects = new String[count];
    @Nullable String[] clients = new String[count];
    @Nullable String[] records = new String[count];
    for (int i = 0; i < count; i++) {
      AuditEntry entry = entries.get(i);
      activities[i] = entry.activity().code();
      types[i] = entry.type() == null ? null : entry.type().code();
      statuses[i] = entry.status();
      patients[i] = entry.patient();
      subjects[i] = name(entry.agent().subject());
      clients[i] = name(entry.agent().client());
      records[i] = entry.records().isEmpty() ? null : String.join(" ", entry.records());
    }
    return session
        .change(
            INSERT,
            Tuple.from(
                new Object[] {activities, types, statuses, patients, subjects, clients, records}))
        .replaceWithVoid();
  }

  static Uni<Void> count(Session session, RefusalCounts attempts) {
    Short[] activities =
        attempts.counts().keySet().stream().map(Activity::code).toArray(Short[]::new);
    Long[] counts = attempts.counts().values().toArray(Long[]::new);
    return session.change(COUNT, Tuple.of(activities, counts)).replaceWithVoid();
  }
}
