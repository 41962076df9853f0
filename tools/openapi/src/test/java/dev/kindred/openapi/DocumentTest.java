package dev.kindred.openapi;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.validation.Validator;
import io.swagger.v3.parser.OpenAPIV3Parser;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class DocumentTest {
  static final Document DOCUMENT = new Document(Path.of(System.getProperty("kindred.root")));

  private static JsonNode built;

  @BeforeAll
  static void build() throws IOException {
    built = DOCUMENT.build();
  }

  @Test
  void noClientOfTheCommittedDocumentBreaks() throws IOException {
    assertThat(Compatibility.breaks(DOCUMENT.committed(), built)).isEmpty();
  }

  @Test
  void theCommittedDocumentIsCurrent() throws IOException {
    assertThat(built.equals(DOCUMENT.committed()))
        .withFailMessage("%s is out of date: run tools/openapi/rewrite", DOCUMENT.file())
        .isTrue();
  }

  @Test
  void aParserFindsNoFault() {
    assertThat(new OpenAPIV3Parser().readContents(built.toString()).getMessages()).isEmpty();
    assertThat(built.findValuesAsText("$ref"))
        .isNotEmpty()
        .noneMatch(reference -> built.at(reference.substring(1)).isMissingNode());
  }

  @Test
  void eachOperationHasAnIdOfItsOwnAndADescribedTag() {
    List<JsonNode> operations = built.path("paths").findParents("operationId");
    List<String> tags = built.path("tags").findValuesAsText("name");

    assertThat(operations)
        .allSatisfy(operation -> assertThat(operation.at("/tags/0").asText()).isIn(tags))
        .map(operation -> operation.path("operationId").asText())
        .allMatch(id -> id.matches("[a-z]\\w+"))
        .doesNotHaveDuplicates();
  }

  @Test
  void noTwoPropertiesGetOneNameInAClient() {
    for (JsonNode schema : built.at("/components/schemas")) {
      if (!schema.path("properties").has("_cursor")) {
        assertThat(schema.path("properties").properties())
            .map(property -> property.getKey().replace("_", "").toLowerCase(Locale.ROOT))
            .doesNotHaveDuplicates();
      }
    }
  }

  @Test
  void aResourceHasItsRequiredElementsCodesAndDescriptions() {
    JsonNode history = built.at("/components/schemas/FamilyMemberHistory");

    assertThat(history.path("required"))
        .map(JsonNode::asText)
        .containsExactly("resourceType", "status", "patient", "relationship");
    assertThat(history.at("/properties/status/enum"))
        .map(JsonNode::asText)
        .containsExactly("partial", "completed", "entered-in-error", "health-unknown");
    assertThat(history.at("/properties/procedure/items/$ref").asText())
        .endsWith("/FamilyMemberHistoryProcedure");
    assertThat(history.path("properties")).allMatch(property -> property.has("description"));
  }

  @Test
  void theExamplesAreValidFhir() {
    List<JsonNode> examples =
        built.at("/components/schemas").findValues("example").stream()
            .filter(example -> example.has("resourceType"))
            .toList();

    assertThat(examples).hasSizeGreaterThan(10);
    for (JsonNode example : examples) {
      ObjectNode resource = (ObjectNode) JsonReader.read(example.toString());
      assertThat(Validator.of(Release.R5).validate(resource)).as("%s", example).isEmpty();
    }
  }
}
