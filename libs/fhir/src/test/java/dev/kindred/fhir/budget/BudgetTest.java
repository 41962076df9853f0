package dev.kindred.fhir.budget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import org.junit.jupiter.api.Test;

class BudgetTest {
  @Test
  void allowancesDoNotAddUp() {
    Budget budget = new Budget(100);
    for (int i = 0; i < 50; i++) {
      budget.allow(10);
      budget.grant(1000);
    }
    budget.spend(110);

    assertThatThrownBy(() -> budget.spend(1)).isInstanceOf(TooCostly.class);
  }

  @Test
  void workWithinItsAllowanceLeavesTheReserve() {
    Budget budget = new Budget(100);
    for (int i = 0; i < 50; i++) {
      budget.allow(10);
      budget.spend(10);
    }
    budget.spend(100);

    assertThat(budget.isSpent()).isFalse();
  }

  @Test
  void slowStepsRunOutOfTime() {
    Budget budget = Budget.ofRequest();

    assertThatThrownBy(
            () -> {
              while (BigInteger.valueOf(7).pow(500).signum() > 0) {
                budget.spend(1);
              }
            })
        .hasMessage("takes too long");
  }
}
