package dev.kindred.api.audit;

import dev.kindred.api.access.Activity;
import dev.kindred.api.family.Proband;
import dev.kindred.api.paging.Cursor;
import dev.kindred.api.paging.Offset;
import dev.kindred.api.paging.PageSize;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Screened;
import dev.kindred.api.search.DateRange;
import dev.kindred.api.search.QueryValue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.LocalBases;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A search of the audit trail. An entry must meet one alternative of each list.
 *
 * @param during the time in which it was recorded
 * @param outcomes true for a refusal
 */
public record AuditSearch(
    List<List<String>> patients,
    List<List<String>> agents,
    List<List<String>> ids,
    List<List<Activity>> activities,
    List<List<Boolean>> outcomes,
    DateRange during,
    boolean oldestFirst,
    int count,
    boolean counted) {
  /** The type of each search parameter. */
  public static final Map<String, String> PARAMETERS =
      Collections.unmodifiableMap(
          new TreeMap<>(
              Map.ofEntries(
                  Map.entry("_id", "token"),
                  Map.entry("action", "token"),
                  Map.entry("agent", "reference"),
                  Map.entry("date", "date"),
                  Map.entry("outcome", "token"),
                  Map.entry("patient", "reference"))));

  /** Each costs a walk of an index. */
  private static final int MAX_NAMES = 1000;

  private static final Pattern PREFIXED = Pattern.compile("(?s)(eq|ge|gt|le|lt|sa|eb)?(.*)");

  /** The query without what a lenient client lets the server ignore. */
  public static Screened screened(FhirRequest request) {
    Set<String> known = new HashSet<>(PARAMETERS.keySet());
    known.addAll(
        List.of(
            "patient:identifier",
            "agent:identifier",
            "_sort",
            "_summary",
            "_total",
            PageSize.PARAMETER,
            Offset.PARAMETER,
            Cursor.PARAMETER));
    return Leniency.of(request)
        .screenSort(request.requireOnlyParameters(known), Set.of("date", "-date")::contains);
  }

  public static AuditSearch of(FhirRequest request, LocalBases bases) {
    Query query =
        request.route().interaction().isOnInstance()
            ? Query.EMPTY.with("_id", request.route().id())
            : screened(request).query();
    List<List<String>> patients =
        new ArrayList<>(
            each(query, "patient", value -> patient(Proband.PATIENT, value.text(), bases)));
    patients.addAll(
        each(
            query,
            "patient:identifier",
            value -> patient(Proband.IDENTIFIER, value.escaped(), bases)));
    List<List<String>> agents = new ArrayList<>(each(query, "agent", QueryValue::text));
    agents.addAll(each(query, "agent:identifier", value -> value.text().replaceFirst("^\\|", "")));
    List<List<String>> ids = each(query, "_id", QueryValue::text);
    if (Stream.of(patients, agents, ids).flatMap(List::stream).mapToInt(List::size).sum()
        > MAX_NAMES) {
      throw Refusal.of(
          400,
          IssueType.TOO_COSTLY,
          "The search names more than the limit of "
              + MAX_NAMES
              + " patients, agents and ids; split it");
    }
    oneOf(query, "_summary", "false", "count");
    return new AuditSearch(
        patients,
        agents,
        ids,
        each(query, "action", value -> code(value, "C", "R", "U", "D", "E")).stream()
            .map(
                actions ->
                    Arrays.stream(Activity.values())
                        .filter(one -> actions.contains(one.action()))
                        .toList())
            .toList(),
        each(query, "outcome", value -> code(value, "0", "4").equals("4")),
        during(query),
        oneOf(query, "_sort", "-date", "date").equals("date"),
        PageSize.of(query),
        !oneOf(query, "_total", "none", "estimate", "accurate").equals("none"));
  }

  private static String patient(String way, String value, LocalBases bases) {
    return Proband.in(Query.EMPTY.with(way, value)).key(bases).text();
  }

  private static <T> List<List<T>> each(Query query, String name, Function<QueryValue, T> read) {
    return query.all(name).stream()
        .map(text -> QueryValue.alternatives(name, "", text).stream().map(read).toList())
        .toList();
  }

  private static String code(QueryValue value, String... allowed) {
    return checked(value.name(), value.text().substring(value.text().indexOf('|') + 1), allowed);
  }

  /** The first of the allowed values is the default. */
  private static String oneOf(Query query, String name, String... allowed) {
    return checked(name, query.single(name).orElse(allowed[0]), allowed);
  }

  private static String checked(String name, String value, String... allowed) {
    if (!List.of(allowed).contains(value)) {
      throw Refusal.invalid(name, value, String.join(", ", allowed));
    }
    return value;
  }

  private static DateRange during(Query query) {
    long start = Long.MIN_VALUE;
    long end = Long.MAX_VALUE;
    for (String value : query.all("date")) {
      MatchResult parts = PREFIXED.matcher(value).results().findFirst().orElseThrow();
      DateRange date =
          DateRange.parse(parts.group(2))
              .orElseThrow(
                  () ->
                      Refusal.invalid(
                          "date",
                          value,
                          "one date or time such as 2024-05-17, alone or after eq, ge, gt, le, lt, sa or eb"));
      switch (Objects.requireNonNullElse(parts.group(1), "eq")) {
        case "ge" -> start = Math.max(start, date.start());
        case "gt", "sa" -> start = Math.max(start, date.end());
        case "le" -> end = Math.min(end, date.end());
        case "lt", "eb" -> end = Math.min(end, date.start());
        default -> {
          start = Math.max(start, date.start());
          end = Math.min(end, date.end());
        }
      }
    }
    return new DateRange(start, end);
  }
}
