package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.release.CrossVersionRules;
import dev.kindred.fhir.validation.Location;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The extensions of a stored record that break their definitions, having come through a release in
 * which those do not apply, or before they were loaded. An update may keep them as they are.
 */
final class StoredFaults {
  static final StoredFaults NONE = new StoredFaults(Set.of());

  /** The path has no indexes, so that an edit may move the extension's host in its list. */
  private record Placed(String path, JsonNode extension) {
    Placed(TypedValue extension) {
      this(Location.of(extension).expression().replaceAll("\\[\\d+]", ""), extension.json());
    }
  }

  private final Set<Placed> faulty;

  private StoredFaults(Set<Placed> faulty) {
    this.faulty = faulty;
  }

  /** A cross-version extension is never among them, as conversion relies on its form. */
  static StoredFaults among(List<TypedValue> extensions, Profiles profiles, ProfileCheck check) {
    return new StoredFaults(
        extensions.stream()
            .filter(one -> !CrossVersionRules.covers(one.json().path("url").asText()))
            .filter(one -> check.fails(() -> ExtensionCheck.check(one, profiles, check)))
            .map(Placed::new)
            .collect(Collectors.toSet()));
  }

  boolean include(TypedValue extension) {
    return !faulty.isEmpty() && faulty.contains(new Placed(extension));
  }
}
