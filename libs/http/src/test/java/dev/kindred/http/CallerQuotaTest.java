package dev.kindred.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CallerQuotaTest {
  private final CallerQuota shares = new CallerQuota(16);

  @Test
  void eachGreedyCallerGetsHalfOfWhatIsLeft() {
    assertThat(Stream.of("a", "b", "c", "d", "e", "f").map(this::takeAll))
        .containsExactly(8, 4, 2, 1, 1, 0);
  }

  @Test
  void whatIsGivenBackCanBeTakenAgain() {
    shares.giveBack("a", takeAll("a"));

    assertThat(shares.total()).isZero();
    assertThat(takeAll("b")).isEqualTo(8);
  }

  @Test
  void oneRequestMayPassTheWholeAndStillLeavesAnEighth() {
    assertThat(shares.takeForOne("a", 0, 50)).isTrue();

    assertThat(shares.takeForOne("a", 0, 1)).as("the same caller's second").isFalse();
    assertThat(shares.takeForOne("b", 0, 3)).isFalse();
    assertThat(shares.takeForOne("b", 0, 2)).isTrue();
    assertThat(shares.takeForOne("a", 50, 1)).as("the first goes on").isTrue();
  }

  private int takeAll(String caller) {
    int taken = 0;
    while (shares.take(caller, 1)) {
      taken++;
    }
    return taken;
  }
}
