package dev.kindred.gateway.bulk;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.GzipCodec;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.Buffers;
import dev.kindred.http.Draining;
import dev.kindred.http.Offload;
import dev.kindred.http.telemetry.RequestId;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.zip.Deflater;

/**
 * A reply of any length, which a handler writes part by part. The handler's result still passes
 * through {@code RequestPipeline}, and decides in {@link #end} whether the reply counts as whole.
 */
public final class Download {
  /** HTTP/1.0 cannot tell a broken reply from a whole one, so the text must not parse either. */
  private static final String BROKEN_OFF = "{\"incomplete\":";

  private final HttpServerRequest http;
  private final boolean gzip;
  private final Draining draining;
  private final GzipCodec packer = new GzipCodec(Deflater.BEST_SPEED);

  public Download(HttpServerRequest http, boolean gzip, Draining draining) {
    this.http = http;
    this.gzip = gzip;
    this.draining = draining;
  }

  /** Whether the client wants the headers alone. */
  public boolean isHeadOnly() {
    return http.method().equals(HttpMethod.HEAD);
  }

  /** Sends the status, the headers and the first bytes. */
  public Uni<Void> begin(FhirReply start) {
    HttpServerResponse response = http.response().setStatusCode(start.status()).setChunked(true);
    draining.mark(start).headers().forEach(response::putHeader);
    RequestId.current().ifPresent(id -> response.putHeader(RequestId.HEADER, id));
    if (gzip) {
      response.putHeader("Content-Encoding", "gzip");
    }
    return write(start.body());
  }

  /** Yields once the connection has taken the bytes, so that a slow reader slows the writer. */
  public Uni<Void> write(byte[] bytes) {
    return gzip ? Offload.always(() -> packer.pack(bytes, false)).chain(this::send) : send(bytes);
  }

  /** Sends the last bytes. */
  public Uni<Void> finish(byte[] bytes) {
    return gzip ? Offload.always(() -> packer.pack(bytes, true)).chain(this::send) : send(bytes);
  }

  private Uni<Void> send(byte[] bytes) {
    Refusal gone =
        Refusal.of(400, IssueType.INCOMPLETE, "The connection broke before the reply ended");
    return Uni.createFrom()
        .emitter(
            emitter -> {
              if (http.response().closed()) {
                emitter.fail(gone);
              } else {
                http.response()
                    .write(Buffers.around(bytes))
                    .onComplete(emitter::complete, fault -> emitter.fail(gone));
              }
            });
  }

  /** Ends a reply that has begun; breaks its connection if the handler's result is another. */
  public static Future<Void> end(HttpServerRequest http, FhirReply result) {
    HttpServerResponse response = http.response();
    if (result.body().length == 0) {
      return response.end();
    }
    if (!response.headers().contains("Content-Encoding")) {
      response.write(BROKEN_OFF);
    }
    return http.connection().close();
  }
}
