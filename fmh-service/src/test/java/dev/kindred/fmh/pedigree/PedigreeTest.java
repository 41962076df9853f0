package dev.kindred.fmh.pedigree;

import static dev.kindred.testing.UnderTest.givenToken;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.equalTo;
import static org.hamcrest.Matchers.nullValue;

import dev.kindred.fhir.json.Json;
import dev.kindred.testing.Records;
import io.quarkus.test.junit.QuarkusTest;
import io.restassured.response.ValidatableResponse;
import org.junit.jupiter.api.Test;

/** What this service does with pedigrees on its own. */
@QuarkusTest
class PedigreeTest {
  private static final String TRIO = "F 1 2 3 2 1\nF 2 0 0 1 1\nF 3 0 0 2 2\n";

  private final String patient = Records.newId();

  @Test
  void aFileIsImportedOnceUnderItsKey() {
    importFile("system/*.*", TRIO)
        .statusCode(200)
        .header("Idempotent-Replayed", nullValue())
        .body("issue[0].diagnostics", containsString("3 people: 3 new"));

    importFile("system/*.*", TRIO)
        .statusCode(200)
        .header("Idempotent-Replayed", "true")
        .body("issue[0].diagnostics", containsString("3 people: 3 new"));
    importFile("system/*.*", TRIO + "F 4 2 3 1 1\n").statusCode(422);
    stored().body("total", equalTo(3));
  }

  @Test
  void anImportNeedsEveryScopeAndAWholeFile() {
    importFile("system/FamilyMemberHistory.crs", TRIO).statusCode(403);
    importFile("system/*.*", TRIO + "F 4 2\n").statusCode(400);

    stored().body("total", equalTo(0));
  }

  @Test
  void aPostedRecordIsDrawnAndNotStored() {
    givenToken("system/*.rs")
        .accept("image/svg+xml")
        .body(Json.bytes(Records.history("Patient/" + patient, "'name':'Ada'")))
        .post("/fhir/$pedigree")
        .then()
        .statusCode(200)
        .contentType("image/svg+xml")
        .header("Content-Security-Policy", "default-src 'none'")
        .body(containsString("Ada"));

    stored().body("total", equalTo(0));
  }

  private ValidatableResponse importFile(String scopes, String file) {
    return givenToken(scopes)
        .contentType("text/plain")
        .header("Idempotency-Key", patient)
        .body(file)
        .post("/fhir/Patient/{id}/$pedigree?proband=1", patient)
        .then();
  }

  private ValidatableResponse stored() {
    return givenToken("system/*.*").get("/fhir/FamilyMemberHistory?patient={id}", patient).then();
  }
}
