package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The StructureDefinitions of a {@link DefinitionRegistry}, each compiled on first use.
 * Thread-safe.
 */
final class Profiles {
  /** Clients choose the names, so what is remembered of them is bounded. */
  private static final int MAX_NAMES = 4096;

  private static final int MAX_NAME_LENGTH = 512;

  private record Name(String canonical, Release release) {}

  private record Identity(
      String url, @Nullable String version, Release release, String containedId) {}

  private final DefinitionRegistry registry;
  private final Map<Name, Optional<ElementRule>> byName = new ConcurrentHashMap<>();
  private final Map<Identity, Profile> compiled = new ConcurrentHashMap<>();

  Profiles(DefinitionRegistry registry) {
    this.registry = registry;
  }

  DefinitionRegistry registry() {
    return registry;
  }

  /**
   * The root of a profile. After a {@code #} comes the id of a StructureDefinition that it
   * contains, or of one of its elements.
   */
  Optional<ElementRule> rule(String canonical, Release release) {
    Name name = new Name(canonical, release);
    Optional<ElementRule> known = byName.get(name);
    if (known != null) {
      return known;
    }
    Optional<ElementRule> found = find(canonical, release);
    if (byName.size() >= MAX_NAMES) {
      byName.clear();
    }
    if (canonical.length() <= MAX_NAME_LENGTH) {
      byName.put(name, found);
    }
    return found;
  }

  private Optional<ElementRule> find(String canonical, Release release) {
    int hash = canonical.indexOf('#');
    String fragment = hash < 0 ? "" : canonical.substring(hash + 1);
    String whole = hash < 0 ? canonical : canonical.substring(0, hash);
    String type = ProfileCompiler.typeNamedBy(whole, Definitions.of(release));
    if (type != null) {
      return Optional.of(new Profile(this, whole, Definitions.of(release), type).root);
    }
    CanonicalResource definition =
        registry.find(DefinitionRegistry.STRUCTURE, whole, release).orElse(null);
    if (definition == null) {
      return Optional.empty();
    }
    if (fragment.isEmpty()) {
      return Optional.of(compile(definition, "", definition::json).root);
    }
    return Canonicals.contained(definition.json(), DefinitionRegistry.STRUCTURE, fragment)
        .map(inner -> compile(definition, fragment, () -> inner).root)
        .or(
            () ->
                Optional.ofNullable(compile(definition, "", definition::json).byId.get(fragment)));
  }

  /** Compiling never asks for another compiled profile, so these calls do not nest. */
  private Profile compile(
      CanonicalResource definition, String containedId, Supplier<JsonNode> json) {
    return compiled.computeIfAbsent(
        new Identity(definition.url(), definition.version(), definition.release(), containedId),
        key -> ProfileCompiler.compile(json.get(), definition, this));
  }
}
