package dev.kindred.gateway.bundle;

import dev.kindred.api.bundle.ConditionalReference;
import dev.kindred.api.bundle.EntryRequest;
import dev.kindred.api.bundle.Links;
import dev.kindred.api.idempotency.IdempotencyKey;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.internal.PartResult;
import dev.kindred.api.internal.TransactionPart;
import dev.kindred.api.rest.ConditionalSearch;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Route;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.http.Offload;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** The entries and conditional references of a transaction that fall to one service. */
final class ServiceEntries {
  private final Service service;
  private final List<EntryRequest> entries = new ArrayList<>();
  private final Map<String, ConditionalReference> references = new LinkedHashMap<>();
  private final Set<String> mentioned = new HashSet<>();

  /**
   * The targets of its own links if each conditional write creates; a reference's is a stand-in.
   */
  private final Map<String, String> expected = new HashMap<>();

  private boolean patches;

  ServiceEntries(Service service) {
    this.service = service;
  }

  void add(RequestBundle.ValidEntry valid) {
    EntryRequest entry = valid.entry();
    Route route = entry.request().route();
    entries.add(entry);
    mentioned.addAll(valid.links().entries());
    mentioned.addAll(valid.links().searches());
    ConditionalSearch.of(entry.request())
        .ifPresent(search -> Links.values(search).forEach(mentioned::add));
    patches |= route.interaction().method().equals("PATCH");
    if (entry.fullUrl() != null
        && !route.interaction().isSafe()
        && !route.interaction().method().equals("DELETE")) {
      expected.put(
          entry.fullUrl(),
          route.type().fhirName()
              + "/"
              + (route.interaction().isOnInstance() ? route.id() : entry.newId()));
    }
  }

  void add(ConditionalReference reference) {
    references.put(reference.text(), reference);
    Links.values(reference.search()).forEach(mentioned::add);
    expected.put(reference.text(), reference.standIn());
  }

  boolean isEmpty() {
    return entries.isEmpty() && references.isEmpty();
  }

  boolean hasEntries() {
    return !entries.isEmpty();
  }

  boolean writes() {
    return entries.stream().anyMatch(entry -> !entry.interaction().isSafe());
  }

  Map<String, String> expected() {
    return expected;
  }

  /** Those of the other service's links that bear on this share. A JSON Patch may hide any. */
  Map<String, String> needed(Map<String, String> links) {
    Map<String, String> needed = new HashMap<>(links);
    if (!patches) {
      needed.keySet().retainAll(mentioned);
    }
    return needed;
  }

  Uni<PartResult> run(
      FhirRequest origin,
      Map<String, String> links,
      Map<String, String> assumed,
      TransactionPart.Ending ending,
      UUID id) {
    if (isEmpty()) {
      return Uni.createFrom().item(new PartResult(true, Map.of(), Map.of()));
    }
    TransactionPart part =
        new TransactionPart(entries, List.copyOf(references.values()), links, assumed, ending, id);
    return Offload.bySize(origin.body().length, part::encode)
        .map(body -> ServiceRequest.internal(origin, InternalRoutes.TRANSACTION, body, !writes()))
        .chain(request -> service.send(writes() ? request.withKeyOf(origin) : request))
        .map(
            reply ->
                PartResult.decode(
                    reply.orRefusal().body(),
                    reply.headers().containsKey(IdempotencyKey.REPLAYED_HEADER)));
  }
}
