package dev.kindred.fhir.definitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.terminology.Terminology;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** HL7's definitions of one FHIR release. Each type loads on first use. Thread-safe. */
public final class Definitions {
  /** What leads a type's name in the URL of its StructureDefinition. */
  public static final String TYPE_URL = "http://hl7.org/fhir/StructureDefinition/";

  private static final Map<Release, Definitions> RELEASES = new ConcurrentHashMap<>();
  private static final Definitions R5 = of(Release.R5);

  private final Release release;
  private final DefinitionFiles files;
  private final Terminology terminology;
  private final Map<String, TypeDefinition> types = new HashMap<>();
  private final Map<String, Structure> structures = new ConcurrentHashMap<>();

  private Definitions(Release release) {
    this.release = release;
    files = new DefinitionFiles(release);
    terminology = new Terminology(files::byUrl);
    for (Map.Entry<String, JsonNode> row : files.require("index").path("types").properties()) {
      JsonNode type = row.getValue();
      String kind = type.path("kind").asText().toUpperCase(Locale.ROOT).replace('-', '_');
      String parent = type.path("base").asText();
      types.put(
          row.getKey(),
          new TypeDefinition(
              row.getKey(),
              TypeDefinition.Kind.valueOf(kind),
              type.path("abstract").asBoolean(),
              parent.isEmpty() ? null : parent));
    }
  }

  public static Definitions r5() {
    return R5;
  }

  public static Definitions of(Release release) {
    return RELEASES.computeIfAbsent(release, Definitions::new);
  }

  public Release release() {
    return release;
  }

  public Terminology terminology() {
    return terminology;
  }

  /**
   * One of HL7's StructureDefinitions, ValueSets and CodeSystems without its prose, read anew on
   * each call. The URL has no {@code |version}.
   */
  public Optional<JsonNode> canonical(String url) {
    return files.byUrl(url);
  }

  /** Every resource and data type, abstract ones too. */
  public Collection<TypeDefinition> types() {
    return Collections.unmodifiableCollection(types.values());
  }

  public Optional<TypeDefinition> type(String name) {
    return Optional.ofNullable(types.get(name));
  }

  /** Whether a resource can have this {@code resourceType}: not so for {@code DomainResource}. */
  public boolean isResourceType(String name) {
    TypeDefinition type = types.get(name);
    return type != null && type.kind() == TypeDefinition.Kind.RESOURCE && !type.isAbstract();
  }

  public List<String> resourceTypes() {
    return types.keySet().stream().filter(this::isResourceType).sorted().toList();
  }

  /** Whether a type is the ancestor or specialises it, as Age does Quantity. */
  public boolean isA(String name, String ancestor) {
    TypeDefinition type = types.get(name);
    while (type != null && !type.name().equals(ancestor)) {
      type = types.get(type.parent());
    }
    return type != null;
  }

  /** The elements of a type, which must be one of {@link #types()}. */
  public Structure structure(String type) {
    Structure known = structures.get(type);
    if (known != null) {
      return known;
    }
    if (!types.containsKey(type)) {
      throw new IllegalArgumentException("not a FHIR type: " + Issue.quote(type));
    }
    return load(type, TYPE_URL + type);
  }

  Structure structure(ElementType type) {
    String profile = type.profile();
    return profile == null ? structure(type.code()) : load(profile, profile);
  }

  private Structure load(String key, String url) {
    return structures.computeIfAbsent(
        key, unused -> Snapshot.compile(files.byUrl(url).orElseThrow(), this));
  }

  /** HL7's SearchParameters whose {@code base} has exactly this name, read anew on each call. */
  public List<ObjectNode> searchParameters(String resourceType) {
    if (!types.containsKey(resourceType)) {
      return List.of();
    }
    return files.byName("SearchParameter/" + resourceType).stream()
        .flatMap(file -> file.path("parameters").valueStream())
        .map(ObjectNode.class::cast)
        .toList();
  }
}
