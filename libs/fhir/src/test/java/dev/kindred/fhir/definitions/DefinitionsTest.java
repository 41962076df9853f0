package dev.kindred.fhir.definitions;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class DefinitionsTest {
  private static final Definitions R5 = Definitions.r5();

  @Test
  void onlyConcreteResourcesAreResourceTypes() {
    assertThat(R5.resourceTypes())
        .hasSize(158)
        .contains("FamilyMemberHistory", "Bundle", "Parameters")
        .doesNotContain("Resource", "DomainResource", "Age", "Definition");
  }

  @Test
  void elementsKeepTheirOrderAndFlags() {
    Structure history = R5.structure("FamilyMemberHistory");

    assertThat(history.elements())
        .extracting(Element::name)
        .startsWith("id", "meta")
        .containsSequence("sex", "born", "age")
        .endsWith("procedure");
    assertThat(history.property("status").element())
        .matches(status -> status.isSummary() && status.isModifier());
    assertThat(history.property("note").element())
        .matches(note -> !note.isSummary() && !note.isModifier());
    assertThat(history.property("name").element().shortText())
        .isEqualTo("The family member described");
    assertThat(R5.structure("Extension").property("url").element().representation())
        .isEqualTo(Element.Representation.ATTRIBUTE);
    assertThat(R5.structure("Narrative").property("div").element().representation())
        .isEqualTo(Element.Representation.XHTML);
  }

  @Test
  void searchParametersAreListedByBaseWithoutExamples() {
    assertThat(codes("FamilyMemberHistory"))
        .containsExactlyInAnyOrder(
            "code",
            "date",
            "identifier",
            "instantiates-canonical",
            "instantiates-uri",
            "patient",
            "relationship",
            "sex",
            "status");
    assertThat(codes("Resource")).contains("_id", "_lastUpdated", "_tag").doesNotHaveDuplicates();
    assertThat(codes("Patient")).contains("name").doesNotContain("part-agree");
    assertThat(codes("../index")).isEmpty();
  }

  private static List<String> codes(String base) {
    return R5.searchParameters(base).stream()
        .map(parameter -> parameter.path("code").asText())
        .toList();
  }
}
