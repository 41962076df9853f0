package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.kindred.fhir.definitions.Property;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a profile adds to the release's own definition of one element or slice. A value in a slice
 * answers to the slice's rule and to that of the sliced element. Only compiling changes a rule.
 */
final class ElementRule {
  static final int UNLIMITED = Integer.MAX_VALUE;

  final Profile profile;

  /** The rule of the owner or, for a slice, of what it is a slice of. */
  final @Nullable ElementRule parent;

  /** The element's name in FHIRPath; the type's at the root. */
  final String name;

  final @Nullable String sliceName;

  /** The release's own definition, one for each type; none at the root. */
  final List<Property> properties;

  final Map<String, ElementRule> children = new LinkedHashMap<>();
  final Map<String, ElementRule> slices = new LinkedHashMap<>();

  /** By what each is about, so that a derived profile's takes the place of its base's. */
  final Map<String, ValueRule> valueRules = new LinkedHashMap<>();

  int min;
  int max = UNLIMITED;
  boolean mustBePopulated;

  /** Empty where the release's types stand. */
  List<AllowedType> types = List.of();

  /** As in an ElementDefinition, or a missing node. */
  JsonNode slicing = MissingNode.getInstance();

  /** The id of another element of the profile, whose rules apply here too. */
  @Nullable String contentReference;

  /** The children that can find a fault. */
  List<ElementRule> activeChildren = List.of();

  private volatile @Nullable Slicing compiledSlicing;

  ElementRule(
      Profile profile,
      @Nullable ElementRule parent,
      String name,
      @Nullable String sliceName,
      List<Property> properties) {
    this.profile = profile;
    this.parent = parent;
    this.name = name;
    this.sliceName = sliceName;
    this.properties = properties;
  }

  /** Notes which rules below can find a fault, and returns whether this one can. */
  boolean settle() {
    activeChildren = children.values().stream().filter(ElementRule::settle).toList();
    slices.values().forEach(ElementRule::settle);
    // Each extension is looked up anyway, but a slice of them may count or narrow it.
    return !activeChildren.isEmpty()
        || !slices.isEmpty()
        || !valueRules.isEmpty()
        || !types.isEmpty()
        || min > 0
        || max < UNLIMITED
        || mustBePopulated
        || contentReference != null
        || isClosed();
  }

  boolean isClosed() {
    return slicing.path("rules").asText().equals("closed");
  }

  /** Made on first use, since it draws on other profiles, which may draw on this one. */
  Slicing compiledSlicing() {
    Slicing known = compiledSlicing;
    if (known == null) {
      known = new Slicing(this);
      compiledSlicing = known;
    }
    return known;
  }

  boolean isChoice() {
    return !properties.isEmpty() && properties.get(0).element().isChoice();
  }

  boolean isExtension() {
    return name.equals("extension") || name.equals("modifierExtension");
  }

  /** The codes of the types that are left, after this rule and what it is a slice of. */
  List<String> typeCodes() {
    if (!types.isEmpty()) {
      return types.stream().map(AllowedType::code).toList();
    }
    if (parent == null) {
      return List.of(name);
    }
    return sliceName != null
        ? parent.typeCodes()
        : properties.stream().map(property -> property.type().code()).distinct().toList();
  }

  /** As ElementDefinition.id has it, such as {@code Patient.name:official.given}. */
  String id() {
    if (parent == null) {
      return name;
    }
    if (sliceName == null) {
      return parent.id() + "." + name + (isChoice() ? "[x]" : "");
    }
    return parent.id() + (parent.sliceName == null ? ":" : "/") + sliceName;
  }

  /** This rule and all below it. */
  Stream<ElementRule> all() {
    return Stream.concat(
        Stream.of(this),
        Stream.concat(children.values().stream(), slices.values().stream())
            .flatMap(ElementRule::all));
  }

  static String cardinality(int min, int max) {
    return min + ".." + (max == UNLIMITED ? "*" : max);
  }
}
