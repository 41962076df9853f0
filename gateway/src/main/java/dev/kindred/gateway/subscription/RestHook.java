package dev.kindred.gateway.subscription;

import dev.kindred.api.subscription.DeliveryError;
import dev.kindred.http.Buffers;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import jakarta.inject.Singleton;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;

/** Posts a notification to a subscriber. It follows no redirect, and keeps nothing of the reply. */
@Singleton
class RestHook {
  /** More than there can be subscriptions, so that none waits for another's connection. */
  private static final int CONNECTIONS_PER_HOST = 4096;

  /** Shorter than servers keep an idle connection, so that none is cut in use. */
  private static final int KEEP_ALIVE_SECONDS = 1;

  private final Vertx vertx;
  private final HttpClient client;

  RestHook(Vertx vertx) {
    this.vertx = vertx;
    client =
        vertx.createHttpClient(
            new HttpClientOptions().setKeepAliveTimeout(KEEP_ALIVE_SECONDS),
            new PoolOptions().setHttp1MaxSize(CONNECTIONS_PER_HOST).setCleanerPeriod(250));
  }

  /** Empty if the subscriber took it. */
  Uni<Optional<DeliveryError>> post(
      URI endpoint, List<Map.Entry<String, String>> headers, byte[] body, Duration timeout) {
    RequestOptions options =
        new RequestOptions()
            .setMethod(HttpMethod.POST)
            .setSsl(AllowedEndpoints.isSecure(endpoint))
            .setHost(endpoint.getHost())
            .setPort(AllowedEndpoints.port(endpoint))
            .setURI(
                (endpoint.getRawPath().isEmpty() ? "/" : endpoint.getRawPath())
                    + (endpoint.getRawQuery() == null ? "" : "?" + endpoint.getRawQuery()))
            .setFollowRedirects(false)
            .setConnectTimeout(timeout.toMillis());
    headers.forEach(header -> options.addHeader(header.getKey(), header.getValue()));
    return Uni.createFrom()
        .emitter(
            emitter -> {
              long deadline = System.nanoTime() + timeout.toNanos();
              client
                  .request(options)
                  .compose(request -> exchange(request, body, deadline))
                  .onComplete(
                      status -> emitter.complete(refusal(status)),
                      fault -> emitter.complete(Optional.of(failure(fault, timeout))));
            });
  }

  /** The status is the answer, but the connection is cut if the rest does not come in time. */
  private Future<Integer> exchange(HttpClientRequest request, byte[] body, long deadline) {
    long timer =
        vertx.setTimer(
            Math.max(1, (deadline - System.nanoTime()) / 1_000_000),
            expired -> request.reset(0, new TimeoutException()));
    // Without handlers, Vert.x logs a failure with the URL.
    return request
        .exceptionHandler(fault -> {})
        .send(Buffers.around(body))
        .compose(
            response ->
                response
                    .exceptionHandler(fault -> {})
                    .end()
                    .transform(ended -> Future.succeededFuture(response.statusCode())))
        .onComplete(ended -> vertx.cancelTimer(timer));
  }

  private static Optional<DeliveryError> refusal(int status) {
    return status / 100 == 2
        ? Optional.empty()
        : Optional.of(
            new DeliveryError(
                "error-response",
                "The endpoint answered "
                    + status
                    + (status / 100 == 3 ? ", and redirects are not followed" : "")));
  }

  private static DeliveryError failure(Throwable fault, Duration timeout) {
    if (fault instanceof UnknownHostException) {
      return new DeliveryError("dns-resolution-error", "The endpoint's host was not found");
    }
    return new DeliveryError(
        "no-response",
        fault instanceof TimeoutException || fault.getCause() instanceof TimeoutException
            ? "The endpoint did not answer within " + timeout.toSeconds() + " s"
            : fault instanceof SSLException
                ? "No TLS connection to the endpoint could be made; is its certificate trusted?"
                : "The endpoint could not be reached, or closed the connection");
  }
}
