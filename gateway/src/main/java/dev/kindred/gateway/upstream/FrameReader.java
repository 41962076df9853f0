package dev.kindred.gateway.upstream;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.ReadGroup;
import io.vertx.core.buffer.Buffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the frames of a {@link ReadGroup}'s reply as they come, and hands each to who waits for it.
 */
final class FrameReader {
  private final List<GroupedRequests.Member> members;

  /** The part of a frame that is being read; null for a body that is passed over. */
  private byte @Nullable [] part;

  private int missing;
  private Runnable whenRead = () -> {};

  FrameReader(List<GroupedRequests.Member> members) {
    this.members = members;
    expectFrame();
  }

  void append(Buffer chunk) {
    for (int at = 0; at < chunk.length() || missing == 0; ) {
      int taken = Math.min(missing, chunk.length() - at);
      if (part != null) {
        chunk.getBytes(at, at + taken, part, part.length - missing);
      }
      at += taken;
      missing -= taken;
      if (missing == 0) {
        whenRead.run();
      }
    }
  }

  private void expectFrame() {
    expect(
        ReadGroup.FRAME_START,
        numbers -> {
          ReadGroup.Start start = ReadGroup.Start.of(numbers);
          expect(start.headersLength(), headers -> expectBody(start, headers));
        });
  }

  private void expectBody(ReadGroup.Start start, byte[] headers) {
    GroupedRequests.Member member = members.get(start.place());
    try {
      member.memory().grow(start.bodyLength());
    } catch (Refusal noRoom) {
      part = null;
      missing = start.bodyLength();
      whenRead = this::expectFrame;
      member.reply().tryFail(noRoom);
      return;
    }
    expect(
        start.bodyLength(),
        body -> {
          expectFrame();
          member.reply().tryComplete(new FhirReply(start.status(), taken(headers), body));
        });
  }

  private void expect(int length, Consumer<byte[]> then) {
    byte[] bytes = new byte[length];
    part = bytes;
    missing = length;
    whenRead = () -> then.accept(bytes);
  }

  private static Map<String, String> taken(byte[] headers) {
    Map<String, String> taken = new LinkedHashMap<>();
    ReadGroup.readHeaders(
        headers,
        (name, value) -> {
          if (ServiceReply.HEADERS.contains(name)) {
            taken.put(name, value);
          }
        });
    return taken;
  }
}
