package dev.kindred.gateway.rest;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.HttpConditions;
import dev.kindred.api.rest.ReplyKind;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.gateway.access.SmartConfiguration;
import dev.kindred.gateway.bulk.Bulk;
import dev.kindred.gateway.bulk.Download;
import dev.kindred.gateway.idempotency.IdempotentWrites;
import dev.kindred.gateway.openapi.ApiDocument;
import dev.kindred.gateway.page.WebPage;
import dev.kindred.gateway.upstream.Warrants;
import dev.kindred.http.Admission;
import dev.kindred.http.Buffers;
import dev.kindred.http.Draining;
import dev.kindred.http.FaultMapper;
import dev.kindred.http.PublicBase;
import dev.kindred.http.RawRequest;
import dev.kindred.http.RequestPipeline;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** The gateway's HTTP side: the FHIR base, the web page, and a readable 404 for the rest. */
@Singleton
public class PublicRoutes {

  private static final Set<HttpMethod> READING = Set.of(HttpMethod.GET, HttpMethod.HEAD);

  private final RequestPipeline pipeline;
  private final Admission admission;
  private final Dispatcher dispatcher;
  private final Bulk bulk;
  private final IdempotentWrites retries;
  private final SmartConfiguration smart;
  private final ApiDocument document;
  private final Draining draining;
  private final WebPage page;
  private final Warrants warrants;

  PublicRoutes(
      RequestPipeline pipeline,
      Admission admission,
      Dispatcher dispatcher,
      Bulk bulk,
      IdempotentWrites retries,
      Draining draining,
      SmartConfiguration smart,
      ApiDocument document,
      WebPage page,
      Warrants warrants) {
    this.warrants = warrants;
    this.page = page;
    this.document = document;
    this.smart = smart;
    this.bulk = bulk;
    this.retries = retries;
    this.draining = draining;
    this.pipeline = pipeline;
    this.admission = admission;
    this.dispatcher = dispatcher;
  }

  void register(@Observes Router router) {
    router
        .route()
        .order(RequestPipeline.AFTER_GUARDS)
        .handler(this::handle)
        .failureHandler(PublicRoutes::refuse);
  }

  /** What Vert.x itself turns down, before any handler runs. */
  private static void refuse(RoutingContext context) {
    int status = context.statusCode();
    FhirReply reply =
        status >= 400 && status < 500
            ? FhirReply.of(
                Refusal.of(
                    status,
                    IssueType.INVALID,
                    "The request's path or its Host header is missing or malformed"))
            : FaultMapper.reply(
                Objects.requireNonNullElseGet(context.failure(), IllegalStateException::new));
    write(context.request(), RequestPipeline.refusalFormat(context.request()).render(reply));
  }

  private void handle(RoutingContext context) {
    HttpServerRequest http = context.request();
    String path = http.path();
    if (SmartConfiguration.isAt(path) && READING.contains(http.method())) {
      send(http, smart.answer());
    } else if (path.equals(PublicBase.PATH) || path.startsWith(PublicBase.PATH + "/")) {
      serve(http, path.substring(PublicBase.PATH.length()));
    } else if (WebPage.isAt(path) && READING.contains(http.method())) {
      send(
          http,
          page.answer(path)
              .chain(reply -> Gzip.ifAccepted(http.getHeader("Accept-Encoding"), reply)));
    } else if (ApiDocument.isAt(path) && READING.contains(http.method())) {
      send(http, document.answer(http));
    } else if (ApiDocument.isShownAt(path) && READING.contains(http.method())) {
      context.next();
    } else {
      Refusal refusal =
          Refusal.of(
              404,
              IssueType.NOT_FOUND,
              "Nothing is at " + Issue.quote(path) + "; the FHIR base is " + PublicBase.PATH);
      write(http, RequestPipeline.refusalFormat(http).render(FhirReply.of(refusal)));
    }
  }

  private static void send(HttpServerRequest http, Uni<FhirReply> answer) {
    RawRequest raw = RawRequest.of(http);
    answer
        .map(
            reply ->
                HttpConditions.ofRead(name -> Optional.ofNullable(raw.header(name))).applyTo(reply))
        .onFailure()
        .recoverWithItem(
            fault -> RequestPipeline.refusalFormat(http).render(FaultMapper.reply(fault)))
        .subscribe()
        .with(reply -> write(http, reply));
  }

  private void serve(HttpServerRequest http, String path) {
    Admission.Ticket ticket = admission.ticket();
    pipeline
        .answer(
            http,
            path,
            ticket,
            request -> warrants.attachedTo(request).chain(warranted -> answer(http, warranted)))
        .chain(reply -> Gzip.ifAccepted(http.getHeader("Accept-Encoding"), reply))
        .onFailure()
        .recoverWithItem(
            fault -> RequestPipeline.refusalFormat(http).render(FaultMapper.reply(fault)))
        // The share is held until the reply has left: a slow reader keeps it in memory.
        .subscribe()
        .with(reply -> write(http, reply).onComplete(written -> ticket.close()));
  }

  private Uni<FhirReply> answer(HttpServerRequest http, FhirRequest request) {
    if (request.route().interaction().reply() != ReplyKind.STREAM) {
      return retries.around(request, dispatcher::answer);
    }
    putCommonHeaders(http.response());
    Download download =
        new Download(http, Gzip.isAccepted(http.getHeader("Accept-Encoding")), draining);
    return ConditionalRequests.around(request, () -> bulk.answer(request, http, download));
  }

  private static void putCommonHeaders(HttpServerResponse response) {
    response
        .putHeader("Vary", "Accept, Accept-Encoding, Origin")
        .putHeader("X-Content-Type-Options", "nosniff");
  }

  private static Future<Void> write(HttpServerRequest http, FhirReply reply) {
    HttpServerResponse response = http.response();
    if (response.closed()) {
      return Future.succeededFuture();
    }
    if (!http.isEnded()) {
      http.resume();
    }
    if (response.headWritten()) {
      return Download.end(http, reply);
    }
    response.setStatusCode(reply.status());
    reply.headers().forEach(response::putHeader);
    putCommonHeaders(response);
    if (reply.body().length == 0) {
      return response.end();
    }
    response.putHeader("Content-Length", Integer.toString(reply.body().length));
    return http.method().equals(HttpMethod.HEAD)
        ? response.end()
        : response.end(Buffers.around(reply.body()));
  }
}
