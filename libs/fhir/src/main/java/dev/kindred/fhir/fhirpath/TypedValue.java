package dev.kindred.fhir.fhirpath;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A piece of a resource's JSON with its FHIR type and its place, or a value that an expression
 * computed. Navigation passes over JSON that fits no definition, and never throws.
 */
public final class TypedValue {
  private static final JsonNode MISSING = MissingNode.getInstance();
  private static final int FEW_FORMS = 8;

  private final Definitions definitions;
  private final @Nullable TypedValue parent;
  private final @Nullable Property property;
  private final int index;
  private final String type;
  private final JsonNode json;
  private final JsonNode members;
  private volatile @Nullable Map<String, TypedValue> containedById;
  private volatile @Nullable Map<String, TypedValue> entriesByUrl;

  private TypedValue(
      Definitions definitions,
      @Nullable TypedValue parent,
      @Nullable Property property,
      int index,
      String type,
      JsonNode json,
      JsonNode members) {
    this.definitions = definitions;
    this.parent = parent;
    this.property = property;
    this.index = index;
    this.type = type;
    this.json = json;
    this.members = members;
  }

  /** A resource at the root. One of no known type is a plain {@code Resource}. */
  public static TypedValue resource(ObjectNode resource, Definitions definitions) {
    return detached(resourceType(resource, definitions), resource, definitions);
  }

  static TypedValue detached(String type, JsonNode json, Definitions definitions) {
    return new TypedValue(definitions, null, null, -1, type, json, json);
  }

  private static String resourceType(JsonNode resource, Definitions definitions) {
    String name = resource.path("resourceType").asText();
    return definitions.isResourceType(name) ? name : "Resource";
  }

  /**
   * One value of a property of this value.
   *
   * @param index its place in the array, or -1
   * @param sibling what {@code _name} holds at the same place
   */
  public TypedValue child(Property of, int index, JsonNode value, JsonNode sibling) {
    String childType = of.holdsResource() ? resourceType(value, definitions) : of.type().code();
    JsonNode childMembers = of.type().isPrimitive() ? sibling : value;
    return new TypedValue(
        definitions, this, of, index, childType, value.isNull() ? MISSING : value, childMembers);
  }

  /** The FHIR type, such as {@code CodeableConcept}, {@code dateTime} or {@code Patient}. */
  public String type() {
    return type;
  }

  /** A missing node for a primitive that has only extensions. */
  public JsonNode json() {
    return json;
  }

  /** The object that holds the children: the JSON itself, or a primitive's {@code _sibling}. */
  public JsonNode members() {
    return members;
  }

  public @Nullable TypedValue parent() {
    return parent;
  }

  /** Null at the root and for a computed value. */
  public @Nullable Property property() {
    return property;
  }

  /** The place in the property's array, or -1. */
  public int index() {
    return index;
  }

  public Definitions definitions() {
    return definitions;
  }

  public boolean isPrimitive() {
    return Character.isLowerCase(type.charAt(0));
  }

  public boolean isResource() {
    return property == null ? definitions.isA(type, "Resource") : property.holdsResource();
  }

  public Structure structure() {
    return property == null || property.holdsResource()
        ? definitions.structure(type)
        : property.content();
  }

  /** The code system of a {@code code} element, by its required binding. */
  public @Nullable String implicitSystem() {
    String valueSet = property == null ? null : property.element().requiredValueSet();
    if (valueSet == null || !json.isTextual()) {
      return null;
    }
    return definitions
        .terminology()
        .valueSet(valueSet)
        .flatMap(set -> set.systemOf(json.textValue()))
        .orElse(null);
  }

  /** The values of a child element, by its FHIRPath name: {@code born}, not {@code bornDate}. */
  public List<TypedValue> children(String name) {
    if (members.isEmpty()) {
      return List.of();
    }
    List<TypedValue> values = new ArrayList<>();
    for (Property child : candidates(name)) {
      JsonNode value = members.path(child.name());
      JsonNode sibling = child.allowsSibling() ? members.path(child.siblingName()) : MISSING;
      if (value.isArray() || sibling.isArray()) {
        for (int i = 0; i < Math.max(value.size(), sibling.size()); i++) {
          addChild(values, child, i, value.path(i), sibling.path(i));
        }
      } else {
        addChild(values, child, -1, value, sibling);
      }
    }
    return values;
  }

  /** An extension's value has some fifty forms, so the few members are the shorter way to it. */
  private List<Property> candidates(String name) {
    Structure structure = structure();
    List<Property> forms = structure.properties(name);
    if (forms.size() <= FEW_FORMS) {
      return forms;
    }
    List<Property> present = new ArrayList<>(1);
    for (Map.Entry<String, JsonNode> member : members.properties()) {
      String key = member.getKey();
      Property form = structure.property(key.startsWith("_") ? key.substring(1) : key);
      if (form != null && form.element().name().equals(name) && !present.contains(form)) {
        present.add(form);
      }
    }
    return present;
  }

  /** All children, in the order of the definition. */
  public List<TypedValue> children() {
    List<TypedValue> values = new ArrayList<>();
    if (!members.isEmpty()) {
      structure().elements().forEach(element -> values.addAll(children(element.name())));
    }
    return values;
  }

  private void addChild(
      List<TypedValue> values, Property of, int at, JsonNode value, JsonNode sibling) {
    if (!(value.isMissingNode() || value.isNull()) || sibling.isObject()) {
      values.add(child(of, at, value, sibling));
    }
  }

  /** The nearest resource around this value, or itself: FHIRPath's {@code %resource}. */
  public TypedValue enclosingResource() {
    return parent == null || isResource() ? this : parent.enclosingResource();
  }

  /** The same, but the container of a contained resource: FHIRPath's {@code %rootResource}. */
  public TypedValue rootResource() {
    TypedValue resource = enclosingResource();
    return resource.parent != null && resource.isContained()
        ? resource.parent.rootResource()
        : resource;
  }

  public boolean isContained() {
    return property != null && property.holdsResource() && property.name().equals("contained");
  }

  /** The text of this Reference, CodeableReference or URI; empty if it has none. */
  public String literalReference() {
    JsonNode inner = type.equals("CodeableReference") ? json.path("reference") : json;
    return inner.isTextual() ? inner.textValue() : inner.path("reference").asText();
  }

  /** The contained resource, or the entry of the same Bundle, that this reference points at. */
  public Optional<TypedValue> resolve() {
    String reference = literalReference();
    if (reference.startsWith("#")) {
      return resolveLocal(reference);
    }
    TypedValue resource = rootResource();
    TypedValue entry = resource.parent;
    TypedValue bundle = entry == null ? null : entry.parent;
    if (entry == null || bundle == null || !bundle.type.equals("Bundle")) {
      return Optional.empty();
    }
    Map<String, TypedValue> byUrl = bundle.entriesByUrl;
    if (byUrl == null) {
      byUrl = BundleEntries.index(bundle);
      bundle.entriesByUrl = byUrl;
    }
    return Optional.ofNullable(byUrl.get(BundleEntries.absolute(reference, entry, resource)));
  }

  /** What {@code #id}, or {@code #} for the container, means when written at this place. */
  public Optional<TypedValue> resolveLocal(String reference) {
    TypedValue root = rootResource();
    if (reference.equals("#")) {
      return enclosingResource().isContained() ? Optional.of(root) : Optional.empty();
    }
    Map<String, TypedValue> byId = root.containedById;
    if (byId == null) {
      byId = new HashMap<>();
      for (TypedValue contained : root.children("contained")) {
        byId.putIfAbsent(contained.json.path("id").asText(), contained);
      }
      root.containedById = byId;
    }
    return Optional.ofNullable(byId.get(reference.substring(1)));
  }
}
