package dev.kindred.gateway.search;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.access.Permission;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.internal.PageMessage;
import dev.kindred.api.internal.ServiceCapabilities;
import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Route;
import dev.kindred.api.search.NameSelection;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.ReferenceTarget;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import io.smallrye.mutiny.Uni;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The calls to the services that one request's search needs, and what the services offer. */
record SearchLookups(Services services, FhirRequest origin, ServiceCapabilities capabilities) {

  Uni<Page> page(StoredType type, Query query) {
    return services
        .owning(type)
        .fetch(ServiceRequest.search(InternalRoutes.PAGES, origin, type, query))
        .map(PageMessage::decode);
  }

  /** Whether the token reaches only some patients' records of this type. */
  boolean confines(StoredType type) {
    return origin.grant().confines(RequiredScope.of(type, Permission.SEARCH));
  }

  /** What a selection names; more than a step may have is refused, never cut short. */
  Uni<List<ReferenceTarget>> select(
      StoredType type, Query query, NameSelection selection, String asker) {
    return trySelect(type, query, selection).map(found -> found.orElseThrow(() -> tooMany(asker)));
  }

  /** What a selection names, unless that is beyond its reach. */
  Uni<Optional<List<ReferenceTarget>>> trySelect(
      StoredType type, Query query, NameSelection selection) {
    return services
        .owning(type)
        .fetch(
            ServiceRequest.search(
                InternalRoutes.SELECTIONS, origin, type, selection.addedTo(query)))
        .map(body -> new String(body, UTF_8).lines().toList())
        .map(
            names ->
                names.size() <= selection.reach().most()
                    ? Optional.of(local(names))
                    : Optional.empty());
  }

  private static List<ReferenceTarget> local(List<String> names) {
    return names.stream().map(LocalBases.NONE::resolve).filter(ReferenceTarget::local).toList();
  }

  static Refusal tooMany(String asker) {
    return Refusal.ofParameter(
        IssueType.TOO_COSTLY,
        asker,
        "a step of it matches more than the limit of "
            + NameSelection.MAX_NAMES
            + " records; narrow the search, for instance to a patient");
  }

  /** One version of a record, unless it is absent or a deletion. */
  Uni<Optional<byte[]>> version(StoredType type, String id, String version) {
    FhirRequest vread =
        origin.derived(
            Route.of("GET", type.fhirName() + "/" + id + "/_history/" + version),
            Query.EMPTY,
            Map.of(),
            new byte[0]);
    return services
        .owning(type)
        .send(ServiceRequest.of(vread))
        .map(
            reply ->
                reply.status() == 404 || reply.status() == 410
                    ? Optional.empty()
                    : Optional.of(reply.orRefusal().body()));
  }

  /** The stored types that a reference parameter can point at; any other parameter is refused. */
  Set<StoredType> targets(StoredType type, String code, String asker) {
    if (!references(type).contains(code)) {
      throw noReference(type.fhirName(), code, references(type), asker);
    }
    return ServiceCapabilities.storedTargets(
        requireNonNull(capabilities.parametersOf(type).get(code)));
  }

  static Refusal noReference(String type, String code, Collection<String> known, String asker) {
    return Refusal.ofParameter(
        IssueType.NOT_SUPPORTED,
        asker,
        "%s is no reference parameter of %s; %s"
            .formatted(Issue.quote(code), type, Nearest.advice(code, known)));
  }

  /** Whether a reference parameter allows a target, stored or not. R5 lists none of older types. */
  boolean canPointAt(StoredType type, String code, String target) {
    JsonNode allowed = requireNonNull(capabilities.parametersOf(type).get(code)).path("target");
    return allowed.isMissingNode()
        || !Definitions.r5().isResourceType(target)
        || allowed.valueStream().anyMatch(each -> each.asText().equals(target));
  }

  List<String> references(StoredType type) {
    return capabilities.parametersOf(type).entrySet().stream()
        .filter(parameter -> parameter.getValue().path("type").asText().equals("reference"))
        .map(Map.Entry::getKey)
        .toList();
  }

  static StoredType type(String name, String asker) {
    return StoredType.named(name)
        .orElseThrow(
            () ->
                Refusal.ofParameter(
                    IssueType.NOT_SUPPORTED,
                    asker,
                    "the type %s is not stored here; %s"
                        .formatted(Issue.quote(name), Nearest.advice(name, StoredType.names()))));
  }
}
