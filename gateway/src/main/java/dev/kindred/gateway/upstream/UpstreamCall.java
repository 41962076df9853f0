package dev.kindred.gateway.upstream;

import dev.kindred.api.rest.HangUp;
import io.vertx.core.Future;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import org.jspecify.annotations.Nullable;

/** What the gateway takes to a service in one HTTP request, and how it reads the response. */
interface UpstreamCall<T> {
  String method();

  String uri();

  /** Whether it changes nothing, and so may be sent again after a failure. */
  boolean safe();

  /** Happens when nobody waits for the response any more. */
  HangUp hangUp();

  /** Begins a try: adds the headers, and returns the body. */
  byte[] begin(HttpClientRequest http);

  Future<T> read(HttpClientResponse response);

  /** Ends a try, with null if it failed. */
  default void end(@Nullable T result) {}
}
