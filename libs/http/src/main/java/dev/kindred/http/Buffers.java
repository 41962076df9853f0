package dev.kindred.http;

import io.netty.buffer.Unpooled;
import io.vertx.core.buffer.Buffer;

/** Hands bytes to Vert.x. */
public final class Buffers {
  private Buffers() {}

  /** Unlike {@link Buffer#buffer(byte[])}, this makes no copy of what may be 16 MiB. */
  @SuppressWarnings("deprecation") // Vert.x 4 has no other way; version 5 has BufferInternal.
  public static Buffer around(byte[]... parts) {
    return Buffer.buffer(Unpooled.wrappedBuffer(parts));
  }
}
