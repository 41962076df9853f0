package dev.kindred.store.rest;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.ReplyFormat;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;

/** Answers with an OperationOutcome where Quarkus REST would send an empty body. */
public class UnknownRoutes {
  @ServerExceptionMapper
  public Response refuse(WebApplicationException fault) {
    Refusal refusal =
        Refusal.of(
            fault.getResponse().getStatus(),
            IssueType.NOT_SUPPORTED,
            "This service does not take that request; send it to the gateway");
    return Endpoint.response(ReplyFormat.DEFAULT.render(FhirReply.of(refusal)));
  }
}
