package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import java.util.Optional;

/** Shows a resource in the release of a profile that it is checked against. */
@FunctionalInterface
public interface ReleaseViews {
  ReleaseViews NONE = (resource, from, to) -> Optional.empty();

  /** Empty if it cannot be converted. The resource may be a contained one or a Bundle's entry. */
  Optional<ObjectNode> of(ObjectNode resource, Release from, Release to);
}
