package dev.kindred.gateway.rest;

import static dev.kindred.testing.UnderTest.givenToken;
import static io.restassured.RestAssured.given;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.containsInAnyOrder;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.equalTo;
import static org.hamcrest.Matchers.startsWith;

import dev.kindred.fhir.json.Json;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.Records;
import dev.kindred.testing.TokenIssuer;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import io.restassured.response.ValidatableResponse;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What reaches which service, and what reaches none. */
@QuarkusTest
class RoutingTest {
  private final String patient = Records.newId();

  @ParameterizedTest
  @CsvSource({
    "FamilyMemberHistory, fmh",
    "List, fmh",
    "RelatedPerson, relatedperson",
    "Patient, relatedperson"
  })
  void aRecordIsStoredByItsServiceAndLocatedAtTheGateway(String type, String schema)
      throws SQLException {
    String id =
        create(type, patient)
            .header("Location", startsWith(UnderTest.fhir().base() + "/" + type + "/"))
            .extract()
            .path("id");

    try (Connection connection = UnderTest.connect();
        PreparedStatement sql =
            connection.prepareStatement("select from " + schema + ".resource where id = ?")) {
      sql.setString(1, id);
      try (ResultSet row = sql.executeQuery()) {
        assertThat(row.next()).isTrue();
      }
    }
  }

  @Test
  void aPatientsTokenConfinesTheSearchOfBothServices() {
    String history = create("FamilyMemberHistory", patient).extract().path("id");
    String relative = create("RelatedPerson", patient).extract().path("id");
    create("FamilyMemberHistory", Records.newId());
    create("RelatedPerson", Records.newId());

    givenToken("patient/*.rs", "'patient':'" + patient + "'")
        .get("/fhir?relationship=MTH")
        .then()
        .statusCode(200)
        .body("entry.resource.id", containsInAnyOrder(history, relative));
  }

  @Test
  void aRequestWithoutATokenIsRefused() {
    given().get("/fhir/Patient/1").then().statusCode(401).body("issue[0].code", equalTo("login"));
  }

  @Test
  void noInternalRouteIsPassedOn() {
    givenToken("system/*.*")
        .header("Kindred-Key", TokenIssuer.INTERNAL_KEY)
        .get("/internal/revision")
        .then()
        .statusCode(404)
        .body("issue[0].diagnostics", containsString("the FHIR base is /fhir"));
  }

  @Test
  void aServicesRefusalOfALongUrlIsNotTakenForAnotherRelease() {
    String url = "List?identifier=" + "é".repeat(300_000);

    assertThat(
            Bundles.statuses(
                Bundles.send(UnderTest.fhir(), "batch", List.of(Bundles.entry("DELETE", url)))))
        .allMatch(status -> status / 100 == 4);
  }

  private static ValidatableResponse create(String type, String patientId) {
    return givenToken("system/*.*")
        .baseUri(UnderTest.fhir().origin())
        .body(Json.bytes(Records.of(type, "Patient/" + patientId)))
        .post("/fhir/{type}", type)
        .then()
        .statusCode(201);
  }
}
