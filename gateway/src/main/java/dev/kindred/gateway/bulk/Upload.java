package dev.kindred.gateway.bulk;

import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.BodyReader;
import dev.kindred.http.MalformedChunks;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A request's body of any size, for a worker thread to read. A chunk is taken from the connection
 * only as another is used up, so a sender goes at the reader's pace. A fault is a {@link Refusal}.
 */
public final class Upload extends InputStream {
  private static final int CHUNKS_AHEAD = 32;
  private static final Duration MAX_SILENCE = Duration.ofMinutes(2);

  private final HttpServerRequest http;
  private final Context context = Vertx.currentContext();
  private final BlockingQueue<Optional<Buffer>> chunks = new LinkedBlockingQueue<>();
  private volatile @Nullable Refusal fault;
  private Buffer chunk = Buffer.buffer(0);
  private int position;
  private boolean ended;

  /** Whether nothing more is to come; only the event loop uses it. */
  private boolean over;

  private Upload(HttpServerRequest http) {
    this.http = http;
  }

  /** Starts to receive. Call it on the request's event loop. */
  public static Upload of(HttpServerRequest http) {
    Upload upload = new Upload(http);
    if (!BodyReader.hasBody(http)) {
      upload.end(null);
      return upload;
    }
    if (http.response().closed()) {
      upload.end(BodyReader.brokenOff());
      return upload;
    }
    http.pause();
    http.handler(chunk -> upload.chunks.add(Optional.of(chunk)));
    MalformedChunks.onFault(http, upload::end);
    http.exceptionHandler(cause -> upload.end(BodyReader.brokenOff()));
    http.endHandler(end -> upload.end(null));
    if ("100-continue".equalsIgnoreCase(http.getHeader("Expect"))) {
      http.response().writeContinue();
    }
    http.fetch(CHUNKS_AHEAD);
    return upload;
  }

  /**
   * Drops what has not been read, so that the sender gets to the reply. Call it on the event loop.
   */
  public void abandon() {
    if (!over) {
      end(BodyReader.brokenOff());
      BodyReader.drop(http);
    }
  }

  private void end(@Nullable Refusal ifBroken) {
    if (!over) {
      over = true;
      fault = ifBroken;
      chunks.add(Optional.empty());
    }
  }

  @Override
  public int read() throws IOException {
    return hasMore() ? chunk.getUnsignedByte(position++) : -1;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (!hasMore()) {
      return -1;
    }
    int count = Math.min(length, chunk.length() - position);
    chunk.getBytes(position, position + count, into, offset);
    position += count;
    return count;
  }

  private boolean hasMore() throws IOException {
    while (position == chunk.length() && !ended) {
      Optional<Buffer> next = take();
      ended = next.isEmpty();
      if (next.isPresent()) {
        chunk = next.get();
        position = 0;
        context.runOnContext(now -> fetchOne());
      }
    }
    Refusal broken = fault;
    if (ended && broken != null) {
      throw broken;
    }
    return !ended;
  }

  private void fetchOne() {
    if (!over) {
      http.fetch(1);
    }
  }

  private Optional<Buffer> take() throws IOException {
    try {
      Optional<Buffer> next = chunks.poll(MAX_SILENCE.toSeconds(), TimeUnit.SECONDS);
      if (next == null) {
        throw Refusal.of(
            408,
            IssueType.TIMEOUT,
            "No more of the body arrived for " + MAX_SILENCE.toSeconds() + " s");
      }
      return next;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }
}
