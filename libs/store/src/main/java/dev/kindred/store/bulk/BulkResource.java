package dev.kindred.store.bulk;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.bulk.ExportRequest;
import dev.kindred.api.bulk.ExportState;
import dev.kindred.api.bulk.ImportState;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.api.internal.BulkRoutes;
import dev.kindred.api.internal.Frames;
import dev.kindred.api.internal.ImportBatch;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.internal.ReplyChunk;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Offload;
import dev.kindred.store.access.Callers;
import dev.kindred.store.ingest.Ingester;
import dev.kindred.store.rest.Call;
import dev.kindred.store.rest.Endpoint;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jboss.resteasy.reactive.server.Cancellable;

/** The gateway's way to a service's part in exports and imports; see {@link BulkRoutes}. */
@Path("/")
@Cancellable(false)
public class BulkResource {
  private static final byte[] DONE = new byte[0];
  private final Endpoint endpoint;
  private final ServiceExports exports;
  private final Importer importer;
  private final Ingester ingester;
  private final ImportJobs imports;
  private final JobCleanup sweep;
  private final Callers callers;

  BulkResource(
      Endpoint endpoint,
      ServiceExports exports,
      Importer importer,
      Ingester ingester,
      ImportJobs imports,
      JobCleanup sweep,
      Callers callers) {
    this.callers = callers;
    this.endpoint = endpoint;
    this.exports = exports;
    this.importer = importer;
    this.ingester = ingester;
    this.imports = imports;
    this.sweep = sweep;
  }

  @POST
  @Path(BulkRoutes.EXPORT_START)
  public Uni<Response> startExport(HttpServerRequest http) {
    return serveJson(
        http,
        Interaction.EXPORT,
        (call, json) -> {
          ExportRequest asked = ExportRequest.decode(json);
          return exports
              .start(call.needing(callers, RequiredScope.toSearch(asked.types())), id(json), asked)
              .replaceWith(DONE);
        });
  }

  @POST
  @Path(BulkRoutes.EXPORT_STATE)
  public Uni<Response> exportState(HttpServerRequest http) {
    return serveJson(
        http,
        Interaction.EXPORT,
        (call, json) -> exports.state(call, id(json)).map(ExportState::encode));
  }

  @POST
  @Path(BulkRoutes.EXPORT_PIECE)
  public Uni<Response> exportPiece(HttpServerRequest http) {
    return serveJson(
        http,
        Interaction.EXPORT,
        (call, json) ->
            exports
                .piece(
                    call.needing(callers, RequiredScope.toSearch(List.of(type(json)))),
                    id(json),
                    type(json),
                    json.path("deletions").asBoolean(),
                    json.path("after").asLong())
                .map(ReplyChunk::encode));
  }

  @POST
  @Path(BulkRoutes.EXPORT_CANCEL)
  public Uni<Response> cancelExport(HttpServerRequest http) {
    return serveJson(
        http,
        Interaction.EXPORT,
        (call, json) -> exports.cancel(call, id(json)).invoke(sweep::soon).replaceWith(DONE));
  }

  @POST
  @Path(BulkRoutes.IMPORT_BATCH)
  public Uni<Response> importBatch(HttpServerRequest http) {
    return serveBatch(http, Interaction.IMPORT, importer::run);
  }

  @POST
  @Path(BulkRoutes.INGEST_BATCH)
  public Uni<Response> ingestBatch(HttpServerRequest http) {
    return serveBatch(http, Interaction.INGEST, ingester::run);
  }

  private Uni<Response> serveBatch(
      HttpServerRequest http,
      Interaction of,
      BiFunction<Call, ImportBatch, Uni<BatchResult>> step) {
    return serve(
        http,
        of,
        call ->
            Offload.bySize(
                    call.request().body().length, () -> ImportBatch.decode(call.request().body()))
                .chain(batch -> step.apply(call, batch))
                .chain(result -> Offload.always(result::encode)));
  }

  @POST
  @Path(BulkRoutes.IMPORT_FORGET)
  public Uni<Response> forgetDryRun(HttpServerRequest http) {
    return serveJson(
        http,
        Interaction.IMPORT,
        (call, json) ->
            importer
                .forget(call.session(), id(json))
                .map(more -> more ? "more".getBytes(UTF_8) : DONE));
  }

  @POST
  @Path(BulkRoutes.IMPORT_NOTE)
  public Uni<Response> noteImport(HttpServerRequest http) {
    return serve(
        http,
        Interaction.IMPORT,
        call -> {
          Frames note = Frames.decode(call.request().body());
          return imports
              .note(
                  call.session(),
                  ImportState.decode(note.head()),
                  ReplyChunk.decode(note.bodies().get(0)))
              .replaceWith(DONE);
        });
  }

  @POST
  @Path(BulkRoutes.IMPORT_STATE)
  public Uni<Response> importState(HttpServerRequest http) {
    return serveJson(
        http,
        Interaction.IMPORT_LIST,
        (call, json) -> imports.state(id(json)).map(state -> Json.bytes(state.encode())));
  }

  @POST
  @Path(BulkRoutes.IMPORT_LIST)
  public Uni<Response> listImports(HttpServerRequest http) {
    return serve(
        http,
        Interaction.IMPORT_LIST,
        call ->
            imports
                .latest()
                .map(
                    states -> {
                      ObjectNode list = Json.object();
                      states.forEach(
                          state -> list.withArrayProperty("imports").add(state.encode()));
                      return Json.bytes(list);
                    }));
  }

  @POST
  @Path(BulkRoutes.IMPORT_PIECE)
  public Uni<Response> importPiece(HttpServerRequest http) {
    // A run's own report needs no more than the run. Only the list gives the id of any other.
    return serveJson(
        http,
        Interaction.IMPORT,
        (call, json) ->
            imports
                .refusals(call.session(), id(json), json.path("after").asLong())
                .map(ReplyChunk::encode));
  }

  private static StoredType type(JsonNode message) {
    return StoredType.named(message.path("type").asText()).orElseThrow();
  }

  private static UUID id(JsonNode message) {
    return UUID.fromString(message.path("id").asText());
  }

  private Uni<Response> serveJson(
      HttpServerRequest http, Interaction of, BiFunction<Call, JsonNode, Uni<byte[]>> step) {
    return serve(http, of, call -> step.apply(call, JsonReader.readTrusted(call.request().body())));
  }

  /** A step needs the scopes of the interaction that it is a part of. */
  private Uni<Response> serve(
      HttpServerRequest http, Interaction of, Function<Call, Uni<byte[]>> step) {
    List<RequiredScope> needs = of.requiredScopes();
    return endpoint.serve(
        http,
        of.activity(),
        call -> step.apply(call.needing(callers, needs)).map(InternalRoutes::reply));
  }
}
