package dev.kindred.gateway.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.edge.Together;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Digest;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.ReferenceTarget;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.rest.Query;
import dev.kindred.fhir.search.QueryValue;
import dev.kindred.fhir.search.SearchNames;
import dev.kindred.fhir.search.Selection;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Turns chains, {@code _has} and {@code _list} into plain parameters, from the inside out, with one
 * call for each step (FHIR search.html#chaining).
 */
final class Chains {
  static final String HAS = "_has";
  static final String LIST = "_list";

  private static final int MOST_STEPS = 3;
  private static final int MOST_CHAINS = 10;

  private final Lookups lookups;

  Chains(Lookups lookups) {
    this.lookups = lookups;
  }

  static boolean isChain(String name) {
    return name.indexOf('.') >= 0
        || SearchNames.code(name).equals(HAS)
        || SearchNames.code(name).equals(LIST);
  }

  static boolean areIn(Query query) {
    return query.parameters().stream().anyMatch(parameter -> isChain(parameter.name()));
  }

  /** The same search with no chains. */
  Uni<Query> resolve(StoredType type, Query query) {
    if (query.parameters().stream().filter(parameter -> isChain(parameter.name())).count()
        > MOST_CHAINS) {
      throw Refusal.of(
          400, IssueType.TOO_COSTLY, "A search has at most " + MOST_CHAINS + " chained parameters");
    }
    return Together.inTurn(
            query.parameters(), parameter -> resolve(type, parameter, query, parameter.name(), 0))
        .map(parts -> parts.stream().reduce(Query.EMPTY, Query::and));
  }

  /** The rest of the search, {@code around}, may narrow a step. {@code asker} is for messages. */
  private Uni<Query> resolve(
      StoredType type, Query.Parameter parameter, Query around, String asker, int steps) {
    String name = parameter.name();
    if (!isChain(name)) {
      return Uni.createFrom().item(new Query(List.of(parameter)));
    }
    if (steps == MOST_STEPS) {
      throw Refusal.ofParameter(
          IssueType.TOO_COSTLY, asker, "a chain has at most " + MOST_STEPS + " steps");
    }
    return switch (SearchNames.code(name)) {
      case LIST -> list(type, parameter, asker);
      case HAS -> reverse(type, parameter, around, asker, steps);
      default -> forward(type, parameter, asker, steps);
    };
  }

  private Uni<Query> forward(StoredType type, Query.Parameter parameter, String asker, int steps) {
    String[] halves = parameter.name().split("\\.", 2);
    String[] head = halves[0].split(":", 2);
    Set<StoredType> targets = lookups.targets(type, head[0], asker);
    if (head.length == 2) {
      targets.retainAll(Set.of(Lookups.type(head[1], asker)));
    }
    if (targets.isEmpty()) {
      throw Refusal.ofParameter(
          IssueType.NOT_SUPPORTED,
          asker,
          halves[0]
              + " points at no type that is stored here, so there is nothing to search; for a reference's own identifier, use "
              + head[0]
              + ":identifier");
    }
    List<StoredType> knowing = knowing(targets, halves[1], asker);
    return Together.inTurn(
            knowing,
            target ->
                resolve(
                        target,
                        new Query.Parameter(halves[1], parameter.value()),
                        Query.EMPTY,
                        asker,
                        steps + 1)
                    .chain(
                        inner ->
                            lookups.select(
                                target, inner, new Selection(Selection.SELF, Set.of()), asker)))
        .map(
            found ->
                oneOf(
                    head[0],
                    found.stream().flatMap(List::stream).map(ReferenceTarget::normalForm),
                    parameter));
  }

  /** Those of the types at which the rest of a chain can start; none is a refusal. */
  private List<StoredType> knowing(Set<StoredType> types, String rest, String asker) {
    List<StoredType> knowing = types.stream().filter(type -> starts(type, rest, asker)).toList();
    if (knowing.isEmpty()) {
      Set<String> known =
          types.stream()
              .flatMap(type -> lookups.offer().parametersOf(type).keySet().stream())
              .collect(Collectors.toCollection(TreeSet::new));
      throw Refusal.ofParameter(
          IssueType.NOT_SUPPORTED,
          asker,
          "unknown search parameter "
              + Issue.quote(rest)
              + " for "
              + types.stream().map(StoredType::fhirName).collect(Collectors.joining(" or "))
              + "; "
              + Nearest.advice(SearchNames.code(rest), known));
    }
    return knowing;
  }

  private boolean starts(StoredType type, String name, String asker) {
    String[] parts = name.split(":", 4);
    if (parts[0].equals(HAS) && parts.length == 4) {
      return lookups.targets(Lookups.type(parts[1], asker), parts[2], asker).contains(type);
    }
    String code = SearchNames.code(name);
    return code.equals(HAS)
        || code.equals(LIST)
        || lookups.offer().parametersOf(type).containsKey(code);
  }

  private Uni<Query> reverse(
      StoredType type, Query.Parameter parameter, Query around, String asker, int steps) {
    String[] parts = parameter.name().split(":", 4);
    if (parts.length < 4) {
      throw Refusal.ofParameter(
          IssueType.INVALID,
          asker,
          "allowed: _has:{type}:{reference parameter}:{parameter}, as in _has:FamilyMemberHistory:patient:code");
    }
    StoredType source = Lookups.type(parts[1], asker);
    if (!lookups.targets(source, parts[2], asker).contains(type)) {
      throw Refusal.ofParameter(
          IssueType.INVALID,
          asker,
          parts[1] + "'s " + parts[2] + " cannot point at a " + type.fhirName());
    }
    knowing(Set.of(source), parts[3], asker);
    // With the ids known, a common inner value need not be listed for everybody.
    Query narrowing =
        around.all("_id").stream()
            .limit(1)
            .map(ids -> Query.EMPTY.with(parts[2], ids))
            .findFirst()
            .orElse(Query.EMPTY);
    return resolve(
            source, new Query.Parameter(parts[3], parameter.value()), Query.EMPTY, asker, steps + 1)
        .chain(
            inner ->
                lookups.select(
                    source, inner.and(narrowing), new Selection(parts[2], Set.of(type)), asker))
        .map(found -> oneOf("_id", found.stream().map(ReferenceTarget::address), parameter));
  }

  private Uni<Query> list(StoredType type, Query.Parameter parameter, String asker) {
    if (!parameter.name().equals(LIST)) {
      throw Refusal.ofParameter(
          IssueType.NOT_SUPPORTED, asker, "_list takes no modifier and no chain");
    }
    List<String> ids =
        QueryValue.alternatives(asker, "", parameter.value()).stream()
            .map(value -> value.text().replaceFirst("^List/", ""))
            .toList();
    if (!ids.stream().allMatch(Ids::isValid)) {
      throw Refusal.invalid(
          asker,
          parameter.value(),
          "the id of a List; functional lists such as $current-problems are not supported");
    }
    return lookups
        .select(
            StoredType.LIST,
            Query.EMPTY.with("_id", String.join(",", ids)),
            new Selection("item", Set.of(type)),
            asker)
        .map(found -> oneOf("_id", found.stream().map(ReferenceTarget::address), parameter));
  }

  /** A plain parameter with these values. With none, a search that matches nothing. */
  static Query oneOf(String name, Stream<String> values, Query.Parameter replaced) {
    String joined = values.distinct().collect(Collectors.joining(","));
    // The digest keeps two such searches apart, which conditional writes would take for one.
    return joined.isEmpty()
        ? Query.EMPTY
            .with("_id:missing", "true")
            .with("_id", Digest.sha256(replaced.toString().getBytes(UTF_8)))
        : Query.EMPTY.with(name, joined);
  }
}
