package dev.kindred.gateway.upstream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.MemoryClaim;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.ReadGroup;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FrameReaderTest {
  private static final int MAX_BYTES = 200;
  private static final MemoryClaim LIMITED =
      new MemoryClaim() {
        @Override
        public void grow(long bytes) {
          if (bytes > MAX_BYTES) {
            throw Refusal.unavailable(IssueType.TRANSIENT, "no room");
          }
        }

        @Override
        public void overdraw(long bytes) {}
      };

  @Test
  void eachMemberGetsItsReplyWhateverTheOrderAndTheChunks() {
    Random random = new Random(18);
    for (int round = 0; round < 300; round++) {
      List<FhirReply> replies =
          Stream.generate(() -> reply(random))
              .limit(1 + random.nextInt(ReadGroup.MAX_READS))
              .toList();
      List<GroupedRequests.Member> members =
          replies.stream()
              .map(reply -> new GroupedRequests.Member("", LIMITED, Promise.promise()))
              .toList();
      List<Integer> order = new ArrayList<>(IntStream.range(0, replies.size()).boxed().toList());
      Collections.shuffle(order, random);
      Buffer frames = Buffer.buffer();
      order.forEach(
          place ->
              frames
                  .appendBytes(ReadGroup.head(place, replies.get(place)))
                  .appendBytes(replies.get(place).body()));

      FrameReader reader = new FrameReader(members);
      for (int at = 0, end; at < frames.length(); at = end) {
        end = Math.min(frames.length(), at + random.nextInt(round % 2 == 0 ? 5 : 900));
        reader.append(frames.getBuffer(at, end));
      }

      for (int place : order) {
        FhirReply sent = replies.get(place);
        var got = members.get(place).reply().future();
        if (sent.body().length > MAX_BYTES) {
          assertThat(got.cause()).isInstanceOf(Refusal.class);
        } else {
          assertThat(got.result().status()).isEqualTo(sent.status());
          assertThat(got.result().headers()).isEqualTo(sent.headers());
          assertThat(got.result().body()).isEqualTo(sent.body());
        }
      }
    }
  }

  private static FhirReply reply(Random random) {
    byte[] body = new byte[random.nextInt(4) == 0 ? 0 : random.nextInt(MAX_BYTES + 50)];
    random.nextBytes(body);
    return new FhirReply(
        random.nextInt(200, 600),
        random.nextBoolean() ? Map.of() : Map.of("ETag", "é:" + random.nextInt(), "Allow", ""),
        body);
  }
}
