package dev.kindred.gateway;

import dev.kindred.testing.Surroundings;
import io.quarkus.test.common.QuarkusTestResource;

/** Quarkus finds this annotation, and applies it to every {@code @QuarkusTest} of the module. */
@QuarkusTestResource(Surroundings.OfGateway.class)
final class TestResources {
  private TestResources() {}
}
