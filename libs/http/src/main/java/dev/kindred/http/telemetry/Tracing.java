package dev.kindred.http.telemetry;

import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.propagation.TextMapGetter;
import io.opentelemetry.context.propagation.TextMapPropagator;
import io.vertx.core.MultiMap;
import jakarta.inject.Singleton;
import java.util.function.BiConsumer;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jspecify.annotations.Nullable;

/** Makes the HTTP spans. Quarkus adds those of SQL statements, whose text holds no values. */
@Singleton
public class Tracing {
  /** Trace context alone: baggage could carry anything from a client into the services. */
  private static final TextMapPropagator PROPAGATOR = W3CTraceContextPropagator.getInstance();

  private static final TextMapGetter<MultiMap> HEADERS =
      new TextMapGetter<>() {
        @Override
        public Iterable<String> keys(MultiMap headers) {
          return headers.names();
        }

        @Override
        public @Nullable String get(@Nullable MultiMap headers, String name) {
          return headers == null ? null : headers.get(name);
        }
      };

  private final @Nullable Tracer tracer;

  Tracing(
      OpenTelemetry telemetry,
      @ConfigProperty(name = "quarkus.otel.sdk.disabled") boolean disabled) {
    tracer = disabled ? null : telemetry.getTracer("kindred");
  }

  /** Starts the span of a request that came in, as the parent of all that is done for it. */
  @SuppressWarnings("MustBeClosedChecker") // The scope ends with the request's Vert.x context.
  Span serve(String method, MultiMap headers, String requestId) {
    if (tracer == null) {
      return Span.getInvalid();
    }
    Span span =
        tracer
            .spanBuilder(method)
            .setSpanKind(SpanKind.SERVER)
            .setParent(PROPAGATOR.extract(Context.root(), headers, HEADERS))
            .setAttribute("http.request.method", method)
            .setAttribute("kindred.request.id", requestId)
            .startSpan();
    span.makeCurrent();
    return span;
  }

  /**
   * Starts the span of a call to a service, and adds the headers that tie the call to its request.
   */
  public Span call(String service, String method, BiConsumer<String, String> header) {
    RequestId.current().ifPresent(id -> header.accept(RequestId.HEADER, id));
    if (tracer == null) {
      return Span.getInvalid();
    }
    Span span =
        tracer
            .spanBuilder(method + " " + service)
            .setSpanKind(SpanKind.CLIENT)
            .setAttribute("http.request.method", method)
            .startSpan();
    PROPAGATOR.inject(
        Context.root().with(span),
        null,
        (unusedCarrier, name, value) -> header.accept(name, value));
    return span;
  }

  /** Whether the present request is in a trace that is being recorded. */
  public static boolean isRecording() {
    return Span.current().isRecording();
  }

  public static void end(Span span, int status) {
    span.setAttribute("http.response.status_code", status);
    if (status >= 500) {
      span.setStatus(StatusCode.ERROR);
    }
    span.end();
  }
}
