package dev.kindred.store.audit;

import dev.kindred.fhir.audit.Activity;
import dev.kindred.fhir.audit.AuditSearch;
import dev.kindred.store.access.Caller;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** Renders a search of the audit trail, and the caller's bound, in Hibernate's query language. */
final class AuditFilter {
  private static final long LAST_MICROSECOND = Long.MAX_VALUE >> AuditEntity.TURN_BITS;

  private final StringJoiner condition = new StringJoiner(" and ");
  private final Map<String, Object> values = new HashMap<>();
  private final boolean oldestFirst;
  private final String id;

  AuditFilter(AuditSearch search, Caller caller, String idPrefix) {
    oldestFirst = search.oldestFirst();
    // Arithmetic keeps the planner from walking all entries in order to find one patient's few.
    id = caller.confinedTo() == null && search.patients().isEmpty() ? "id" : "id + 0";
    and(id + " >= %s", firstIdAt(search.during().start()));
    and(id + " < %s", firstIdAt(search.during().end()));
    if (caller.confinedTo() != null) {
      and("patient = %s", caller.confinedTo().text());
    }
    search.patients().forEach(patients -> and("patient in %s", patients));
    search.agents().forEach(names -> and("(subject in %1$s or client in %1$s)", names));
    search
        .activities()
        .forEach(some -> and("activity in %s", some.stream().map(Activity::code).toList()));
    search
        .ids()
        .forEach(ids -> and("id in %s", ids.stream().map(each -> number(each, idPrefix)).toList()));
    search
        .outcomes()
        .forEach(
            some ->
                condition.add(
                    some.stream()
                        .distinct()
                        .map(refused -> refused ? "status is not null" : "status is null")
                        .collect(Collectors.joining(" or ", "(", ")"))));
  }

  private static long firstIdAt(long micros) {
    return Math.max(0, Math.min(LAST_MICROSECOND, micros)) << AuditEntity.TURN_BITS;
  }

  /** No entry has the number 0. */
  private static long number(String id, String prefix) {
    return id.matches(prefix + "[1-8]\\d{18}") ? Long.parseLong(id.substring(prefix.length())) : 0;
  }

  private void and(String clause, Object value) {
    String name = "v" + values.size();
    values.put(name, value);
    condition.add(String.format(Locale.ROOT, clause, ":" + name));
  }

  String condition() {
    return condition.toString();
  }

  Map<String, Object> values() {
    return values;
  }

  /** The query of a page, which takes {@link #valuesAfter}. */
  String page() {
    return condition
        + " and "
        + id
        + (oldestFirst ? " > " : " < ")
        + ":last order by "
        + id
        + (oldestFirst ? "" : " desc");
  }

  Map<String, Object> valuesAfter(Optional<Long> last) {
    Map<String, Object> all = new HashMap<>(values);
    all.put("last", last.orElse(oldestFirst ? 0 : Long.MAX_VALUE));
    return all;
  }
}
