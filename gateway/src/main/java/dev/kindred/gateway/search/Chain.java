package dev.kindred.gateway.search;

import dev.kindred.api.rest.Query;
import dev.kindred.api.search.NameSelection;
import dev.kindred.api.search.NameSelection.Reach;
import dev.kindred.api.search.QueryValue;
import dev.kindred.api.search.SearchNames;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.ReferenceTarget;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Concurrently;
import io.smallrye.mutiny.Uni;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to turn a chain, {@code _has} or {@code _list} into a plain parameter, with a call
 * for each step (FHIR search.html#chaining). It fails with {@link TooBroad} past its reach.
 *
 * <p>Each step takes {@code within}, the plain parameters that its records must match too. With
 * those, it first finds what they lead to, and asks only about that. With null, it starts at the
 * chain's far end. The far end is asked even if nothing leads there, so that a fault in the request
 * shows whatever is stored.
 */
final class Chain {
  private static final int MAX_STEPS = 3;

  private final SearchLookups lookups;
  private final Query.Parameter whole;
  private final String asker;
  private final Reach reach;

  /** A step matched more than the attempt's reach. */
  static final class TooBroad extends RuntimeException {
    private static final long serialVersionUID = 1;

    TooBroad() {
      super(null, null, false, false);
    }
  }

  Chain(SearchLookups lookups, Query.Parameter whole, Reach reach) {
    this.lookups = lookups;
    this.whole = whole;
    this.asker = whole.name();
    this.reach = reach;
  }

  Uni<Query> follow(StoredType type, @Nullable Query within) {
    return step(type, whole, within, 0);
  }

  /** Whether the search itself says where this chain starts, so that it holds for any record. */
  boolean startsAtStatedIds(StoredType type, Query within) {
    return stated(
            type, within, Chains.isForward(asker) ? SearchNames.code(asker) : NameSelection.SELF)
        .isPresent();
  }

  private Uni<Query> step(
      StoredType type, Query.Parameter parameter, @Nullable Query within, int steps) {
    String name = parameter.name();
    if (!Chains.isChain(name)) {
      return Uni.createFrom().item(new Query(List.of(parameter)));
    }
    if (steps == MAX_STEPS) {
      throw Refusal.ofParameter(
          IssueType.TOO_COSTLY, asker, "a chain has at most " + MAX_STEPS + " steps");
    }
    return switch (SearchNames.code(name)) {
      case Chains.LIST -> list(type, parameter, within);
      case Chains.HAS -> reverse(type, parameter, within, steps);
      default -> forward(type, parameter, within, steps);
    };
  }

  private Uni<Query> forward(
      StoredType type, Query.Parameter parameter, @Nullable Query within, int steps) {
    String[] halves = parameter.name().split("\\.", 2);
    String[] head = halves[0].split(":", 2);
    Set<StoredType> targets = lookups.targets(type, head[0], asker);
    if (head.length == 2) {
      targets.retainAll(Set.of(SearchLookups.type(head[1], asker)));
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
    List<StoredType> knowing = knowing(targets, halves[1]);
    Query.Parameter rest = new Query.Parameter(halves[1], parameter.value());
    return starts(type, within, head[0], Set.copyOf(knowing))
        .chain(
            starts ->
                Concurrently.inTurn(
                    knowing,
                    target ->
                        beyond(
                            target,
                            rest,
                            starts.map(all -> Chains.oneOf("_id", ids(all, target), parameter)),
                            new NameSelection(NameSelection.SELF, Set.of(), List.of(), reach),
                            steps)))
        .map(
            found -> {
              if (found.stream().mapToInt(List::size).sum() > NameSelection.MAX_NAMES) {
                throw new TooBroad();
              }
              return Chains.oneOf(
                  head[0],
                  found.stream().flatMap(List::stream).map(ReferenceTarget::normalForm),
                  parameter);
            });
  }

  /** Those of the types at which the rest of a chain can start; none is a refusal. */
  private List<StoredType> knowing(Set<StoredType> types, String rest) {
    List<StoredType> knowing = types.stream().filter(type -> canStart(type, rest)).toList();
    if (knowing.isEmpty()) {
      Set<String> known =
          types.stream()
              .flatMap(type -> lookups.capabilities().parametersOf(type).keySet().stream())
              .collect(Collectors.toCollection(TreeSet::new));
      throw Refusal.ofParameter(
          IssueType.NOT_SUPPORTED,
          asker,
          "unknown search parameter %s for %s; %s"
              .formatted(
                  Issue.quote(rest),
                  types.stream().map(StoredType::fhirName).collect(Collectors.joining(" or ")),
                  Nearest.advice(SearchNames.code(rest), known)));
    }
    return knowing;
  }

  private boolean canStart(StoredType type, String name) {
    String[] parts = name.split(":", 4);
    if (parts[0].equals(Chains.HAS) && parts.length == 4) {
      return lookups.targets(SearchLookups.type(parts[1], asker), parts[2], asker).contains(type);
    }
    String code = SearchNames.code(name);
    return code.equals(Chains.HAS)
        || code.equals(Chains.LIST)
        || lookups.capabilities().parametersOf(type).containsKey(code);
  }

  private Uni<Query> reverse(
      StoredType type, Query.Parameter parameter, @Nullable Query within, int steps) {
    String[] parts = parameter.name().split(":", 4);
    if (parts.length < 4) {
      throw Refusal.ofParameter(
          IssueType.INVALID,
          asker,
          "allowed: _has:{type}:{reference parameter}:{parameter}, as in _has:FamilyMemberHistory:patient:code");
    }
    StoredType source = SearchLookups.type(parts[1], asker);
    if (!lookups.targets(source, parts[2], asker).contains(type)) {
      throw Refusal.ofParameter(
          IssueType.INVALID,
          asker,
          parts[1] + "'s " + parts[2] + " cannot point at a " + type.fhirName());
    }
    knowing(Set.of(source), parts[3]);
    Function<List<ReferenceTarget>, Query> oneOf =
        all -> Chains.oneOf(parts[2], all.stream().map(ReferenceTarget::normalForm), parameter);
    return starts(type, within, NameSelection.SELF, Set.of())
        .chain(
            starts ->
                beyond(
                    source,
                    new Query.Parameter(parts[3], parameter.value()),
                    starts.map(oneOf),
                    pointedAt(parts[2], type, starts),
                    steps))
        .map(found -> Chains.oneOf("_id", ids(found, type), parameter));
  }

  private Uni<Query> list(StoredType type, Query.Parameter parameter, @Nullable Query within) {
    if (!parameter.name().equals(Chains.LIST)) {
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
    Query lists = Query.EMPTY.with("_id", String.join(",", ids));
    return starts(type, within, NameSelection.SELF, Set.of())
        .chain(
            starts ->
                select(
                    StoredType.LIST,
                    starts.filter(List::isEmpty).isPresent()
                        ? lists.and(Chains.nothing(parameter))
                        : lists,
                    pointedAt("item", type, starts)))
        .map(found -> Chains.oneOf("_id", ids(found, type), parameter));
  }

  /** Selects from the records of the next type that match the rest of the chain. */
  private Uni<List<ReferenceTarget>> beyond(
      StoredType next,
      Query.Parameter rest,
      Optional<Query> narrowing,
      NameSelection selection,
      int steps) {
    return step(next, rest, narrowing.orElse(null), steps + 1)
        .chain(plain -> select(next, plain.and(narrowing.orElse(Query.EMPTY)), selection));
  }

  private NameSelection pointedAt(
      String reference, StoredType type, Optional<List<ReferenceTarget>> starts) {
    return new NameSelection(
        reference, Set.of(type), ids(starts.orElse(List.of()), type).toList(), reach);
  }

  /** The records that match {@code within}, or that those point at; unknown without it. */
  private Uni<Optional<List<ReferenceTarget>>> starts(
      StoredType type, @Nullable Query within, String parameter, Set<StoredType> targets) {
    if (within == null) {
      return Uni.createFrom().item(Optional.empty());
    }
    Optional<List<ReferenceTarget>> stated = stated(type, within, parameter);
    Reach bounded = reach == Reach.FEW ? reach : Reach.MANY;
    return stated.isPresent()
        ? Uni.createFrom().item(stated)
        : select(type, within, new NameSelection(parameter, targets, List.of(), bounded))
            .map(Optional::of);
  }

  /**
   * The same without a call, where the search lists them. A record has one id and one patient, but
   * under another parameter it may point at further records than those listed.
   */
  private Optional<List<ReferenceTarget>> stated(StoredType type, Query within, String parameter) {
    boolean self = parameter.equals(NameSelection.SELF);
    if (!self && !(parameter.equals("patient") && type.hasOnePatient())) {
      return Optional.empty();
    }
    String named = (self ? type : StoredType.PATIENT).fhirName();
    String lead = named + "/";
    return within.all(parameter).stream()
        .map(
            values ->
                Stream.of(values.split(",", reach.most() + 1))
                    .map(value -> value.startsWith(lead) ? value.substring(lead.length()) : value)
                    .toList())
        .filter(ids -> ids.size() <= reach.most() && ids.stream().allMatch(Ids::isValid))
        .min(Comparator.comparingInt(List::size))
        .map(ids -> ids.stream().map(id -> new ReferenceTarget(true, named, id, null)).toList());
  }

  private Uni<List<ReferenceTarget>> select(StoredType type, Query query, NameSelection selection) {
    return lookups.trySelect(type, query, selection).map(found -> found.orElseThrow(TooBroad::new));
  }

  private static Stream<String> ids(List<ReferenceTarget> records, StoredType type) {
    return records.stream()
        .filter(each -> type.fhirName().equals(each.type()))
        .map(ReferenceTarget::address);
  }
}
