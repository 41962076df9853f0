package dev.kindred.store.rest;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.http.Buffers;
import dev.kindred.http.Draining;
import dev.kindred.http.ReadGroup;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import java.util.ArrayList;
import java.util.List;

/**
 * Sends the replies to a {@link ReadGroup}. Those that end in one turn of the event loop leave in
 * one write, and none waits for a slower one.
 */
final class GroupReply {
  private final Context context = Vertx.currentContext();
  private final HttpServerResponse response;
  private final Draining draining;
  private final List<byte[]> unsent = new ArrayList<>();
  private int unanswered;

  GroupReply(HttpServerResponse response, int reads, Draining draining) {
    this.response = response;
    this.unanswered = reads;
    this.draining = draining;
  }

  synchronized void add(int place, FhirReply reply) {
    boolean first = unsent.isEmpty();
    unsent.add(ReadGroup.head(place, reply));
    unsent.add(reply.body());
    if (--unanswered == 0) {
      send();
    } else if (first) {
      context.runOnContext(turnEnded -> send());
    }
  }

  private synchronized void send() {
    if (unsent.isEmpty()) {
      return;
    }
    Buffer frames = Buffers.around(unsent.toArray(byte[][]::new));
    unsent.clear();
    if (response.closed()) {
      return;
    }
    if (!response.headWritten()) {
      response.setChunked(unanswered > 0);
      if (draining.hasBegun()) {
        response.putHeader("Connection", "close");
      }
    }
    if (unanswered == 0) {
      response.end(frames);
    } else {
      response.write(frames);
    }
  }
}
