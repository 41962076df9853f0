package dev.kindred.api.internal;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;

/**
 * A part of a long reply, as the gateway fetches it from a service.
 *
 * @param position what to ask after, for the part that follows; the first comes after 0
 */
public record ReplyChunk(long position, byte[] bytes) {
  /** No piece, which is the end, has no bytes at all. */
  public static byte[] encode(Optional<ReplyChunk> piece) {
    return piece
        .map(
            some ->
                ByteBuffer.allocate(Long.BYTES + some.bytes.length)
                    .putLong(some.position)
                    .put(some.bytes)
                    .array())
        .orElse(new byte[0]);
  }

  public static Optional<ReplyChunk> decode(byte[] encoded) {
    return encoded.length == 0
        ? Optional.empty()
        : Optional.of(
            new ReplyChunk(
                ByteBuffer.wrap(encoded).getLong(),
                Arrays.copyOfRange(encoded, Long.BYTES, encoded.length)));
  }
}
