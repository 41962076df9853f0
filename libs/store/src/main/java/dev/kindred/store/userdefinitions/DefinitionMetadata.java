package dev.kindred.store.userdefinitions;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;

/**
 * A stored definition without its content.
 *
 * @param bytes what it takes in each service's memory
 */
public record DefinitionMetadata(ObjectNode heading, Release release, long bytes) {
  public String type() {
    return heading.path("resourceType").asText();
  }

  public String id() {
    return heading.path("id").asText();
  }
}
