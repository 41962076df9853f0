package dev.kindred.http.telemetry;

import dev.kindred.api.rest.FhirReply;
import io.opentelemetry.api.trace.Span;
import io.vertx.core.MultiMap;
import jakarta.inject.Singleton;
import java.util.Set;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jboss.logging.Logger;

/**
 * Gives each request an id, a span, a timing and a log line. All of them name the route's template
 * and never the URL, since ids and search values are health data.
 */
@Singleton
public class Telemetry {
  private static final Logger ACCESS = Logger.getLogger("dev.kindred.access");
  private static final Set<String> METHODS =
      Set.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS");

  private final Tracing tracing;
  private final RequestMetrics metrics;
  private final boolean accessLog;

  Telemetry(
      Tracing tracing,
      RequestMetrics metrics,
      @ConfigProperty(name = "kindred.access-log", defaultValue = "true") boolean accessLog) {
    this.tracing = tracing;
    this.metrics = metrics;
    this.accessLog = accessLog;
  }

  public Observation begin(String method, MultiMap headers) {
    return new Observation(method, headers);
  }

  /** One request, from its arrival to its reply. */
  public final class Observation {
    private final long started = System.nanoTime();
    private final String method;
    private final String requestId;
    private final Span span;

    private Observation(String sentMethod, MultiMap headers) {
      method = METHODS.contains(sentMethod) ? sentMethod : "OTHER";
      requestId = RequestId.adopt(headers.get(RequestId.HEADER));
      span = tracing.serve(method, headers, requestId);
    }

    /** Records the reply, and returns it with the request's id. */
    public FhirReply end(String route, FhirReply reply) {
      long nanos = System.nanoTime() - started;
      metrics.record(method, route, reply.status(), nanos);
      if (span.isRecording()) {
        Tracing.end(
            span.updateName(method + " " + route).setAttribute("http.route", route),
            reply.status());
      }
      if (accessLog) {
        ACCESS.info(method + " " + route + " " + reply.status() + " " + nanos / 1_000_000 + "ms");
      }
      return reply.withHeader(RequestId.HEADER, requestId);
    }
  }
}
