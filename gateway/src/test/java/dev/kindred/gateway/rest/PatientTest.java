package dev.kindred.gateway.rest;

import dev.kindred.testing.GatewayContract;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;

@QuarkusTest
class PatientTest extends GatewayContract {
  PatientTest() {
    super(UnderTest.fhir(), "Patient");
  }
}
