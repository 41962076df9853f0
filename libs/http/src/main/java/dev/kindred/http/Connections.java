package dev.kindred.http;

import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.net.impl.ConnectionBase;

/** What Vert.x does not offer of a client's connection. */
final class Connections {
  private Connections() {}

  /** The place of Vert.x's own handler in the connection's pipeline. */
  static ChannelHandlerContext handlerOf(HttpConnection connection) {
    return ((ConnectionBase) connection).channelHandlerContext();
  }

  /**
   * Has an action run when the connection closes; the result undoes that. Vert.x's own handler for
   * this takes one listener, which others replace.
   */
  static Runnable onClose(HttpConnection connection, Runnable action) {
    ChannelFuture closed = handlerOf(connection).channel().closeFuture();
    ChannelFutureListener listener = future -> action.run();
    var unused = closed.addListener(listener);
    return () -> {
      var unusedToo = closed.removeListener(listener);
    };
  }
}
