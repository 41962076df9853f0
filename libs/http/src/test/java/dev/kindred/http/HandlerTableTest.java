package dev.kindred.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.Interaction;
import io.smallrye.mutiny.Uni;
import java.util.List;
import org.junit.jupiter.api.Test;

class HandlerTableTest {
  private static InteractionHandlers<String> beanFor(Interaction... interactions) {
    return () ->
        InteractionHandlers.allOf(
            request -> Uni.createFrom().item(FhirReply.empty(204)), interactions);
  }

  @Test
  void aMissingHandlerIsNamed() {
    assertThatThrownBy(
            () ->
                new HandlerTable<>(
                    List.of(beanFor(Interaction.READ)), row -> row == Interaction.CHANGES_OF))
        .hasMessage("No bean handles CHANGES");
  }

  @Test
  void twoHandlersOfOneRowAreRefused() {
    assertThatThrownBy(
            () ->
                new HandlerTable<>(
                    List.of(beanFor(Interaction.READ), beanFor(Interaction.READ)), row -> false))
        .hasMessage("Two beans handle READ");
  }

  @Test
  void aFurtherRouteHasTheHandlerOfItsPrimaryAndNoOther() {
    HandlerTable<String> table =
        new HandlerTable<>(
            List.of(beanFor(Interaction.CHANGES)), row -> row == Interaction.CHANGES_OF);

    assertThat(table.find(Interaction.CHANGES_OF))
        .isPresent()
        .isEqualTo(table.find(Interaction.CHANGES));
    assertThat(table.find(Interaction.READ)).isEmpty();
    assertThatThrownBy(
            () -> new HandlerTable<>(List.of(beanFor(Interaction.CHANGES_OF)), row -> false))
        .hasMessage("CHANGES_OF has the handler of CHANGES");
  }
}
