package dev.kindred.http;

import dev.kindred.api.rest.MemoryClaim;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import jakarta.inject.Singleton;
import java.util.function.BiConsumer;

/**
 * Internal routes whose body is no single FHIR request, and which so go around the {@link
 * RequestPipeline}.
 */
@Singleton
public class BareRoutes {
  /** What is made of a body. The memory is claimed until that is done. */
  public interface Work<T> {
    Uni<T> on(HttpServerRequest http, byte[] body, MemoryClaim memory);
  }

  private final Admission admission;
  private final Draining draining;

  BareRoutes(Admission admission, Draining draining) {
    this.draining = draining;
    this.admission = admission;
  }

  /** For work that gives the body of the reply. */
  public void post(Router router, String path, Work<byte[]> work) {
    post(
        router,
        path,
        work,
        (http, body) -> {
          if (draining.hasBegun()) {
            http.response().putHeader("Connection", "close");
          }
          http.response().end(Buffers.around(body));
        });
  }

  /** If the work fails, the whole request is turned away. */
  public <T> void post(
      Router router, String path, Work<T> work, BiConsumer<HttpServerRequest, T> reply) {
    router
        .post(path)
        .order(RequestPipeline.AFTER_GUARDS)
        .handler(context -> serve(context.request(), work, reply));
  }

  private <T> void serve(
      HttpServerRequest http, Work<T> work, BiConsumer<HttpServerRequest, T> reply) {
    Admission.Ticket ticket = admission.ticket();
    Uni.createFrom()
        .deferred(() -> BodyReader.read(http, ticket))
        .chain(body -> work.on(http, body, ticket))
        .eventually(ticket::close)
        .subscribe()
        .with(
            result -> reply.accept(http, result),
            fault -> RequestPipeline.turnAway(http, FaultMapper.reply(fault)));
  }
}
