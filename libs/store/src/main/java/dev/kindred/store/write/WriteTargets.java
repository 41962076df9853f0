package dev.kindred.store.write;

import static java.util.Objects.requireNonNull;

import dev.kindred.api.bundle.EntryRequest;
import dev.kindred.api.bundle.Links;
import dev.kindred.api.rest.ConditionalSearch;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.HttpConditions;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Precondition;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.api.rest.TargetState;
import dev.kindred.api.search.Criterion;
import dev.kindred.api.search.Search;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Concurrently;
import dev.kindred.http.Offload;
import dev.kindred.store.access.Caller;
import dev.kindred.store.records.RecordLocks;
import dev.kindred.store.records.RecordMatcher;
import dev.kindred.store.records.RecordName;
import dev.kindred.store.records.RecordReader;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Works out which record each write means, in the spec's order: deletes, creates, then updates. */
final class WriteTargets {
  /** Stands for conditions that can be judged only once their record is locked. */
  private static final Precondition UNSETTLED =
      Precondition.unmet("The conditions were not checked");

  private final Session session;
  private final Caller caller;
  private final SearchCatalog catalog;
  private final Map<String, String> links;
  private final List<WriteStep> steps = new ArrayList<>();

  /** The records that earlier conditional entries will create, by the identity of their search. */
  private final Map<String, String> promised = new HashMap<>();

  private final Map<WriteStep, Search> unmatched = new LinkedHashMap<>();

  /** Adds the target of each entry's fullUrl to {@code links}. */
  WriteTargets(Session session, Caller caller, SearchCatalog catalog, Map<String, String> links) {
    this.session = session;
    this.caller = caller;
    this.catalog = catalog;
    this.links = links;
  }

  Uni<List<WriteStep>> resolve(List<EntryRequest> entries) {
    List<EntryRequest> conditional = new ArrayList<>();
    for (EntryRequest entry : entries) {
      if (entry.placing(() -> ConditionalSearch.of(entry.request())).isPresent()) {
        conditional.add(entry);
      } else {
        add(entry.placing(() -> named(entry)));
      }
    }
    conditional.sort(Comparator.comparingInt(entry -> entry.interaction().processingOrder()));
    return inWaves(conditional).chain(this::loadCurrent).map(loaded -> withoutOverlap());
  }

  /** The conditional entries that create because their search found nothing, with that search. */
  Map<WriteStep, Search> unmatched() {
    return unmatched;
  }

  private static WriteStep named(EntryRequest entry) {
    FhirRequest request = entry.request();
    request.requireOnlyParameters(Set.of());
    if (entry.interaction() == Interaction.CREATE) {
      requireMetByNone(entry, "a new " + request.route().type().fhirName());
      return new WriteStep(entry, entry.newId(), WriteStep.Effect.CREATE, Precondition.NONE, null);
    }
    WriteStep.Effect effect =
        switch (entry.interaction()) {
          case UPDATE -> WriteStep.Effect.PUT;
          case PATCH -> WriteStep.Effect.PATCH;
          default -> WriteStep.Effect.DELETE;
        };
    return new WriteStep(
        entry,
        request.route().id(),
        effect,
        HttpConditions.of(request).asPrecondition().orElse(UNSETTLED),
        null);
  }

  private void add(WriteStep step) {
    steps.add(step);
    if (step.entry().fullUrl() != null
        && step.id() != null
        && step.effect() != WriteStep.Effect.DELETE) {
      links.put(step.entry().fullUrl(), step.name().reference());
    }
  }

  /** A search that names another conditional entry has to wait for that one. */
  private Uni<Void> inWaves(List<EntryRequest> waiting) {
    if (waiting.isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    Set<@Nullable String> open =
        waiting.stream().map(EntryRequest::fullUrl).collect(Collectors.toSet());
    Map<Boolean, List<EntryRequest>> ready =
        waiting.stream().collect(Collectors.partitioningBy(entry -> namesNoOther(entry, open)));
    List<EntryRequest> wave = requireNonNull(ready.get(true));
    if (wave.isEmpty()) {
      throw waiting
          .get(0)
          .placed(
              Refusal.of(
                  400,
                  IssueType.INVALID,
                  "The searches of the conditional entries name each other in a circle"));
    }
    List<Search> searches =
        wave.stream().map(entry -> entry.placing(() -> condition(entry))).toList();
    return RecordLocks.onSearches(session, searches)
        .chain(
            () ->
                Concurrently.inTurn(
                    IntStream.range(0, wave.size()).boxed().toList(),
                    i -> match(wave.get(i), searches.get(i)).invoke(this::add)))
        .chain(() -> inWaves(requireNonNull(ready.get(false))));
  }

  private static boolean namesNoOther(EntryRequest entry, Set<@Nullable String> open) {
    return Links.values(ConditionalSearch.of(entry.request()).orElseThrow())
        .noneMatch(value -> open.contains(value) && !value.equals(entry.fullUrl()));
  }

  private Search condition(EntryRequest entry) {
    return Search.ofCondition(
        catalog,
        entry.request().route().type(),
        Links.rewrite(ConditionalSearch.of(entry.request()).orElseThrow(), links),
        entry.request().release());
  }

  private Uni<WriteStep> match(EntryRequest entry, Search search) {
    List<Criterion> criteria = new ArrayList<>(search.criteria());
    List<String> deleted =
        steps.stream()
            .filter(
                step -> step.effect() == WriteStep.Effect.DELETE && step.type() == search.type())
            .map(step -> step.name().id())
            .toList();
    if (!deleted.isEmpty()) {
      criteria.add(new Criterion.Not(new Criterion.OfId(deleted)));
    }
    return RecordMatcher.single(
            session, caller, search.type(), criteria, entry.interaction() != Interaction.CREATE)
        .map(found -> found.or(() -> Optional.ofNullable(promised.get(search.identity()))))
        .chain(
            found ->
                step(entry, found)
                    .invoke(
                        step -> {
                          if (found.isEmpty() && step.writes()) {
                            unmatched.put(step, search);
                          }
                        }))
        .invoke(
            step -> {
              if (step.effect() == WriteStep.Effect.CREATE
                  || step.effect() == WriteStep.Effect.PUT) {
                promised.put(search.identity(), step.name().id());
              }
            })
        .onFailure(Refusal.class)
        .transform(entry::placed);
  }

  private Uni<WriteStep> step(EntryRequest entry, Optional<String> found) {
    FhirRequest request = entry.request();
    if (entry.interaction() == Interaction.CREATE) {
      request.requireOnlyParameters(Set.of());
      requireMetByNone(entry, "a new " + request.route().type().fhirName());
      return Uni.createFrom()
          .item(
              new WriteStep(
                  entry,
                  found.orElse(entry.newId()),
                  found.isPresent() ? WriteStep.Effect.KEEP : WriteStep.Effect.CREATE,
                  Precondition.NONE,
                  null));
    }
    Precondition precondition = HttpConditions.of(request).asPrecondition().orElse(UNSETTLED);
    if (entry.interaction() == Interaction.CONDITIONAL_UPDATE) {
      return Offload.parsing(
              request.body().length,
              () ->
                  Optional.ofNullable(
                      RequestBody.resource(request, request.route().type().fhirName())
                          .path("id")
                          .textValue()))
          .chain(ownId -> update(entry, found, ownId, precondition));
    }
    if (found.isEmpty() && entry.interaction() == Interaction.CONDITIONAL_PATCH) {
      throw Refusal.of(
          404,
          IssueType.NOT_FOUND,
          "The search matches no " + request.route().type().fhirName() + " to patch");
    }
    if (found.isEmpty()) {
      requireNoDemand(entry);
      return Uni.createFrom()
          .item(new WriteStep(entry, null, WriteStep.Effect.NOTHING, Precondition.NONE, null));
    }
    return Uni.createFrom()
        .item(
            new WriteStep(
                entry,
                found.get(),
                entry.interaction() == Interaction.CONDITIONAL_PATCH
                    ? WriteStep.Effect.PATCH
                    : WriteStep.Effect.DELETE,
                precondition,
                null));
  }

  /** The cases of FHIR http.html#cond-update. */
  private Uni<WriteStep> update(
      EntryRequest entry,
      Optional<String> found,
      Optional<String> ownId,
      Precondition precondition) {
    StoredType type = entry.request().route().type();
    if (ownId.isPresent() && (!Ids.isValid(ownId.get()) || !ownId.equals(found.or(() -> ownId)))) {
      throw Refusal.ofElement(
          IssueType.INVALID,
          type.fhirName() + ".id",
          "found "
              + Issue.quote(ownId.get())
              + "; allowed: "
              + found
                  .map(
                      id ->
                          "none, or that of the record that the search matches, " + Issue.quote(id))
                  .orElse(Ids.RULE));
    }
    if (found.isPresent()) {
      return Uni.createFrom()
          .item(new WriteStep(entry, found.get(), WriteStep.Effect.PUT, precondition, null));
    }
    requireNoDemand(entry);
    if (ownId.isEmpty()) {
      return Uni.createFrom()
          .item(
              new WriteStep(
                  entry, entry.newId(), WriteStep.Effect.CREATE, Precondition.NONE, null));
    }
    return RecordReader.current(
            session, caller.unaudited(), type, ownId.get(), entry.request().memory())
        .map(
            other -> {
              if (other.filter(version -> !version.isDeletion()).isPresent()) {
                throw Refusal.of(
                    409,
                    IssueType.CONFLICT,
                    "%s/%s exists, but the search does not match it"
                        .formatted(type.fhirName(), ownId.get()));
              }
              return new WriteStep(
                  entry, ownId.get(), WriteStep.Effect.PUT, Precondition.ABSENT, null);
            });
  }

  private static void requireNoDemand(EntryRequest entry) {
    requireMetByNone(
        entry, "a " + entry.request().route().type().fhirName() + " that the search matches");
  }

  private static void requireMetByNone(EntryRequest entry, String name) {
    HttpConditions.of(entry.request()).require(name, TargetState.ABSENT);
  }

  private Uni<WriteStep> settle(int index) {
    WriteStep step = steps.get(index);
    return RecordLocks.stateOf(session, step.name())
        .map(
            state ->
                HttpConditions.of(step.entry().request()).settled(step.name().reference(), state))
        .map(
            settled ->
                steps.set(
                    index, new WriteStep(step.entry(), step.id(), step.effect(), settled, null)));
  }

  /** Settles the conditions, and reads what patches start from and conditional creates found. */
  private Uni<List<WriteStep>> loadCurrent() {
    List<Integer> unsettled =
        IntStream.range(0, steps.size())
            .boxed()
            .filter(i -> steps.get(i).precondition().equals(UNSETTLED))
            .toList();
    boolean patches = steps.stream().anyMatch(step -> step.effect() == WriteStep.Effect.PATCH);
    Uni<Void> locked =
        patches || !unsettled.isEmpty()
            ? RecordLocks.onRecords(
                session,
                steps.stream()
                    .filter(step -> step.writes() && step.effect() != WriteStep.Effect.CREATE)
                    .map(WriteStep::name)
                    .toList())
            : Uni.createFrom().voidItem();
    List<Integer> wanting =
        IntStream.range(0, steps.size())
            .boxed()
            .filter(
                i ->
                    Set.of(WriteStep.Effect.PATCH, WriteStep.Effect.KEEP)
                        .contains(steps.get(i).effect()))
            .toList();
    return (unsettled.isEmpty()
            ? locked
            : locked.call(() -> Concurrently.inTurn(unsettled, this::settle)))
        .chain(
            () ->
                Concurrently.inTurn(
                    wanting,
                    i -> {
                      WriteStep step = steps.get(i);
                      return RecordReader.current(
                              session,
                              step.effect() == WriteStep.Effect.KEEP ? caller : caller.unaudited(),
                              step.type(),
                              step.name().id(),
                              step.entry().request().memory())
                          .map(current -> steps.set(i, step.with(current.orElse(null))));
                    }));
  }

  private List<WriteStep> withoutOverlap() {
    Map<RecordName, WriteStep> writers = new HashMap<>();
    for (WriteStep step : steps) {
      WriteStep earlier = step.writes() ? writers.putIfAbsent(step.name(), step) : null;
      if (earlier != null) {
        throw step.entry()
            .placed(
                Refusal.of(
                    400,
                    IssueType.DUPLICATE,
                    "%s is also written by Bundle.entry[%s]; a transaction may write each record once"
                        .formatted(step.name().reference(), earlier.entry().index())));
      }
    }
    return steps;
  }
}
