package dev.kindred.gateway.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.rest.Query;
import dev.kindred.api.search.NameSelection.Reach;
import dev.kindred.api.search.SearchNames;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Concurrently;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;

/**
 * Replaces each {@link Chain} of a search by a plain parameter, starting from its narrower side:
 * its far end, or the rest of the search. A first round looks at only a few records of each side,
 * in the order of their {@link SearchBreadth}. Every chain that is resolved narrows those that
 * remain.
 */
final class Chains {
  static final String HAS = "_has";
  static final String LIST = "_list";

  private static final int MAX_CHAINS = 10;
  private static final String NO_ID = "_id:missing";

  /** What the plain search is for. */
  enum Use {
    SEARCH,
    /** It runs later, and must also find what its transaction or a rival has stored by then. */
    CONDITION,
    /** The same, and without a match a record is created. */
    CREATING_CONDITION
  }

  private final SearchLookups lookups;
  private final StoredType type;
  private final Use use;

  /** The search's plain parameters, and those that its chains have become. */
  private Query plain = Query.EMPTY;

  private Chains(SearchLookups lookups, StoredType type, Use use) {
    this.lookups = lookups;
    this.type = type;
    this.use = use;
  }

  static boolean isChain(String name) {
    return name.indexOf('.') >= 0 || !isForward(name);
  }

  /** Whether a chain follows its own record's reference first. */
  static boolean isForward(String name) {
    return !SearchNames.code(name).equals(HAS) && !SearchNames.code(name).equals(LIST);
  }

  static boolean areIn(Query query) {
    return query.parameters().stream().anyMatch(parameter -> isChain(parameter.name()));
  }

  /** The same search with no chains. */
  static Uni<Query> resolve(SearchLookups lookups, StoredType type, Query query, Use use) {
    List<Query.Parameter> chains =
        query.parameters().stream()
            .filter(parameter -> isChain(parameter.name()))
            .sorted(Comparator.comparing(chain -> SearchBreadth.of(chain, lookups.capabilities())))
            .toList();
    if (chains.size() > MAX_CHAINS) {
      throw Refusal.of(
          400, IssueType.TOO_COSTLY, "A search has at most " + MAX_CHAINS + " chained parameters");
    }
    Chains search = new Chains(lookups, type, use);
    search.plain = query.without(chains.stream().map(Query.Parameter::name).toList());
    return search.round(chains, Reach.FEW);
  }

  private Uni<Query> round(List<Query.Parameter> open, Reach reach) {
    List<Query.Parameter> left = new ArrayList<>();
    return Concurrently.inTurn(
            open,
            chain ->
                Uni.createFrom()
                    .deferred(() -> follow(chain, reach))
                    .invoke(resolved -> plain = plain.and(resolved))
                    .onFailure(Chain.TooBroad.class)
                    .recoverWithItem(
                        () -> {
                          left.add(chain);
                          return Query.EMPTY;
                        }))
        .chain(
            () -> {
              if (left.isEmpty()) {
                return Uni.createFrom().item(plain);
              }
              if (reach != Reach.FEW && left.size() == open.size()) {
                throw SearchLookups.tooMany(left.get(0).name());
              }
              return round(left, Reach.DISTINCT);
            });
  }

  private Uni<Query> follow(Query.Parameter parameter, Reach reach) {
    Chain chain = new Chain(lookups, parameter, reach);
    Query rest = plain.without(SearchNames.RESULT_PARAMETERS);
    SearchBreadth near =
        lookups.confines(type)
            ? SearchBreadth.NARROW
            : SearchBreadth.of(rest, lookups.capabilities());
    SearchBreadth far = SearchBreadth.of(parameter, lookups.capabilities());
    Uni<Query> fromNear = Uni.createFrom().deferred(() -> chain.follow(type, rest));
    Uni<Query> fromFar = Uni.createFrom().deferred(() -> chain.follow(type, null));

    // From the records that match now, a condition learns nothing about one that is yet to come.
    boolean foresees = use == Use.SEARCH || chain.startsAtStatedIds(type, rest);
    Uni<Query> ifSure =
        fromNear.chain(
            found ->
                foresees || !found.all(NO_ID).contains("true")
                    ? Uni.createFrom().item(found)
                    : tooBroad());
    List<Uni<Query>> attempts = new ArrayList<>();
    if (reach != Reach.FEW || far != SearchBreadth.UNINDEXED) {
      attempts.add(fromFar);
    }
    if (reach != Reach.FEW || near != SearchBreadth.UNINDEXED) {
      attempts.add(near.compareTo(far) < 0 ? 0 : attempts.size(), ifSure);
    }
    // The last resort, unless two rivals could then both create a record that the chain would find.
    if (reach != Reach.FEW
        && !foresees
        && !(use == Use.CREATING_CONDITION && isForward(parameter.name()))) {
      attempts.add(fromNear);
    }
    return attempts.stream()
        .reduce(
            tooBroad(),
            (first, next) -> first.onFailure(Chain.TooBroad.class).recoverWithUni(next));
  }

  private static Uni<Query> tooBroad() {
    return Uni.createFrom().failure(Chain.TooBroad::new);
  }

  /** A plain parameter with these values. With none, a search that matches nothing. */
  static Query oneOf(String name, Stream<String> values, Query.Parameter replaced) {
    String joined = values.distinct().collect(Collectors.joining(","));
    return joined.isEmpty() ? nothing(replaced) : Query.EMPTY.with(name, joined);
  }

  static Query nothing(Query.Parameter replaced) {
    // The digest keeps two such searches apart, which conditional writes would take for one.
    return Query.EMPTY
        .with(NO_ID, "true")
        .with("_id", DigestUtils.sha256Hex(replaced.toString().getBytes(UTF_8)));
  }
}
