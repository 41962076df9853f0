package dev.kindred.http.telemetry;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.trace.data.LinkData;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import io.opentelemetry.sdk.trace.samplers.SamplingResult;
import io.quarkus.arc.Unremovable;
import jakarta.inject.Singleton;
import java.util.List;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** Lets only a request begin a trace, so that the SQL of health checks makes none. */
@Singleton
@Unremovable
class Sampling implements Sampler {
  private final Sampler byRatio;

  Sampling(@ConfigProperty(name = "kindred.trace-ratio", defaultValue = "1.0") double ratio) {
    byRatio = Sampler.parentBased(Sampler.traceIdRatioBased(ratio));
  }

  @Override
  public SamplingResult shouldSample(
      Context parent,
      String traceId,
      String name,
      SpanKind kind,
      Attributes attributes,
      List<LinkData> links) {
    boolean forRequest =
        kind == SpanKind.SERVER || Span.fromContext(parent).getSpanContext().isValid();
    return forRequest
        ? byRatio.shouldSample(parent, traceId, name, kind, attributes, links)
        : SamplingResult.drop();
  }

  @Override
  public String getDescription() {
    return "RequestsOnly{" + byRatio.getDescription() + "}";
  }
}
