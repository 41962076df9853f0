package dev.kindred.store.userdefinitions;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.fhir.json.Json;
import dev.kindred.http.Offload;
import dev.kindred.store.rest.Endpoint;
import dev.kindred.store.sql.Session;
import dev.kindred.store.userdefinitions.catalog.CatalogState;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import dev.kindred.store.userdefinitions.reindex.ReindexProgress;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Pool;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.Cancellable;

/**
 * How the gateway copies definitions between the services, and learns how far indexing is. It does
 * so for no caller, so these routes take no token and leave no audit entry.
 */
@Path("/")
@Cancellable(false)
public class DefinitionCopyResource {
  private final DefinitionStore definitions;
  private final Catalogs catalogs;
  private final Session session;

  DefinitionCopyResource(DefinitionStore definitions, Catalogs catalogs, Pool pool) {
    this.definitions = definitions;
    this.catalogs = catalogs;
    this.session = new Session(pool);
  }

  @GET
  @Path(InternalRoutes.REVISION)
  public Uni<Response> revision() {
    return answer(
        CatalogState.read(session).map(state -> Long.toString(state.revision()).getBytes(UTF_8)));
  }

  @GET
  @Path(InternalRoutes.DEFINITIONS)
  public Uni<Response> changes(@QueryParam("after") long after) {
    return answer(
        CatalogState.read(session)
            .chain(
                state ->
                    state.revision() == after
                        ? Uni.createFrom().item(new byte[0])
                        : definitions
                            .changes(after, state.revision())
                            .chain(changes -> Offload.always(changes::encode))));
  }

  @POST
  @Path(InternalRoutes.DEFINITIONS)
  public Uni<Response> apply(byte[] changes) {
    return answer(
        Offload.bySize(changes.length, () -> DefinitionChanges.decode(changes))
            .chain(definitions::apply)
            .replaceWith(new byte[0]));
  }

  @GET
  @Path(InternalRoutes.INDEXING)
  public Uni<Response> indexing(@QueryParam("code") String code) {
    return answer(
        catalogs
            .check()
            .chain(checked -> ReindexProgress.of(session, checked, code))
            .map(Json::bytes));
  }

  private static Uni<Response> answer(Uni<byte[]> body) {
    return Endpoint.serve(body.map(InternalRoutes::reply));
  }
}
