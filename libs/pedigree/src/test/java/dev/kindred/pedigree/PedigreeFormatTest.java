package dev.kindred.pedigree;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.OperationDefinition;
import org.junit.jupiter.api.Test;

class PedigreeFormatTest {
  @Test
  void theOperationsDefinitionListsEveryFormat() {
    assertThat(
            OperationDefinition.of(Interaction.PEDIGREE)
                .parameters("in")
                .filter(each -> each.path("name").asText().equals("format"))
                .flatMap(format -> format.findValuesAsText("valueCode").stream()))
        .containsExactlyElementsOf(Pedigree.FORMATS);
  }
}
