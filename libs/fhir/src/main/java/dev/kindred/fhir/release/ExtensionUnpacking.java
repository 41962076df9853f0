package dev.kindred.fhir.release;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads what {@link ExtensionPacking} writes. Each method returns null for content that does not
 * fit.
 */
final class ExtensionUnpacking {
  record Value(Property property, ElementValue item) {}

  private final ResourceConversion run;
  private final StepDirection direction;
  private final Structure extension;

  ExtensionUnpacking(ResourceConversion run) {
    this.run = run;
    direction = run.direction();
    extension = direction.source().structure("Extension");
  }

  /** Takes an element of the target in all its forms. */
  @Nullable Value element(JsonNode carrier, List<Property> forms) {
    Property given = ElementValue.given(carrier, extension, "value");
    String type = given == null ? CrossVersionUrls.statedType(carrier) : given.type().code();
    Property form = form(forms, type);
    if (form == null) {
      return null;
    }
    ElementValue item;
    if (given != null) {
      item = value(carrier, form);
    } else if (form.type().isPrimitive()) {
      item = value(carrier.path("extension").path(1), form);
    } else {
      ObjectNode object = form.holdsResource() ? resource(carrier) : parts(carrier, form.content());
      item = object == null ? null : ElementValue.of(object);
    }
    if (item == null) {
      return null;
    }
    // In an array, null holds the place of a value that has only extensions.
    return new Value(
        form, item.hasValue() ? item : new ElementValue(NullNode.instance, item.sibling()));
  }

  @Nullable ObjectNode resource(JsonNode carrier) {
    String type = CrossVersionUrls.statedType(carrier);
    if (type == null || !direction.target().isResourceType(type)) {
      return null;
    }
    ObjectNode content = parts(carrier, direction.target().structure(type));
    return content == null ? null : Json.resource(type).setAll(content);
  }

  private static @Nullable Property form(List<Property> forms, @Nullable String type) {
    return forms.stream()
        .filter(form -> !form.element().isChoice() || form.type().code().equals(type))
        .findFirst()
        .orElse(null);
  }

  private @Nullable ElementValue value(JsonNode carrier, Property form) {
    Property given = ElementValue.given(carrier, extension, "value");
    if (given == null) {
      return null;
    }
    ValueConverter move = direction.move(given, form);
    return move == null ? null : move.apply(ElementValue.all(carrier, given).get(0), run);
  }

  private @Nullable ObjectNode parts(JsonNode carrier, Structure structure) {
    Map<Property, List<ElementValue>> children = new LinkedHashMap<>();
    for (JsonNode part : carrier.path("extension")) {
      if (part.path("url").asText().equals(CrossVersionUrls.DATATYPE)) {
        continue;
      }
      String name = CrossVersionUrls.childName(part, carrier);
      Value child = name == null ? own(part, structure) : element(part, structure.properties(name));
      if (child == null) {
        return null;
      }
      children.computeIfAbsent(child.property(), key -> new ArrayList<>()).add(child.item());
    }
    ObjectNode object = Json.object();
    if (carrier.has("id")) {
      object.set("id", carrier.get("id"));
    }
    for (Map.Entry<Property, List<ElementValue>> child : children.entrySet()) {
      Property property = child.getKey();
      if (child.getValue().size() > property.element().max()
          || ElementValue.given(object, structure, property.element().name()) != null) {
        return null;
      }
      ElementValue.put(object, property, child.getValue());
    }
    boolean isComplete =
        structure.requiredElements().stream()
            .allMatch(element -> ElementValue.given(object, structure, element.name()) != null);
    return isComplete ? object : null;
  }

  private @Nullable Value own(JsonNode part, Structure structure) {
    Property own = structure.property("extension");
    ValueConverter move =
        own == null ? null : direction.move(requireNonNull(extension.property("extension")), own);
    ElementValue item = move == null ? null : move.apply(ElementValue.of(part), run);
    return item == null ? null : new Value(requireNonNull(own), item);
  }
}
