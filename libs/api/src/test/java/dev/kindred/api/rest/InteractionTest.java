package dev.kindred.api.rest;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class InteractionTest {
  @ParameterizedTest
  @EnumSource(Interaction.class)
  void eachRowIsReachedByItsOwnPath(Interaction row) {
    String path =
        row.template()
            .replace("{type}", "List")
            .replace("{definition}", "CodeSystem")
            .replaceAll("\\{\\w+}", "1");

    Route route = Route.of(row.method(), path);

    assertThat(route.interaction()).isEqualTo(row);
    assertThat(route.requiredScopes(Map.of()).isEmpty()).isEqualTo(row == Interaction.CAPABILITIES);
    assertThat(row.template().contains("{id}") || !row.isOnInstance()).isTrue();
  }

  @ParameterizedTest
  @EnumSource(Interaction.class)
  void onlyAGetOrAPostCanBeARead(Interaction row) {
    assertThat(row.isSafe() ? List.of("GET", "POST") : List.of("POST", "PUT", "PATCH", "DELETE"))
        .contains(row.method());
  }
}
