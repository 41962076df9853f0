package dev.kindred.http;

import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A request as it reached this process, still unchecked.
 *
 * @param own its HTTP request; null for a read that came in a {@link ReadGroup}
 */
public record RawRequest(
    String method,
    String path,
    @Nullable String query,
    MultiMap headers,
    HttpConnection connection,
    @Nullable HttpServerRequest own) {

  public static RawRequest of(HttpServerRequest http) {
    return new RawRequest(
        http.method().name(),
        Objects.requireNonNullElse(http.path(), ""),
        http.query(),
        http.headers(),
        http.connection(),
        http);
  }

  public RawRequest as(String otherMethod) {
    return new RawRequest(otherMethod, path, query, headers, connection, own);
  }

  int urlLength() {
    return path.length() + (query == null ? 0 : 1 + query.length());
  }

  /** A header's values as one, or null if it has none. */
  public @Nullable String header(String name) {
    return headers.contains(name) ? String.join(", ", headers.getAll(name)) : null;
  }

  /** Keeps the body from passing unread while the request waits for something else. */
  void pause() {
    if (own != null && !own.isEnded()) {
      own.pause();
    }
  }
}
