package dev.kindred.relatedperson.familytree;

import static dev.kindred.testing.UnderTest.givenToken;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.not;

import dev.kindred.fhir.json.Json;
import dev.kindred.testing.Records;
import io.quarkus.test.junit.QuarkusTest;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@QuarkusTest
class FamilyTreeOperationTest {
  private final String patient = Records.newId();

  @BeforeEach
  void storeARelative() {
    givenToken("system/*.*")
        .body(
            Json.bytes(
                Records.of("RelatedPerson", "Patient/" + patient, "'name':[{'text':'Ada'}]")))
        .post("/fhir/RelatedPerson")
        .then()
        .statusCode(201);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
     image/svg+xml                          | image/svg+xml
     image/svg+xml;q=0, application/json    | application/json
     application/json;q=0.1, image/svg+xml  | image/svg+xml
     */*                                    | application/json
     """)
  void acceptChoosesTheFormat(String accept, String mediaType) {
    givenToken("system/*.rs")
        .accept(accept)
        .get("/fhir/Patient/{id}/$family-tree", patient)
        .then()
        .statusCode(200)
        .contentType(mediaType)
        .body(containsString("Ada"));
  }

  @Test
  void anotherPatientsTokenGetsNoTree() {
    givenToken("patient/*.rs", "'patient':'" + Records.newId() + "'")
        .get("/fhir/Patient/{id}/$family-tree", patient)
        .then()
        .statusCode(403)
        .body(not(containsString("Ada")));
  }
}
