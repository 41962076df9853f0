package dev.kindred.fmh;

import dev.kindred.testing.ResourceContract;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;

@QuarkusTest
class ListTest extends ResourceContract {
  ListTest() {
    super(UnderTest.fhir(), "List");
  }
}
