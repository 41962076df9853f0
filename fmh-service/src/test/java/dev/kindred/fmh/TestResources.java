package dev.kindred.fmh;

import dev.kindred.testing.TestEnvironment;
import io.quarkus.test.common.QuarkusTestResource;

/** Quarkus finds this annotation, and applies it to every {@code @QuarkusTest} of the module. */
@QuarkusTestResource(TestEnvironment.OfService.class)
final class TestResources {
  private TestResources() {}
}
