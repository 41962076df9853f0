package dev.kindred.fmh;

import dev.kindred.testing.ResourceContract;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;

@QuarkusTest
class FamilyMemberHistoryTest extends ResourceContract {
  FamilyMemberHistoryTest() {
    super(UnderTest.fhir(), "FamilyMemberHistory");
  }
}
