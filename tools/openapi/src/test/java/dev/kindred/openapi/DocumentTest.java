package dev.kindred.openapi;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Releases;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.validation.Validator;
import io.swagger.v3.parser.OpenAPIV3Parser;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(names = {"R5", "R4"})
class DocumentTest {
  static final Path ROOT = Path.of(System.getProperty("kindred.root"));

  private static Document document;
  private static JsonNode built;

  @Parameter Release release;

  @BeforeParameterizedClassInvocation
  static void build(Release release) throws IOException {
    document = new Document(ROOT, release);
    built = document.build();
  }

  @Test
  void noClientOfTheCommittedDocumentBreaks() throws IOException {
    assertThat(Compatibility.breaks(document.committed(), built)).isEmpty();
  }

  @Test
  void theCommittedDocumentIsCurrent() throws IOException {
    assertThat(built.equals(document.committed()))
        .withFailMessage("%s is out of date: run tools/openapi/rewrite", document.file())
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
    for (JsonNode schema : built.at("/components/schemas").findParents("properties")) {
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
    assertThat(history.at("/allOf/0/properties/status/enum"))
        .map(JsonNode::asText)
        .containsExactly("partial", "completed", "entered-in-error", "health-unknown");
    assertThat(history.at("/allOf/0/properties/condition/items/$ref").asText())
        .endsWith("/FamilyMemberHistoryCondition");
    assertThat(history.at("/allOf/0/properties")).allMatch(property -> property.has("description"));
  }

  @Test
  void theElementsAndThePathsAreThoseOfTheRelease() {
    JsonNode elements = built.at("/components/schemas/FamilyMemberHistory/allOf/0/properties");

    assertThat(elements.has("procedure")).isEqualTo(release == Release.R5);
    assertThat(elements.has("reasonCode")).isEqualTo(release == Release.R4);
    assertThat(built.path("paths").propertyStream().map(Map.Entry::getKey))
        .allMatch(path -> path.startsWith("/fhir" + Releases.path(release)));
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
      assertThat(Validator.of(release).validate(resource)).as("%s", example).isEmpty();
    }
  }
}
