package dev.kindred.gateway.bundle;

import static java.util.Objects.requireNonNull;

import dev.kindred.api.bundle.ConditionalReference;
import dev.kindred.api.bundle.EntryRequest;
import dev.kindred.api.bundle.Links;
import dev.kindred.api.idempotency.IdempotencyKey;
import dev.kindred.api.internal.PartResult;
import dev.kindred.api.internal.ServiceCapabilities;
import dev.kindred.api.paging.BundleWriter;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.HangUp;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.IdSource;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.gateway.rest.Dispatcher;
import dev.kindred.gateway.search.Searches;
import dev.kindred.gateway.upstream.CapabilitiesCache;
import dev.kindred.http.Concurrently;
import dev.kindred.http.FaultMapper;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import dev.kindred.http.ResponseEntry;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Provider;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The batch and transaction interactions (FHIR http.html#transaction). */
@Singleton
public class Bundles implements InteractionHandlers<FhirRequest> {
  private final AtomicWrites atomic;
  private final Searches searches;
  private final Provider<Dispatcher> dispatcher;
  private final CapabilitiesCache capabilitiesCache;
  private final IdSource ids = IdSource.system(Clock.systemUTC());

  Bundles(
      AtomicWrites atomic,
      Searches searches,
      CapabilitiesCache capabilitiesCache,
      Provider<Dispatcher> dispatcher) {
    this.dispatcher = dispatcher;
    this.capabilitiesCache = capabilitiesCache;
    this.searches = searches;
    this.atomic = atomic;
  }

  @Override
  public Map<Interaction, Function<FhirRequest, Uni<FhirReply>>> handlers() {
    return Map.of(Interaction.TRANSACTION, request -> answer(request, dispatcher.get()::answer));
  }

  /** Answers a Bundle; {@code dispatch} answers an entry that stands on its own. */
  private Uni<FhirReply> answer(
      FhirRequest request, Function<FhirRequest, Uni<FhirReply>> dispatch) {
    return read(request, LocalBases.NONE)
        .chain(
            // Only the services know the bases, and few Bundles make it worth asking them.
            bundle ->
                bundle.dependsOnBases()
                    ? capabilitiesCache
                        .asTheyAre(request.memory())
                        .chain(capabilities -> read(request, basesOfAny(capabilities)))
                    : Uni.createFrom().item(bundle))
        .chain(
            bundle -> {
              Run run = new Run(request, dispatch);
              String type = bundle.isTransaction() ? "transaction-response" : "batch-response";
              return (bundle.isTransaction() ? run.transaction(bundle) : run.batch(bundle))
                  .replaceWith(() -> run.response(type));
            });
  }

  private Uni<RequestBundle> read(FhirRequest request, LocalBases bases) {
    return Offload.parsing(
        request.body().length, () -> RequestBundle.read(request, ids::next, bases));
  }

  private static LocalBases basesOfAny(ServiceCapabilities capabilities) {
    return LocalBases.of(
        capabilities.bases().stream().flatMap(bases -> bases.urls().stream()).toList());
  }

  /** One Bundle, and the response entries so far. */
  private final class Run {
    private final FhirRequest origin;
    private final Function<FhirRequest, Uni<FhirReply>> dispatch;
    private final Map<Integer, byte[]> responses = new TreeMap<>();
    private int withBodies;
    private long bytesRead;
    private boolean replayed;

    Run(FhirRequest origin, Function<FhirRequest, Uni<FhirReply>> dispatch) {
      this.origin = origin;
      this.dispatch = dispatch;
    }

    Uni<Void> batch(RequestBundle bundle) {
      List<RequestBundle.ValidEntry> valid = new ArrayList<>();
      for (int i = 0; i < bundle.entries().size(); i++) {
        if (bundle.entries().get(i) instanceof RequestBundle.InvalidEntry faulty) {
          respond(i, FhirReply.of(faulty.refusal()));
        } else {
          valid.add((RequestBundle.ValidEntry) bundle.entries().get(i));
        }
      }
      withBodies =
          (int) valid.stream().filter(entry -> entry.entry().request().body().length > 0).count();
      valid.sort(Comparator.comparingInt(entry -> entry.entry().interaction().processingOrder()));
      return Concurrently.inTurn(
              valid,
              entry ->
                  Uni.createFrom()
                      .deferred(() -> inBatch(entry))
                      .onFailure()
                      .invoke(fault -> respond(entry.entry().index(), FaultMapper.reply(fault)))
                      .onFailure()
                      .recoverWithNull()
                      .replaceWith(entry))
          .replaceWithVoid();
    }

    private Uni<Void> inBatch(RequestBundle.ValidEntry valid) {
      EntryRequest entry = valid.entry();
      Optional<String> sibling =
          valid.links().entries().stream()
              .filter(link -> link.startsWith("urn:") && !link.equals(entry.fullUrl()))
              .findFirst();
      if (sibling.isPresent()) {
        throw entry.placed(
            Refusal.of(
                400,
                IssueType.INVALID,
                "The link "
                    + Issue.quote(sibling.get())
                    + " names another entry, but the entries of a batch stand alone; send a transaction"));
      }
      Optional<String> dangling = TransactionRules.danglingLink(valid);
      if (dangling.isPresent()) {
        throw entry.placed(Refusal.of(400, IssueType.INVALID, dangling.get()));
      }
      boolean linksToItself =
          entry.fullUrl() != null && valid.links().entries().contains(entry.fullUrl());
      return valid.links().searches().isEmpty() && !linksToItself
          ? alone(entry.with(ofEntry(entry.request(), entry)))
          : together(ofEntry(origin, entry), List.of(valid)).replaceWithVoid();
    }

    /** An entry of a batch has its own key, and its own share of the bounds on expressions. */
    private FhirRequest ofEntry(FhirRequest request, EntryRequest entry) {
      return IdempotencyKey.forEntry(request, origin, entry.index())
          .withBudget(Budget.shareOf(withBodies));
    }

    Uni<Void> transaction(RequestBundle bundle) {
      List<RequestBundle.ValidEntry> entries = TransactionRules.checked(bundle);
      Map<Boolean, List<RequestBundle.ValidEntry>> inside =
          entries.stream()
              .collect(
                  Collectors.partitioningBy(entry -> TransactionRules.runsInside(entry.entry())));
      List<EntryRequest> after =
          requireNonNull(inside.get(false)).stream().map(RequestBundle.ValidEntry::entry).toList();
      // Searches and histories run after the commit, so a faulty one has to be found out before it.
      return Concurrently.inTurn(after, this::tryOut)
          .chain(() -> together(origin, requireNonNull(inside.get(true))))
          .chain(
              links ->
                  Concurrently.inTurn(
                      after, entry -> alone(linked(entry, links)).replaceWith(entry)))
          .replaceWithVoid();
    }

    private Uni<Integer> tryOut(EntryRequest entry) {
      return reply(entry.with(entry.request().onTrial()))
          .invoke(reply -> entry.placing(() -> reply.status() == 404 ? reply : reply.orRefusal()))
          .map(FhirReply::status);
    }

    private static EntryRequest linked(EntryRequest entry, Map<String, String> links) {
      return entry.with(entry.request().withQuery(Links.rewrite(entry.request().query(), links)));
    }

    /** Applies the entries as one, and returns the targets of their links. */
    private Uni<Map<String, String>> together(
        FhirRequest keyed, List<RequestBundle.ValidEntry> entries) {
      Map<String, ConditionalReference> references = new LinkedHashMap<>();
      for (RequestBundle.ValidEntry entry : entries) {
        entry
            .links()
            .searches()
            .forEach(text -> references.computeIfAbsent(text, unused -> parsed(entry, text)));
      }
      return Concurrently.inTurn(entries, this::withPlainCondition)
          .chain(
              plainEntries ->
                  Concurrently.inTurn(List.copyOf(references.values()), this::withPlainSearch)
                      .chain(plainReferences -> atomic.apply(keyed, plainEntries, plainReferences)))
          .invoke(
              result -> {
                responses.putAll(result.entries());
                replayed |= result.replayed();
              })
          .map(PartResult::links);
    }

    private static ConditionalReference parsed(RequestBundle.ValidEntry entry, String reference) {
      return entry.entry().placing(() -> ConditionalReference.parse(reference));
    }

    private Uni<RequestBundle.ValidEntry> withPlainCondition(RequestBundle.ValidEntry entry) {
      return searches
          .withPlainCondition(entry.entry().request())
          .map(plain -> new RequestBundle.ValidEntry(entry.entry().with(plain), entry.links()));
    }

    private Uni<ConditionalReference> withPlainSearch(ConditionalReference reference) {
      return searches
          .plain(origin, reference.type(), reference.search())
          .map(plain -> new ConditionalReference(reference.text(), reference.type(), plain));
    }

    private Uni<Void> alone(EntryRequest entry) {
      boolean full = bytesRead > ResponseEntry.MAX_READ_BYTES;
      if (full && entry.interaction().isSafe()) {
        respond(entry.index(), FhirReply.of(ResponseEntry.tooLarge()));
        return Uni.createFrom().voidItem();
      }
      // A write still runs once the response is full, but no longer brings its record back.
      return reply(
              full
                  ? entry.with(
                      entry
                          .request()
                          .withHeader(
                              "Prefer", "return=minimal, " + origin.header("Prefer").orElse("")))
                  : entry)
          .invoke(
              reply -> {
                bytesRead += reply.body().length;
                replayed |= reply.headers().containsKey(IdempotencyKey.REPLAYED_HEADER);
                respond(entry.index(), reply);
              })
          .replaceWithVoid();
    }

    private Uni<FhirReply> reply(EntryRequest entry) {
      if (entry.request().hangUp().hasHappened()) {
        return Uni.createFrom().item(FhirReply.of(HangUp.refusal()));
      }
      return Uni.createFrom()
          .deferred(() -> dispatch.apply(entry.request()))
          .onFailure()
          .recoverWithItem(FaultMapper::reply);
    }

    private void respond(int index, FhirReply reply) {
      responses.put(index, ResponseEntry.of(index, reply, origin));
    }

    FhirReply response(String type) {
      BundleWriter bundle = new BundleWriter(type);
      responses.values().forEach(bundle::entry);
      FhirReply reply = FhirReply.of(200, bundle.bytes());
      return replayed ? reply.withHeader(IdempotencyKey.REPLAYED_HEADER, "true") : reply;
    }
  }
}
