package dev.kindred.gateway;

import dev.kindred.testing.TestEnvironment;
import io.quarkus.test.common.QuarkusTestResource;

/** Quarkus finds this annotation, and applies it to every {@code @QuarkusTest} of the module. */
@QuarkusTestResource(TestEnvironment.OfGateway.class)
final class TestResources {
  private TestResources() {}
}
