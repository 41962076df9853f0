package dev.kindred.edge;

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
}
