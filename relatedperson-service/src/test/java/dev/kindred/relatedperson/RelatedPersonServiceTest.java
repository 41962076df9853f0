package dev.kindred.relatedperson;

import dev.kindred.testing.ServiceContract;
import io.quarkus.test.junit.QuarkusTest;

@QuarkusTest
class RelatedPersonServiceTest extends ServiceContract {
  RelatedPersonServiceTest() {
    super("RelatedPerson", "FamilyMemberHistory");
  }
}
