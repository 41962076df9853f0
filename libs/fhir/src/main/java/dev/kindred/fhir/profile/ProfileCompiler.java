package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.fhirpath.RestfulReference;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Lays a StructureDefinition over those that it derives from, as one tree of {@link ElementRule}s.
 */
final class ProfileCompiler {
  private static final int MAX_LAYERS = 32;
  private static final int MAX_ELEMENTS = 20_000;
  private static final String BASE = "StructureDefinition.baseDefinition";

  /**
   * One definition's elements.
   *
   * @param owner the definition itself, or the one that contains it
   */
  record Layer(JsonNode json, CanonicalResource owner, boolean isSnapshot) {
    JsonNode elements() {
      return json.path(part()).path("element");
    }

    String part() {
      return isSnapshot ? "snapshot" : "differential";
    }
  }

  private final Profile profile;

  private ProfileCompiler(Profile profile) {
    this.profile = profile;
  }

  static Profile compile(JsonNode json, CanonicalResource owner, Profiles library) {
    String url = json.path("url").asText(owner.url());
    Profile profile =
        new Profile(library, url, Definitions.of(owner.release()), json.path("type").asText());
    new ProfileCompiler(profile).build(json, owner);
    profile.root.settle();
    profile.root.all().forEach(rule -> profile.byId.put(rule.id(), rule));
    return profile;
  }

  /** The name of the release's own type that has this URL. */
  static @Nullable String typeNamedBy(String canonical, Definitions definitions) {
    String url = Canonicals.url(canonical);
    String name = RestfulReference.typeName(url);
    return !name.equals(url) && definitions.type(name).isPresent() ? name : null;
  }

  private void build(JsonNode json, CanonicalResource owner) {
    if (profile.definitions.type(profile.type).isEmpty() || isNewType(json)) {
      fail(
          IssueType.NOT_SUPPORTED,
          "StructureDefinition.type",
          "found "
              + (isNewType(json) ? "a new type or model, " : "")
              + Issue.quote(profile.type)
              + "; allowed: a constraint on a resource or data type of "
              + profile.release().displayName());
      return;
    }
    List<Layer> layers = layers(json, owner);
    if (layers.stream().mapToInt(layer -> layer.elements().size()).sum() > MAX_ELEMENTS) {
      fail(
          IssueType.TOO_COSTLY,
          "StructureDefinition",
          "found too many elements; allowed: " + MAX_ELEMENTS + ", with those of its bases");
    }
    for (int i = layers.size() - 1; i >= 0 && profile.failure == null; i--) {
      Layer layer = layers.get(i);
      CompileProblems problems =
          new CompileProblems(profile, i == 0 ? null : layer.json().path("url").asText());
      new Differential(profile, layer, problems).apply();
      RuleReader.extensions(layer.json(), "structuredefinition-imposeProfile")
          .forEach(one -> profile.imposed.add(one.path("valueCanonical").asText()));
      if (layer.json().has("context")) {
        profile.context = ExtensionContext.read(layer.json(), profile, problems);
      }
    }
  }

  private boolean isNewType(JsonNode json) {
    // A "specialization" of its own type is a constraint with the wrong label.
    String baseType = typeNamedBy(json.path("baseDefinition").asText(), profile.definitions);
    return json.path("kind").asText().equals("logical")
        || (json.path("derivation").asText().equals("specialization")
            && typeNamedBy(profile.url, profile.definitions) == null
            && !profile.type.equals(baseType));
  }

  /**
   * From the profile itself down to the release's type, or to a snapshot that stands for the rest.
   */
  private List<Layer> layers(JsonNode top, CanonicalResource topOwner) {
    List<Layer> layers = new ArrayList<>();
    Set<String> seen = new LinkedHashSet<>();
    Layer layer = new Layer(top, topOwner, false);
    while (true) {
      JsonNode json = layer.json();
      String version = json.has("version") ? "|" + json.path("version").asText() : "";
      if (!seen.add(json.path("url").asText() + version) || layers.size() == MAX_LAYERS) {
        String chain =
            seen.stream().limit(5).map(Canonicals::show).collect(Collectors.joining(", "));
        String found =
            layers.size() == MAX_LAYERS
                ? "more than " + MAX_LAYERS + " profiles on top of each other"
                : "profiles that derive from each other in a circle";
        fail(
            IssueType.INVALID,
            BASE,
            "found " + found + " (" + chain + "); allowed: a chain that ends at " + profile.type);
        return layers;
      }
      if (prefersSnapshot(json, profile.definitions)) {
        layers.add(new Layer(json, layer.owner(), true));
        return layers;
      }
      layers.add(layer);
      String base = json.path("baseDefinition").asText(Definitions.TYPE_URL + profile.type);
      String baseType = typeNamedBy(base, profile.definitions);
      if (baseType == null) {
        CanonicalResource below =
            profile
                .library
                .registry()
                .find(DefinitionRegistry.STRUCTURE, base, profile.release())
                .orElse(null);
        if (below == null) {
          return withoutBase(layers, base);
        }
        layer = new Layer(below.json(), below, false);
      }
      String found = baseType == null ? layer.json().path("type").asText() : baseType;
      if (!found.equals(profile.type)
          && (baseType == null || !profile.definitions.isA(profile.type, found))) {
        fail(
            IssueType.INVALID,
            BASE,
            "found a definition of " + Issue.quote(found) + "; allowed: one of " + profile.type);
        return layers;
      }
      if (baseType != null) {
        return layers;
      }
    }
  }

  /** Tools differ on whether {@code valueString} rules out other types; a snapshot settles it. */
  private static boolean prefersSnapshot(JsonNode json, Definitions definitions) {
    if (!hasSnapshot(json) || typeNamedBy(json.path("url").asText(), definitions) != null) {
      return false;
    }
    Set<String> paths = new HashSet<>();
    json.path("snapshot")
        .path("element")
        .forEach(element -> paths.add(element.path("path").asText()));
    JsonNode differential = json.path("differential").path("element");
    return differential.isEmpty()
        || differential
            .valueStream()
            .anyMatch(element -> !paths.contains(element.path("path").asText()));
  }

  private static boolean hasSnapshot(JsonNode json) {
    return !json.path("snapshot").path("element").isEmpty();
  }

  private List<Layer> withoutBase(List<Layer> layers, String base) {
    for (int i = layers.size() - 1; i >= 0; i--) {
      Layer layer = layers.get(i);
      if (hasSnapshot(layer.json())) {
        layers.set(i, new Layer(layer.json(), layer.owner(), true));
        return layers.subList(0, i + 1);
      }
    }
    profile.missingBase = base;
    profile.problems.add(
        Issue.warning(
            IssueType.NOT_FOUND,
            BASE,
            "the rules of " + Canonicals.show(base) + " are not checked until it is loaded"));
    return layers;
  }

  private void fail(IssueType type, String path, String text) {
    profile.failure = path + ": " + text;
    profile.problems.add(Issue.error(type, path, text));
  }
}
