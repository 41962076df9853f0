package dev.kindred.http;

import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.ReferenceCountUtil;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.function.Consumer;

/**
 * Turns a fault in the framing of a chunked body into a refusal. Vert.x would close the connection
 * before any reply, and log the bytes that it could not read.
 */
@Singleton
public class MalformedChunks {

  /** To close with bytes unread resets the connection, which can take the reply with it. */
  private static final long LINGER_MILLIS = 2000;

  void register(@Observes Router router) {
    router.route().order(RequestPipeline.GUARDS - 1).handler(MalformedChunks::watch);
  }

  private static void watch(RoutingContext request) {
    HttpServerRequest http = request.request();
    ChannelHandlerContext vertx = Connections.handlerOf(http.connection());
    if (http.headers().contains("Transfer-Encoding") && !vertx.isRemoved()) {
      vertx.pipeline().addBefore(vertx.name(), null, new Watch(request));
    }
    request.next();
  }

  /** Tells the reader of the body, also of a fault that came before it began. */
  public static void onFault(HttpServerRequest http, Consumer<Refusal> reader) {
    Watch watch = Connections.handlerOf(http.connection()).pipeline().get(Watch.class);
    if (watch != null) {
      watch.fault.future().onSuccess(reader::accept);
    }
  }

  /** Stands between the decoder and Vert.x until the connection's next request. */
  private static final class Watch extends ChannelInboundHandlerAdapter {
    private final RoutingContext request;
    private final Promise<Refusal> fault = EventLoopBatcher.promise();

    Watch(RoutingContext request) {
      this.request = request;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      if (message instanceof HttpRequest) {
        context.pipeline().remove(this);
      } else if (message instanceof HttpContent part && part.decoderResult().isFailure()) {
        ReferenceCountUtil.release(part);
        refuse();
        return;
      }
      context.fireChannelRead(message);
    }

    private void refuse() {
      if (request.response().ended()) {
        closeSoon();
      } else {
        request.addEndHandler(ended -> closeSoon());
      }
      fault.tryComplete(
          Refusal.of(
                  400,
                  IssueType.STRUCTURE,
                  "Transfer-Encoding says chunked, but a chunk is malformed; allowed: its size in"
                      + " hexadecimal, CRLF, that many bytes and CRLF")
              .withHeader("Connection", "close"));
    }

    private void closeSoon() {
      request.vertx().setTimer(LINGER_MILLIS, timer -> request.request().connection().close());
    }
  }
}
