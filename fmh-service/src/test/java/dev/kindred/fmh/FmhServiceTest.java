package dev.kindred.fmh;

import dev.kindred.testing.ServiceContract;
import io.quarkus.test.junit.QuarkusTest;

@QuarkusTest
class FmhServiceTest extends ServiceContract {
  FmhServiceTest() {
    super("FamilyMemberHistory", "RelatedPerson");
  }
}
