package dev.kindred.gateway.upstream;

import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.HangUp;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.Buffers;
import dev.kindred.http.EventLoopBatcher;
import dev.kindred.http.ReadGroup;
import dev.kindred.http.telemetry.RequestId;
import dev.kindred.http.telemetry.Tracing;
import io.opentelemetry.api.trace.Span;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import org.jboss.logging.Logger;

/** One service, as the gateway reaches it. */
public final class Service {
  private static final Logger LOG = Logger.getLogger(Service.class);

  private static final long CONNECT_MILLIS = 3000;

  private static final String MAYBE_STORED =
      ". The write may have been stored: look before you send it again";

  /** What Vert.x or a proxy answers itself, like any 5xx, and so with no protocol header. */
  private static final Set<Integer> BEFORE_THE_SERVICE = Set.of(408, 413, 414, 429, 431);

  private final String name;
  private final Replicas replicas;
  private final HttpClient client;
  private final HttpClient reserve;
  private final Duration timeout;
  private final Tracing tracing;
  private final Optional<String> key;
  private final boolean quiet;
  private final AtomicLong lastLoggedSecond = new AtomicLong();
  private final EventLoopBatcher<GroupedRequests.Member> reads =
      new EventLoopBatcher<>(ReadGroup.MAX_READS, this::sendTogether);

  Service(
      String name,
      List<String> urls,
      HttpClient client,
      HttpClient reserve,
      Duration timeout,
      Tracing tracing,
      Optional<String> key) {
    this(name, new Replicas(urls), client, reserve, timeout, tracing, key, false);
  }

  private Service(
      String name,
      Replicas replicas,
      HttpClient client,
      HttpClient reserve,
      Duration timeout,
      Tracing tracing,
      Optional<String> key,
      boolean quiet) {
    this.key = key;
    this.quiet = quiet;
    this.tracing = tracing;
    this.name = name;
    this.replicas = replicas;
    this.client = client;
    this.reserve = reserve;
    this.timeout = timeout;
  }

  /**
   * The same service, for the gateway's background work: over connections that clients' requests
   * cannot use up, and with no line in the log when it is down.
   */
  public Service forBackgroundWork() {
    return new Service(name, replicas, reserve, reserve, timeout, tracing, key, true);
  }

  /** The service's reply, whatever its status; a 503 refusal when there is none. */
  public Uni<FhirReply> send(ServiceRequest request) {
    return Uni.createFrom()
        .emitter(
            emitter ->
                attempt(new SingleRequest(request, name, tracing), replicas.inTurn(), 0)
                    .onComplete(emitter::complete, emitter::fail));
  }

  /**
   * As {@link #send}, for a client's read or search of one type. Those that come in one turn of an
   * event loop share an HTTP request, which costs more than the read itself.
   */
  public Uni<FhirReply> read(ServiceRequest request) {
    return Uni.createFrom()
        .emitter(
            emitter -> {
              Map<String, String> headers = new HashMap<>(request.headers());
              Span span = tracing.call(name, request.method(), headers::put);
              Promise<FhirReply> reply = EventLoopBatcher.promise();
              Runnable unwatch = request.hangUp().watch(() -> reply.tryFail(HangUp.refusal()));
              reply
                  .future()
                  .onComplete(ended -> unwatch.run())
                  .onComplete(
                      answered -> {
                        Tracing.end(span, answered.status());
                        emitter.complete(answered);
                      },
                      fault -> {
                        Tracing.end(span, request.hangUp().hasHappened() ? HangUp.STATUS : 503);
                        emitter.fail(fault);
                      });
              reads.add(
                  new GroupedRequests.Member(
                      ReadGroup.read(request.uri(), headers), request.memory(), reply));
            });
  }

  private void sendTogether(List<GroupedRequests.Member> members) {
    attempt(new GroupedRequests(members), replicas.inTurn(), 0)
        .onFailure(fault -> members.forEach(member -> member.reply().tryFail(fault)));
  }

  /** The body of a successful reply; any other reply becomes the refusal that it holds. */
  public Uni<byte[]> fetch(ServiceRequest request) {
    return send(request).map(reply -> reply.orRefusal().body());
  }

  /**
   * A request goes to another replica if it never left the gateway, or if it is safe. A write that
   * may have arrived is never repeated.
   */
  private <T> Future<T> attempt(UpstreamCall<T> request, List<Replicas.Replica> order, int tried) {
    if (request.hangUp().hasHappened()) {
      return Future.failedFuture(HangUp.refusal());
    }
    Replicas.Replica replica = order.get(tried % order.size());
    // One more try than there are addresses: behind one address there may be several replicas.
    boolean last = tried == order.size();
    RequestOptions options =
        replica
            .options()
            .setMethod(HttpMethod.valueOf(request.method()))
            .setURI(request.uri())
            .setConnectTimeout(CONNECT_MILLIS);
    return client
        .request(options)
        .transform(
            connected -> {
              if (connected.failed()) {
                replica.avoid();
                boolean waited =
                    connected.cause() instanceof TimeoutException && tried + 1 >= order.size();
                return last || waited
                    ? unavailable(connected.cause(), "")
                    : attempt(request, order, tried + 1);
              }
              return exchange(connected.result(), request, replica)
                  .recover(
                      fault -> {
                        if (fault instanceof Refusal) {
                          return Future.failedFuture(fault);
                        }
                        if (request.hangUp().hasHappened()) {
                          return Future.failedFuture(HangUp.refusal());
                        }
                        replica.avoid();
                        if (!request.safe() && !(fault instanceof TurnedAway)) {
                          return unavailable(fault, MAYBE_STORED);
                        }
                        return last || fault instanceof TimeoutException
                            ? unavailable(fault, "")
                            : attempt(request, order, tried + 1);
                      });
            });
  }

  private <T> Future<T> exchange(
      HttpClientRequest http, UpstreamCall<T> request, Replicas.Replica replica) {
    if (request.hangUp().hasHappened()) {
      // It went while this waited for a connection, which returns to the pool unused.
      http.exceptionHandler(fault -> {}).reset();
      return Future.failedFuture(HangUp.refusal());
    }
    byte[] body = request.begin(http);
    http.putHeader(InternalRoutes.PROTOCOL_HEADER, InternalRoutes.PROTOCOL);
    key.ifPresent(secret -> http.putHeader(InternalRoutes.KEY_HEADER, secret));
    // The response's future reports the same failure; without a handler, Vert.x logs the URL.
    http.idleTimeout(timeout.toMillis()).exceptionHandler(fault -> {});
    Future<T> reply = http.response().compose(response -> read(response, request, replica));
    reply.onComplete(done -> request.end(done.result()));
    if (body.length == 0) {
      http.end();
    } else {
      http.end(Buffers.around(body));
    }
    // A reset closes the connection, which is how the service learns of it.
    Runnable unwatch = request.hangUp().watch(http::reset);
    return reply.onComplete(done -> unwatch.run());
  }

  private static <T> Future<T> read(
      HttpClientResponse response, UpstreamCall<T> request, Replicas.Replica replica) {
    if ("close".equalsIgnoreCase(response.getHeader("Connection"))) {
      // That is how a replica says that it is stopping.
      replica.avoid();
    }
    if (response.statusCode() == 503
        && !response.headers().contains(RequestId.HEADER)
        && "0".equals(response.getHeader("Content-Length"))) {
      return Future.failedFuture(new TurnedAway());
    }
    String protocol = response.getHeader(InternalRoutes.PROTOCOL_HEADER);
    boolean fromService =
        response.statusCode() < 500 && !BEFORE_THE_SERVICE.contains(response.statusCode());
    if (protocol == null ? fromService : !protocol.equals(InternalRoutes.PROTOCOL)) {
      response.exceptionHandler(fault -> {});
      replica.avoid();
      return Future.failedFuture(
          InternalRoutes.otherRelease(request.safe() || protocol != null ? "" : MAYBE_STORED));
    }
    return request.read(response);
  }

  private <T> Future<T> unavailable(Throwable cause, String advice) {
    long second = System.nanoTime() / 1_000_000_000;
    if (!quiet && lastLoggedSecond.getAndSet(second) != second) {
      LOG.warnf("%s did not answer: %s", name, cause.getClass().getName());
    }
    return Future.failedFuture(
        Refusal.unavailable(
            IssueType.TRANSIENT, name + " did not answer; try again shortly" + advice));
  }

  /** The bare 503 with which Quarkus, in its last moments, refuses a request unread. */
  private static final class TurnedAway extends Exception {
    private static final long serialVersionUID = 1;
  }
}
