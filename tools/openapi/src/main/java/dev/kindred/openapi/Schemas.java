package dev.kindred.openapi;

import static java.util.Objects.requireNonNull;
import static org.eclipse.microprofile.openapi.OASFactory.createDiscriminator;
import static org.eclipse.microprofile.openapi.OASFactory.createSchema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.microprofile.openapi.models.media.Discriminator;
import org.eclipse.microprofile.openapi.models.media.Schema;
import org.eclipse.microprofile.openapi.models.media.Schema.SchemaType;

/** Derives schemas from a release's definitions: those that are referred to, and all they use. */
final class Schemas {
  /** A resource of any type. */
  static final String ANY = "Resource";

  /** A resource of a type that the union of Bundle entries does not spell out. */
  private static final String OTHER = "OtherResource";

  private static final JsonNode TABLE = Tables.read("resources.yaml");

  private static final String BUNDLE = "Bundle";
  private static final Set<String> BACKBONES = Set.of("BackboneElement", "Element");

  private final Definitions definitions;
  private final Map<String, Schema> derived = new TreeMap<>();

  Schemas(Definitions definitions) {
    this.definitions = definitions;
  }

  Map<String, Schema> all() {
    return derived;
  }

  /**
   * Refers to a FHIR type, to a union of {@code resources.yaml}, to a Bundle of either ({@code
   * ListBundle}), or to a schema of {@code shared.yaml}.
   */
  Schema ref(String name) {
    if (TABLE.path("unions").get(name) instanceof ObjectNode union) {
      return define(name, () -> union(union));
    }
    if (definitions.type(name).filter(type -> !name.equals(ANY)).isPresent()) {
      return define(name, () -> object(definitions.structure(name)));
    }
    return name.endsWith(BUNDLE)
        ? define(name, () -> bundleOf(name.substring(0, name.length() - BUNDLE.length())))
        : createSchema().ref(name);
  }

  Schema define(String name, Supplier<Schema> schema) {
    // The name is taken first, as types refer to themselves.
    if (derived.putIfAbsent(name, createSchema()) == null) {
      derived.put(name, schema.get());
    }
    return createSchema().ref(name);
  }

  private Schema union(JsonNode row) {
    List<String> types = new ArrayList<>(StoredType.names());
    row.path("also")
        .valueStream()
        .map(JsonNode::asText)
        .filter(definitions::isResourceType)
        .forEach(types::add);
    Discriminator discriminator = createDiscriminator().propertyName("resourceType");
    Schema union =
        createSchema().description(row.required("text").asText()).discriminator(discriminator);
    for (String type : types) {
      union.addOneOf(ref(type));
      discriminator.addMapping(type, ref(type).getRef());
    }
    if (row.path("others").asBoolean()) {
      List<String> others =
          definitions.resourceTypes().stream().filter(type -> !types.contains(type)).toList();
      Schema other = define(OTHER, () -> anyOfTypes(others));
      union.addOneOf(other);
      others.forEach(type -> discriminator.addMapping(type, other.getRef()));
    }
    return union;
  }

  /** It names its types, or a Patient with a misspelt element would pass as one of these. */
  private static Schema anyOfTypes(List<String> types) {
    return createSchema()
        .addType(SchemaType.OBJECT)
        .description("A resource of another type, whose elements are its additional properties.")
        .additionalPropertiesSchema(createSchema().booleanSchema(true))
        .addRequired("resourceType")
        .addProperty("resourceType", resourceType().enumeration(List.copyOf(types)))
        .addProperty("id", PrimitiveSchemas.string().description("The id of this resource"));
  }

  private static Schema resourceType() {
    return PrimitiveSchemas.string().description("The type of this resource");
  }

  private Schema bundleOf(String type) {
    Structure bundle = definitions.structure(BUNDLE);
    Structure entry = requireNonNull(bundle.property("entry")).content();
    Schema entries =
        define(type + "BundleEntry", () -> object(entry, Map.of("resource", ref(type))));
    return object(bundle, Map.of("entry", array(entries).description("The entries of this page")))
        .description(
            "A page of " + type + " entries. The link `next` leads to the following page.");
  }

  private Schema object(Structure structure) {
    return object(structure, Map.of());
  }

  /**
   * Siblings such as {@code _birthDate} are left to {@code additionalProperties}: declared, they
   * would give a stock Java client two fields of one name. The elements stand in an {@code allOf}
   * of their own, from which hey-api makes a closed type, so that a misspelt one does not compile.
   */
  private Schema object(Structure structure, Map<String, Schema> narrowed) {
    Element root = structure.root();
    Schema elements = createSchema().addType(SchemaType.OBJECT);
    Schema schema =
        createSchema()
            .addType(SchemaType.OBJECT)
            .description(root.shortText())
            .addAllOf(elements)
            .additionalPropertiesSchema(createSchema().booleanSchema(true));
    if (definitions.isResourceType(root.path())) {
      schema.addRequired("resourceType");
      elements.addProperty(
          "resourceType", resourceType().addEnumeration(root.path()).defaultValue(root.path()));
    }
    List<String> withSibling = new ArrayList<>();
    for (Element element : structure.elements()) {
      for (Property property : structure.properties(element.name())) {
        Schema narrow = narrowed.get(property.name());
        elements.addProperty(property.name(), narrow == null ? property(property) : narrow);
        if (element.min() > 0 && !element.isChoice()) {
          schema.addRequired(property.name());
        }
        if (property.allowsSibling()) {
          withSibling.add(property.name());
        }
      }
    }
    // The gateway declares them from this list, for generators that can take them.
    return withSibling.isEmpty() ? schema : schema.addExtension("x-primitives", withSibling);
  }

  private Schema property(Property property) {
    Schema value = value(property);
    if (property.element().repeats()) {
      // A repeat that has only extensions is a null. Generators mistake a null in an enum for a
      // code.
      boolean hasGaps = property.allowsSibling() && value.getEnumeration() == null;
      return array(hasGaps ? value.addType(SchemaType.NULL) : value).description(text(property));
    }
    // OpenAPI 3.0 ignores what stands beside a $ref.
    return (value.getRef() == null ? value : createSchema().addAllOf(value))
        .description(text(property));
  }

  private Schema value(Property property) {
    String type = property.type().code();
    if (property.type().isPrimitive()) {
      return PrimitiveSchemas.of(property, definitions);
    }
    if (!BACKBONES.contains(type)) {
      return ref(TABLE.path("elements").path(property.element().path()).asText(type));
    }
    String name =
        Stream.of(property.content().root().path().split("\\."))
            .map(step -> Character.toUpperCase(step.charAt(0)) + step.substring(1))
            .collect(Collectors.joining());
    return define(name, () -> object(property.content()));
  }

  private static String text(Property property) {
    Element element = property.element();
    StringBuilder text = new StringBuilder(element.shortText().replaceFirst("\\.$", ""));
    if (element.isChoice()) {
      text.append(element.min() > 0 ? ". Exactly one" : ". At most one")
          .append(" form of `%s[x]`".formatted(element.name()));
    }
    List<String> targets = property.type().targets();
    if (!targets.isEmpty()) {
      text.append(". Refers to ").append(String.join(", ", targets));
    }
    return text.toString();
  }

  static Schema array(Schema items) {
    return createSchema().addType(SchemaType.ARRAY).items(items);
  }
}
