package dev.kindred.relatedperson;

import dev.kindred.testing.ResourceContract;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;

@QuarkusTest
class PatientTest extends ResourceContract {
  PatientTest() {
    super(UnderTest.fhir(), "Patient");
  }
}
