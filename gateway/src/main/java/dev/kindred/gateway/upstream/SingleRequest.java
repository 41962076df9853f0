package dev.kindred.gateway.upstream;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.HangUp;
import dev.kindred.http.telemetry.Tracing;
import io.opentelemetry.api.trace.Span;
import io.vertx.core.Future;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import org.jspecify.annotations.Nullable;

/** A request that goes to its service alone. */
final class SingleRequest implements UpstreamCall<FhirReply> {
  private final ServiceRequest request;
  private final String service;
  private final Tracing tracing;
  private Span span = Span.getInvalid();

  SingleRequest(ServiceRequest request, String service, Tracing tracing) {
    this.request = request;
    this.service = service;
    this.tracing = tracing;
  }

  @Override
  public String method() {
    return request.method();
  }

  @Override
  public String uri() {
    return request.uri();
  }

  @Override
  public boolean safe() {
    return request.safe();
  }

  @Override
  public HangUp hangUp() {
    return request.hangUp();
  }

  @Override
  public byte[] begin(HttpClientRequest http) {
    span = tracing.call(service, request.method(), http::putHeader);
    request.headers().forEach(http::putHeader);
    return request.body();
  }

  @Override
  public Future<FhirReply> read(HttpClientResponse response) {
    return ServiceReply.read(
        response, request.safe() ? request.memory()::grow : request.memory()::overdraw);
  }

  @Override
  public void end(@Nullable FhirReply reply) {
    Tracing.end(
        span, reply != null ? reply.status() : hangUp().hasHappened() ? HangUp.STATUS : 503);
  }
}
