package dev.kindred.store.metadata;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.internal.ServiceCapabilities;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.store.rest.Endpoint;
import dev.kindred.store.userdefinitions.catalog.CatalogGeneration;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.smallrye.mutiny.Uni;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.commons.codec.digest.DigestUtils;
import org.jboss.resteasy.reactive.server.Cancellable;
import org.jspecify.annotations.Nullable;

/** Tells the gateway this service's types, search parameters and profiles. */
@Path("/")
@Cancellable(false)
public class CapabilitiesResource {

  private final Catalogs catalogs;

  private final AtomicReference<@Nullable Encoded> capabilities = new AtomicReference<>();

  private record Encoded(int generation, byte[] json, String etag) {}

  CapabilitiesResource(Catalogs catalogs) {
    this.catalogs = catalogs;
  }

  @GET
  @Path(InternalRoutes.CAPABILITIES)
  public Uni<Response> capabilities(@HeaderParam("If-None-Match") @Nullable String known) {
    // Without its database the service answers no search, but can still say what it offers.
    return Endpoint.serve(
        catalogs
            .check()
            .map(Catalogs.Checked::generation)
            .onFailure(Refusal.class)
            .recoverWithItem(catalogs::lastLoaded)
            .map(generation -> replyOf(generation, known)));
  }

  private FhirReply replyOf(CatalogGeneration generation, @Nullable String known) {
    SearchCatalog catalog = generation.catalog();
    Encoded current = capabilities.get();
    if (current == null || current.generation() != catalog.generation()) {
      byte[] json = ServiceCapabilities.of(catalog, generation.enforcement().library()).encode();
      current = new Encoded(catalog.generation(), json, '"' + DigestUtils.sha256Hex(json) + '"');
      capabilities.set(current);
    }
    return (current.etag().equals(known)
            ? FhirReply.empty(304)
            : InternalRoutes.reply(current.json()))
        .withHeader("ETag", current.etag())
        .withHeader(InternalRoutes.REVISION_HEADER, Long.toString(generation.revision()));
  }
}
