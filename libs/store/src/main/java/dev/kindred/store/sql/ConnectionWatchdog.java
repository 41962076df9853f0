package dev.kindred.store.sql;

import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.handler.timeout.IdleStateHandler;
import io.vertx.sqlclient.impl.SocketConnectionBase;
import io.vertx.sqlclient.impl.SqlConnectionInternal;

/**
 * Cuts a connection whose server has gone silent. The driver's own idle timeout only says goodbye
 * and waits for the server to hang up, which a frozen or vanished one never does.
 */
final class ConnectionWatchdog extends IdleStateHandler {
  private ConnectionWatchdog(int seconds) {
    super(0, 0, seconds);
  }

  /** Watches a new connection, and hands it to its pool. */
  static void install(io.vertx.sqlclient.SqlConnection connection, int seconds) {
    SocketConnectionBase wire =
        (SocketConnectionBase) ((SqlConnectionInternal) connection).unwrap().unwrap();
    wire.socket().channelHandlerContext().pipeline().addFirst(new ConnectionWatchdog(seconds));
    connection.close();
  }

  @Override
  protected void channelIdle(ChannelHandlerContext context, IdleStateEvent silence) {
    var unused = context.close();
  }
}
