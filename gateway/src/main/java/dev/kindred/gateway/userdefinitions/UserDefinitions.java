package dev.kindred.gateway.userdefinitions;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.api.rest.Query;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.gateway.upstream.DefinitionCopier;
import dev.kindred.gateway.upstream.Service;
import dev.kindred.gateway.upstream.ServiceRequest;
import dev.kindred.gateway.upstream.Services;
import dev.kindred.http.Concurrently;
import dev.kindred.http.InteractionHandlers;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Users' definitions: fmh-service answers, and the gateway adds what concerns both services. */
@Singleton
public class UserDefinitions implements InteractionHandlers<FhirRequest> {
  private static final String HEADER = "Kindred-Index";
  private static final Pattern LOCATION =
      Pattern.compile("/SearchParameter/([^/]+)(/_history/\\d+)?$");

  /** How long a write waits for the reindexing, so that on a small store it works at once. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private static final long POLL_MILLIS = 50;

  private final Services services;
  private final DefinitionCopier copier;
  private final Vertx vertx;

  UserDefinitions(Services services, DefinitionCopier copier, Vertx vertx) {
    this.services = services;
    this.copier = copier;
    this.vertx = vertx;
  }

  @Override
  public Map<Interaction, Function<FhirRequest, Uni<FhirReply>>> handlers() {
    return Map.ofEntries(
        Map.entry(Interaction.DEFINITION_STATUS, this::status),
        Map.entry(Interaction.READ_DEFINITION, this::read),
        Map.entry(Interaction.CREATE_DEFINITION, this::write),
        Map.entry(Interaction.UPDATE_DEFINITION, this::write),
        Map.entry(Interaction.CONDITIONAL_UPDATE_DEFINITION, this::write),
        Map.entry(Interaction.DELETE_DEFINITION, this::delete),
        Map.entry(Interaction.CONDITIONAL_DELETE_DEFINITION, this::delete));
  }

  private Uni<FhirReply> status(FhirRequest request) {
    return indexing(request, request.route().id(), Duration.ZERO)
        .map(indexing -> FhirReply.of(200, indexing.parameters()));
  }

  private Uni<FhirReply> read(FhirRequest request) {
    return onSuccess(
        request,
        reply ->
            isIndexed(request)
                ? withState(reply, indexing(request, request.route().id(), Duration.ZERO))
                : Uni.createFrom().item(reply));
  }

  private Uni<FhirReply> write(FhirRequest request) {
    return onSuccess(
        request,
        reply ->
            isIndexed(request)
                ? withState(reply, indexing(request, writtenId(reply), PATIENCE))
                : copier.passOn().replaceWith(reply));
  }

  private Uni<FhirReply> delete(FhirRequest request) {
    return onSuccess(request, reply -> copier.passOn().replaceWith(reply));
  }

  private Uni<FhirReply> onSuccess(FhirRequest request, Function<FhirReply, Uni<FhirReply>> then) {
    return services
        .passOn(request)
        .chain(reply -> reply.isSuccess() ? then.apply(reply) : Uni.createFrom().item(reply));
  }

  private static boolean isIndexed(FhirRequest request) {
    return request.route().definitionType() == DefinitionType.SEARCH_PARAMETER;
  }

  private static String writtenId(FhirReply reply) {
    return LOCATION
        .matcher(requireNonNull(reply.headers().get("Location")))
        .results()
        .findFirst()
        .orElseThrow()
        .group(1);
  }

  /** What was stored stays stored, so a failure to learn the state must not hide the reply. */
  private static Uni<FhirReply> withState(FhirReply reply, Uni<Indexing> indexing) {
    return indexing
        .map(state -> reply.withHeader(HEADER, state.header()))
        .onFailure(Refusal.class)
        .recoverWithItem(reply);
  }

  private Uni<Indexing> indexing(FhirRequest request, String id, Duration patience) {
    Service holder = services.holdingDefinitions();
    return copier
        .passOn()
        .map(copied -> copied ? services.all() : List.of(holder))
        .chain(
            current ->
                holder
                    .fetch(ServiceRequest.read("/SearchParameter/" + id, request))
                    .map(JsonReader::readTrusted)
                    .chain(definition -> awaited(current, definition, request.memory(), patience)));
  }

  private Uni<Indexing> awaited(
      List<Service> current, ObjectNode definition, MemoryClaim memory, Duration patience) {
    return awaited(() -> ask(current, definition, memory), System.nanoTime() + patience.toNanos());
  }

  private Uni<Indexing> awaited(Supplier<Uni<Indexing>> ask, long deadline) {
    return ask.get()
        .chain(
            indexing ->
                indexing.isUnderWay() && deadline - System.nanoTime() > 0
                    ? Uni.createFrom()
                        .<Long>emitter(emitter -> vertx.setTimer(POLL_MILLIS, emitter::complete))
                        .chain(() -> awaited(ask, deadline))
                    : Uni.createFrom().item(indexing));
  }

  private static Uni<Indexing> ask(
      List<Service> current, ObjectNode definition, MemoryClaim memory) {
    if (definition.path("status").asText().equals("retired")) {
      return Uni.createFrom().item(new Indexing(true, Map.of()));
    }
    String uri =
        Query.EMPTY
            .with("code", definition.path("code").asText())
            .appendedTo(InternalRoutes.INDEXING);
    return Concurrently.all(
            current.stream()
                .map(service -> service.fetch(ServiceRequest.get(uri, memory)))
                .toList())
        .map(
            replies -> {
              ObjectNode known = Json.object();
              replies.forEach(reply -> known.setAll(JsonReader.readTrusted(reply)));
              Map<StoredType, JsonNode> types = new EnumMap<>(StoredType.class);
              SearchCatalog.basesOf(definition)
                  .forEach(type -> types.put(type, known.path(type.fhirName())));
              return new Indexing(false, types);
            });
  }
}
