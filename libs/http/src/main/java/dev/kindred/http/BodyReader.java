package dev.kindred.http;

import dev.kindred.api.internal.BulkRoutes;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.rest.GzipCodec;
import dev.kindred.api.rest.Limits;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/** Reads a request's body into memory, within the size limit, and claims it as it arrives. */
public final class BodyReader {
  private static final byte[] NO_BODY = new byte[0];
  private static final int INFLATE_STEP = 64 << 10;

  /** A client that stalls would otherwise hold its share of the budget for good. */
  private static final Duration MAX_UPLOAD_TIME = Duration.ofMinutes(2);

  /** How much of a refused body is read and dropped, so that its sender gets to see the reply. */
  private static final long MAX_DROPPED = 8L * Limits.BODY_BYTES;

  /** A service's part of a Bundle or of an import is what a client sent, and a little more. */
  private static final Set<String> WRAPPING =
      Set.of(InternalRoutes.TRANSACTION, BulkRoutes.IMPORT_BATCH, BulkRoutes.INGEST_BATCH);

  private final HttpServerRequest request;
  private final Admission.Ticket memory;
  private final UploadRate pace = new UploadRate();
  private byte[] bytes = NO_BODY;
  private int length;
  private boolean over;

  private BodyReader(HttpServerRequest request, Admission.Ticket memory) {
    this.request = request;
    this.memory = memory;
  }

  public static Uni<byte[]> read(HttpServerRequest request, Admission.Ticket memory) {
    if (!hasBody(request)) {
      return Uni.createFrom().item(NO_BODY);
    }
    boolean gzipped = isGzipped(request);
    Uni<byte[]> body = Uni.createFrom().<byte[]>emitter(new BodyReader(request, memory)::start);
    return gzipped ? body.chain(packed -> Offload.always(() -> inflate(packed, memory))) : body;
  }

  public static boolean hasBody(HttpServerRequest request) {
    return declaredLength(request) > 0 || request.headers().contains("Transfer-Encoding");
  }

  private static long declaredLength(HttpServerRequest request) {
    String header = request.getHeader("Content-Length");
    return header == null ? 0 : Long.parseLong(header.strip());
  }

  public static void drop(HttpServerRequest request) {
    AtomicLong dropped = new AtomicLong();
    request
        .handler(
            chunk -> {
              if (dropped.addAndGet(chunk.length()) > MAX_DROPPED) {
                request.connection().close();
              }
            })
        .resume();
  }

  public static boolean isGzipped(HttpServerRequest request) {
    String coding = Objects.requireNonNullElse(request.getHeader("Content-Encoding"), "identity");
    return switch (coding.strip().toLowerCase(Locale.ROOT)) {
      case "gzip", "x-gzip" -> true;
      case "identity", "" -> false;
      default ->
          throw Refusal.of(
              415,
              IssueType.NOT_SUPPORTED,
              "Content-Encoding: found " + Issue.quote(coding) + "; allowed: gzip");
    };
  }

  private void start(UniEmitter<? super byte[]> emitter) {
    requireFitting(declaredLength(request));
    if (request.response().closed()) {
      throw brokenOff();
    }
    Context context = Vertx.currentContext();
    Vertx vertx = context.owner();
    memory.awaits(
        new Admission.Incoming(pace, () -> context.runOnContext(now -> emitter.fail(stalled()))),
        declaredLength(request));
    long timer =
        vertx.setTimer(
            MAX_UPLOAD_TIME.toMillis(),
            id ->
                emitter.fail(
                    Refusal.of(
                        408,
                        IssueType.TIMEOUT,
                        "The body did not arrive within " + MAX_UPLOAD_TIME.toSeconds() + " s")));
    emitter.onTermination(
        () -> {
          vertx.cancelTimer(timer);
          memory.awaitsNoMore();
          // The request keeps this reader for as long as its connection is open.
          over = true;
          bytes = NO_BODY;
          length = 0;
        });
    request.handler(
        chunk -> {
          try {
            append(chunk);
          } catch (Refusal refusal) {
            emitter.fail(refusal);
          }
        });
    request.exceptionHandler(fault -> emitter.fail(brokenOff()));
    MalformedChunks.onFault(request, emitter::fail);
    request.endHandler(
        end -> emitter.complete(length == bytes.length ? bytes : Arrays.copyOf(bytes, length)));
    if ("100-continue".equalsIgnoreCase(request.getHeader("Expect"))) {
      request.response().writeContinue();
    }
    request.resume();
  }

  public static Refusal brokenOff() {
    return Refusal.of(400, IssueType.INCOMPLETE, "The connection broke before the body ended");
  }

  private static Refusal stalled() {
    return Refusal.of(
        408,
        IssueType.TIMEOUT,
        "The body stalled while other requests needed its room; send it again");
  }

  private void append(Buffer chunk) {
    if (!over) {
      int needed = length + chunk.length();
      if (needed > bytes.length) {
        makeRoom(needed);
      }
      chunk.getBytes(bytes, length);
      length = needed;
      pace.reached(length);
    }
  }

  /** Claims at most twice what has arrived, and never more than was announced. */
  private void makeRoom(int needed) {
    requireFitting(needed);
    long declared = declaredLength(request);
    long most = declared > 0 ? declared : (long) Limits.BODY_BYTES * wrapping();
    int capacity = (int) Math.max(needed, Math.min(2L * bytes.length, most));
    memory.growBody(capacity - bytes.length);
    bytes = Arrays.copyOf(bytes, capacity);
  }

  private void requireFitting(long size) {
    requireWithinLimit(size / wrapping());
  }

  private int wrapping() {
    return WRAPPING.contains(request.path()) ? 2 : 1;
  }

  private static byte[] inflate(byte[] packed, MemoryClaim memory) {
    ByteArrayOutputStream plain = new ByteArrayOutputStream();
    try (InputStream in = GzipCodec.unpacking(new ByteArrayInputStream(packed))) {
      for (byte[] step = in.readNBytes(INFLATE_STEP);
          step.length > 0;
          step = in.readNBytes(INFLATE_STEP)) {
        requireWithinLimit((long) plain.size() + step.length);
        memory.grow(step.length);
        plain.writeBytes(step);
      }
    } catch (IOException e) {
      throw Refusal.of(
          400,
          IssueType.STRUCTURE,
          "Content-Encoding says gzip, but the body is not whole gzip data");
    }
    return plain.toByteArray();
  }

  private static void requireWithinLimit(long size) {
    if (size > Limits.BODY_BYTES) {
      throw Refusal.of(
          413,
          IssueType.TOO_LONG,
          "The body is larger than the limit of " + (Limits.BODY_BYTES >> 20) + " MiB");
    }
  }
}
