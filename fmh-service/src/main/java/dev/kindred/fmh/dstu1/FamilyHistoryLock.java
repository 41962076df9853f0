package dev.kindred.fmh.dstu1;

import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.records.RecordLocks;
import dev.kindred.store.records.RecordName;
import dev.kindred.store.records.RecordReader;
import dev.kindred.store.rest.Call;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Holds a FamilyHistory still from the moment that an update reads it. */
final class FamilyHistoryLock {
  /** Apart from the keys of {@link RecordLocks}. */
  private static final int KEY_SPACE = 0x4B1E0000;

  private FamilyHistoryLock() {}

  /** Empty if there is none. Runs in a transaction, whose end releases the locks. */
  static Uni<Optional<StoredFamilyHistory>> current(Call call, FamilyHistoryLoader loader) {
    // Updates of one id take turns, also where there is no row to lock yet.
    return call.session()
        .query(
            "select pg_advisory_xact_lock($1, $2)",
            Tuple.of(KEY_SPACE, call.route().id().hashCode()))
        .chain(() -> listed(call, loader))
        .chain(first -> locked(call, loader, first))
        .chain(loader::load)
        .map(found -> found.stream().findFirst());
  }

  /** Only the List says which members to lock, and other writes lock members before Lists. */
  private static Uni<List<FamilyHistoryLoader.Listed>> locked(
      Call call, FamilyHistoryLoader loader, List<FamilyHistoryLoader.Listed> seen) {
    if (seen.isEmpty()) {
      return Uni.createFrom().item(seen);
    }
    FamilyHistoryLoader.Listed list = seen.get(0);
    List<RecordName> names = new ArrayList<>(List.of(new RecordName(StoredType.LIST, list.id())));
    list.memberIds().forEach(id -> names.add(new RecordName(StoredType.FAMILY_MEMBER_HISTORY, id)));
    return RecordLocks.onRecords(call.session(), names)
        .chain(() -> listed(call, loader))
        .chain(
            now ->
                now.stream().allMatch(each -> list.memberIds().containsAll(each.memberIds()))
                    ? Uni.createFrom().item(now)
                    : locked(call, loader, now));
  }

  private static Uni<List<FamilyHistoryLoader.Listed>> listed(
      Call call, FamilyHistoryLoader loader) {
    String id = call.route().id();
    return RecordReader.current(
            call.session(), call.caller(), StoredType.LIST, id, call.request().memory())
        .map(found -> found.filter(version -> !version.isDeletion()).stream().toList())
        .chain(
            live ->
                loader
                    .listed(live)
                    .invoke(histories -> requireHistory(id, histories.size() >= live.size())));
  }

  private static void requireHistory(String id, boolean isHistory) {
    if (!isHistory) {
      throw Refusal.of(
          409,
          IssueType.CONFLICT,
          "A FamilyHistory is stored as the List of its id, and List/"
              + id
              + " is not a family history; choose another id");
    }
  }
}
