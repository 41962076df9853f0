package dev.kindred.fhir.terminology;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The codes of a code system, and their hierarchy. */
public final class CodeSystem {
  private static final String STANDARD_PROPERTY = "http://hl7.org/fhir/concept-properties#";

  private final @Nullable String version;
  private final @Nullable String language;
  private final boolean complete;
  private final Map<String, String> standardNames = new HashMap<>(Map.of("subsumedBy", "parent"));
  private final Set<String> propertyNames = new HashSet<>();
  private final Map<String, Concept> concepts = new LinkedHashMap<>();
  private final Map<String, Concept> byLowerCase = new HashMap<>();
  private final Map<String, List<String>> parents = new HashMap<>();
  private final Map<String, List<String>> children = new HashMap<>();

  CodeSystem(JsonNode resource) {
    version = resource.path("version").textValue();
    language = resource.path("language").textValue();
    for (JsonNode property : resource.path("property")) {
      String name = property.path("code").asText();
      String uri = property.path("uri").asText();
      propertyNames.add(name);
      if (uri.startsWith(STANDARD_PROPERTY)) {
        standardNames.putIfAbsent(name, uri.substring(STANDARD_PROPERTY.length()));
      }
    }
    addConcepts(resource);
    complete =
        resource.path("content").asText("complete").equals("complete") && !concepts.isEmpty();
    // Where a code system does not say, FHIR has any case accepted (CodeSystem.caseSensitive).
    if (!resource.path("caseSensitive").asBoolean()) {
      concepts.forEach((code, concept) -> byLowerCase.putIfAbsent(lowerCase(code), concept));
    }
  }

  /** A hierarchy is given by nesting or, as in RoleCode, by properties. */
  private void addConcepts(JsonNode owner) {
    for (JsonNode json : owner.path("concept")) {
      Concept concept = Concept.of(json, standardNames);
      concepts.putIfAbsent(concept.code(), concept);
      propertyNames.addAll(concept.properties().keySet());
      if (owner.has("code")) {
        link(owner.path("code").asText(), concept.code());
      }
      concept.property("parent").forEach(parent -> link(parent, concept.code()));
      concept.property("child").forEach(child -> link(concept.code(), child));
      addConcepts(json);
    }
  }

  private void link(String parent, String child) {
    parents.computeIfAbsent(child, code -> new ArrayList<>(1)).add(parent);
    children.computeIfAbsent(parent, code -> new ArrayList<>()).add(child);
  }

  static String lowerCase(String code) {
    return code.toLowerCase(Locale.ROOT);
  }

  public Set<String> codes() {
    return Collections.unmodifiableSet(concepts.keySet());
  }

  /** The code itself for a concept that has no display. */
  public Optional<String> display(String code) {
    return Optional.ofNullable(concept(code))
        .map(concept -> Objects.requireNonNullElse(concept.display(), code));
  }

  @Nullable Concept concept(String code) {
    Concept exact = concepts.get(code);
    return exact != null || byLowerCase.isEmpty() ? exact : byLowerCase.get(lowerCase(code));
  }

  Collection<Concept> concepts() {
    return concepts.values();
  }

  @Nullable String version() {
    return version;
  }

  @Nullable String language() {
    return language;
  }

  /** Not so for a fragment, an example, a supplement or one whose codes are not present. */
  boolean isComplete() {
    return complete;
  }

  boolean hasProperty(String name) {
    return propertyNames.contains(name);
  }

  List<String> parents(String code) {
    return parents.getOrDefault(code, List.of());
  }

  List<String> children(String code) {
    return children.getOrDefault(code, List.of());
  }

  /** The code and all that it subsumes; empty for an unknown code. */
  public Set<String> below(String code) {
    return reach(code, children);
  }

  /** The code and all that subsume it; empty for an unknown code. */
  public Set<String> above(String code) {
    return reach(code, parents);
  }

  private Set<String> reach(String start, Map<String, List<String>> links) {
    Set<String> reached = new LinkedHashSet<>();
    Deque<String> pending = new ArrayDeque<>(List.of(start));
    while (!pending.isEmpty()) {
      Concept concept = concept(pending.remove());
      if (concept != null && reached.add(concept.code())) {
        pending.addAll(links.getOrDefault(concept.code(), List.of()));
      }
    }
    return reached;
  }
}
