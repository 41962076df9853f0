package dev.kindred.openapi;

import static java.util.Objects.requireNonNull;
import static org.eclipse.microprofile.openapi.OASFactory.createDiscriminator;
import static org.eclipse.microprofile.openapi.OASFactory.createSchema;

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

/** Derives schemas from R5's definitions: those that are referred to, and all that they use. */
final class Schemas {
  /** A resource of any type. */
  static final String ANY = "Resource";

  /** One of the stored types, or the outcome that a search may add. */
  static final String STORED = "StoredResource";

  private static final String BUNDLE = "Bundle";
  private static final Set<String> BACKBONES = Set.of("BackboneElement", "Element");

  private final Definitions definitions = Definitions.r5();
  private final Map<String, Schema> derived = new TreeMap<>();

  Map<String, Schema> all() {
    return derived;
  }

  /**
   * Refers to a FHIR type, to a Bundle of one ({@code ListBundle}), or to a schema of {@code
   * shared.yaml}.
   */
  Schema ref(String name) {
    if (name.equals(STORED)) {
      return define(name, this::stored);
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

  private Schema stored() {
    List<String> types = new ArrayList<>(StoredType.names());
    types.add("OperationOutcome");
    Discriminator discriminator = createDiscriminator().propertyName("resourceType");
    types.forEach(type -> discriminator.addMapping(type, ref(type).getRef()));
    return createSchema()
        .description("A match, a record that was included with it, or notes on the search.")
        .oneOf(types.stream().map(this::ref).toList())
        .discriminator(discriminator);
  }

  private Schema bundleOf(String type) {
    Structure bundle = definitions.structure(BUNDLE);
    Structure entry = requireNonNull(bundle.property("entry")).content();
    Schema entries =
        define(type + "BundleEntry", () -> object(entry).addProperty("resource", ref(type)));
    return object(bundle)
        .description("A page of " + type + " entries. The link `next` leads to the following page.")
        .addProperty("entry", array(entries).description("The entries of this page"));
  }

  /**
   * Siblings such as {@code _birthDate} are left to {@code additionalProperties}. Declared, they
   * would give a stock Java client two fields of one name.
   */
  private Schema object(Structure structure) {
    Element root = structure.root();
    Schema schema =
        createSchema()
            .addType(SchemaType.OBJECT)
            .description(root.shortText())
            .additionalPropertiesSchema(createSchema().booleanSchema(true));
    if (definitions.isResourceType(root.path())) {
      schema
          .addRequired("resourceType")
          .addProperty(
              "resourceType",
              PrimitiveSchemas.string()
                  .description("The type of this resource")
                  .addEnumeration(root.path())
                  .defaultValue(root.path()));
    }
    for (Element element : structure.elements()) {
      for (Property property : structure.properties(element.name())) {
        schema.addProperty(property.name(), property(property));
        if (element.min() > 0 && !element.isChoice()) {
          schema.addRequired(property.name());
        }
      }
    }
    return schema;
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
      return PrimitiveSchemas.of(property);
    }
    if (!BACKBONES.contains(type)) {
      return ref(type);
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
