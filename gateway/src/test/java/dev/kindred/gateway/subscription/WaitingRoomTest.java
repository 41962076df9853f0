package dev.kindred.gateway.subscription;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.fhir.outcome.Refusal;
import io.smallrye.mutiny.Uni;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class WaitingRoomTest {
  private static final int MIB = 1 << 20;

  private final WaitingRoom room = new WaitingRoom(4 * MIB);

  private CompletableFuture<String> hang(int bytes, boolean failing) {
    CompletableFuture<String> answer = new CompletableFuture<>();
    room.during(bytes, failing, () -> Uni.createFrom().completionStage(answer))
        .subscribe()
        .with(done -> {});
    return answer;
  }

  @Test
  void failingSubscribersLeaveRoomForOthers() {
    CompletableFuture<String> first = hang(2 * MIB, true);

    assertThatThrownBy(() -> hang(MIB, true)).isInstanceOf(Refusal.class);
    CompletableFuture<String> second = hang(2 * MIB, false);
    assertThatThrownBy(() -> hang(MIB, false)).isInstanceOf(Refusal.class);
    assertThat(hang(1000, true)).isNotDone();

    first.complete("");
    second.complete("");
    assertThat(hang(16 * MIB, true)).isNotDone();
  }
}
