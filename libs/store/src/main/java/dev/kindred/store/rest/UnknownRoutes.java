package dev.kindred.store.rest;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.ReplyFormat;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;

/** Answers with an OperationOutcome where Quarkus REST would send an empty body. */
public class UnknownRoutes {
  @ServerExceptionMapper
  public Response refuse(WebApplicationException fault) {
    return Endpoint.response(
        ReplyFormat.DEFAULT.render(
            FhirReply.of(ServiceDispatcher.notHere(fault.getResponse().getStatus()))));
  }
}
