package dev.kindred.store.rest;

import dev.kindred.api.access.Activity;
import dev.kindred.api.idempotency.IdempotencyKey;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.ReplyFormat;
import dev.kindred.api.rest.Route;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.Admission;
import dev.kindred.http.FaultMapper;
import dev.kindred.http.RawRequest;
import dev.kindred.http.RequestPipeline;
import dev.kindred.store.ServiceDefinition;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.Callers;
import dev.kindred.store.audit.trail.AuditLog;
import dev.kindred.store.audit.trail.AuditTrail;
import dev.kindred.store.records.RecordReader;
import dev.kindred.store.sql.Cancellation;
import dev.kindred.store.sql.PoolSetup;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.mutiny.sqlclient.Pool;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Carries a request from a REST resource to its handler, and the reply back. */
@Singleton
public class Endpoint {
  private final RequestPipeline pipeline;
  private final Admission admission;
  private final ServiceDefinition service;
  private final Callers callers;
  private final Session session;
  private final PoolSetup pools;
  private final AuditLog audit;

  Endpoint(
      RequestPipeline pipeline,
      Admission admission,
      ServiceDefinition service,
      Callers callers,
      AuditLog audit,
      Pool pool,
      PoolSetup pools) {
    this.pools = pools;
    this.audit = audit;
    this.callers = callers;
    this.pipeline = pipeline;
    this.admission = admission;
    this.service = service;
    this.session = new Session(pool);
  }

  /** Serves a request whose path is {@code prefix} and then a FHIR route. */
  public Uni<Response> serve(
      HttpServerRequest http, String prefix, Function<Call, Uni<FhirReply>> handler) {
    return answer(RawRequest.of(http), prefix, null, handler).map(Endpoint::response);
  }

  /** Serves a message that has no FHIR route, and audits it as the given activity. */
  public Uni<Response> serve(
      HttpServerRequest http, Activity activity, Function<Call, Uni<FhirReply>> handler) {
    return answer(RawRequest.of(http), http.path(), activity, handler).map(Endpoint::response);
  }

  /** Serves the gateway's own work, which takes no token and leaves no audit entry. */
  public static Uni<Response> serve(Uni<FhirReply> work) {
    return work.onFailure()
        .recoverWithItem(fault -> ReplyFormat.DEFAULT.render(FaultMapper.reply(fault)))
        .map(Endpoint::response);
  }

  Uni<FhirReply> answer(
      RawRequest raw,
      String prefix,
      @Nullable Activity activity,
      Function<Call, Uni<FhirReply>> handler) {
    Admission.Ticket ticket = admission.ticket();
    return pipeline
        .answerGateway(
            raw,
            raw.path().substring(prefix.length()),
            ticket,
            request -> audited(request, activity, handler))
        .eventually(ticket::close);
  }

  private Uni<FhirReply> audited(
      FhirRequest request, @Nullable Activity activity, Function<Call, Uni<FhirReply>> handler) {
    AuditTrail trail =
        new AuditTrail(
            request.grant().agent(),
            activity == null ? request.route().interaction().activity() : activity);
    return audit.around(
        request,
        trail,
        () -> {
          Call call = call(request, trail);
          return RetiredTokens.around(call, () -> handler.apply(call))
              .call(() -> refuseHiddenReplay(call.caller()));
        });
  }

  private Uni<?> refuseHiddenReplay(Caller caller) {
    List<String> replayed = caller.trail().replayed();
    if (replayed.isEmpty() || caller.reach().hidden() == 0) {
      return Uni.createFrom().voidItem();
    }
    return RecordReader.anyHidden(session, caller, replayed)
        .invoke(
            hidden -> {
              if (hidden) {
                throw IdempotencyKey.gone();
              }
            });
  }

  private Call call(FhirRequest request, AuditTrail trail) {
    Route route = request.route();
    if (route.interaction().isOnType() && !service.types().contains(route.type())) {
      throw Refusal.of(
          404,
          IssueType.NOT_SUPPORTED,
          route.type().fhirName()
              + " belongs to the other service; send the request to the gateway");
    }
    Caller caller = callers.of(request.grant(), route.requiredScopes(request.headers()), trail);
    return new Call(
        request,
        caller,
        route.interaction().isSafe()
            ? session.until(new Cancellation(request.hangUp(), pools.reserve()))
            : session);
  }

  static Response response(FhirReply reply) {
    Response.ResponseBuilder response = Response.status(reply.status());
    reply.headers().forEach(response::header);
    return (reply.body().length == 0 ? response : response.entity(reply.body())).build();
  }
}
