package dev.kindred.openapi;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each row changes one place in the real document; a row without a value removes what is there. */
class CompatibilityTest {
  private static JsonNode committed;

  @BeforeAll
  static void read() throws IOException {
    committed = new Document(DocumentTest.ROOT, Release.R5).committed();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /paths/~1fhir~1List/post | | post /fhir/List: is gone
          /paths/~1fhir~1List/post/operationId | "addList" | is addList
          /paths/~1fhir~1List/post/tags | ["Lists"] | Lists
          /paths/~1fhir~1List/post/responses/201 | | reply 201: is gone
          /paths/~1fhir~1List/post/responses/201/headers/ETag | | header ETag: is gone
          /paths/~1fhir~1List/post/requestBody/content/application~1json | | body application/json: is gone
          /paths/~1fhir~1List/get/parameters/- | {"name":"x","in":"query","required":true} | query x: is now required
          /paths/~1fhir~1metadata/get/security | | token: is now required
          /components/parameters/List.title/name | "heading" | query title: is gone
          /components/parameters/_count/required | true | query _count: is now required
          /components/parameters/_total/schema/enum | ["none"] | value "accurate": is gone
          /components/schemas/Age | | Age: is gone
          /components/schemas/Patient/allOf/0/properties/gender | | Patient.gender: is gone
          /components/schemas/Patient/allOf/0/properties/gender/enum/- | "new" | Patient.gender enum
          /components/schemas/Patient/allOf/0/properties/birthDate/format | "date" | Patient.birthDate: was
          /components/schemas/Patient/allOf/0/properties/name/items/$ref | "#/components/schemas/Address" | Patient.name[]
          /components/schemas/Patient/required/- | "name" | Patient required
          /components/schemas/Patient/additionalProperties | false | Patient additionalProperties
          /components/schemas/List/required | ["resourceType"] | List required
          /components/schemas/Quantity/allOf/0/properties/value/type | "string" | Quantity.value: was
          """)
  void aBreakingChangeIsNamed(String place, String value, String named) throws IOException {
    assertThat(Compatibility.breaks(committed, changed(place, value)))
        .anyMatch(change -> change.contains(named));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /paths/~1fhir~1new | {"post":{"operationId":"new","requestBody":{"required":true}}}
          /paths/~1fhir~1List/get/parameters/- | {"name":"x","in":"query"}
          /paths/~1fhir~1List/get/summary | "Other words"
          /paths/~1fhir~1List/get/responses/429 | {"description":"Too many"}
          /components/parameters/_total/schema/enum/- | "new"
          /components/schemas/New | {"type":"object","required":["a"]}
          /components/schemas/Patient/allOf/0/properties/new | {"type":"string"}
          """)
  void anAdditionBreaksNothing(String place, String value) throws IOException {
    assertThat(Compatibility.breaks(committed, changed(place, value))).isEmpty();
  }

  @Test
  void aBreakingChangeIsWrittenOnlyIfAccepted(@TempDir Path root) throws IOException {
    Document copy = new Document(root, Release.R5);
    copy.write(committed);
    JsonNode broken = changed("/components/schemas/Age", null);

    assertThat(Rewrite.rewrite(copy, broken, false)).contains("Age: is gone");
    assertThat(copy.committed().equals(committed)).isTrue();

    assertThat(Rewrite.rewrite(copy, broken, true)).isEmpty();
    assertThat(copy.committed().equals(broken)).isTrue();
  }

  private static JsonNode changed(String place, String value) throws IOException {
    JsonNode copy = committed.deepCopy();
    JsonPointer pointer = JsonPointer.compile(place);
    JsonNode owner = copy.at(pointer.head());
    String name = pointer.last().getMatchingProperty();
    if (value == null) {
      assertThat(((ObjectNode) owner).remove(name)).as(place).isNotNull();
    } else if (owner instanceof ArrayNode list) {
      list.add(new ObjectMapper().readTree(value));
    } else {
      ((ObjectNode) owner).set(name, new ObjectMapper().readTree(value));
    }
    return copy;
  }
}
