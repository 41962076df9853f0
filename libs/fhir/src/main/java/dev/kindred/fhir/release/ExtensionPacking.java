package dev.kindred.fhir.release;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.json.Deferred;
import dev.kindred.fhir.json.Json;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes a value of the source release as an extension of the target. */
final class ExtensionPacking {
  private static final Set<String> URIS = Set.of("url", "canonical", "uuid", "oid");

  private final ResourceConversion run;
  private final StepDirection direction;
  private final Structure extension;

  ExtensionPacking(ResourceConversion run) {
    this.run = run;
    direction = run.direction();
    extension = direction.target().structure("Extension");
  }

  ObjectNode element(String url, Property property, ElementValue item) {
    if (property.holdsResource()) {
      return resource(url, Deferred.opened(item.value()));
    }
    ObjectNode carrier = Json.object().put("url", url);
    String type = property.type().code();
    boolean isChoice = property.element().isChoice();
    for (String name : isChoice ? List.of(type) : direction.namesInTarget(type)) {
      if (putValue(carrier, name, property, item)) {
        return carrier;
      }
    }
    if (!property.type().isPrimitive()) {
      String stated = ValueConverter.isBackbone(property.type()) ? null : type;
      return parts(carrier, stated, property.content(), item.value(), false);
    }
    ObjectNode holder = isChoice ? Json.object().put("url", "value") : carrier;
    if (!(URIS.contains(type) && putValue(holder, "uri", property, item))
        && !putValue(holder, "string", property, item)) {
      // Only text that is too long for a string comes here.
      holder.put("valueString", item.value().asText());
    }
    if (isChoice) {
      carrier.putArray("extension").add(datatype(type)).add(holder);
    }
    return carrier;
  }

  ObjectNode resource(String url, JsonNode resource) {
    String type = resource.path("resourceType").asText();
    return parts(
        Json.object().put("url", url), type, direction.source().structure(type), resource, true);
  }

  private boolean putValue(ObjectNode carrier, String type, Property source, ElementValue item) {
    Property form = direction.extensionValue(type);
    ValueConverter move = form == null ? null : direction.move(source, form);
    ElementValue converted = move == null ? null : move.apply(item, run);
    if (converted != null) {
      ElementValue.put(carrier, requireNonNull(form), List.of(converted));
    }
    return converted != null;
  }

  private ObjectNode parts(
      ObjectNode carrier,
      @Nullable String type,
      Structure structure,
      JsonNode value,
      boolean isResource) {
    ArrayNode parts = carrier.putArray("extension");
    if (type != null) {
      parts.add(datatype(type));
    }
    for (Element element : structure.elements()) {
      String name = element.name();
      Property property = ElementValue.given(value, structure, name);
      if (property == null) {
        continue;
      }
      List<ElementValue> items = ElementValue.all(value, property);
      boolean isOwn =
          (name.equals("id") && !isResource)
              || (name.equals("extension") && areDistinct(items, carrier));
      List<ElementValue> own = isOwn ? asOwn(property, items) : null;
      if (own == null) {
        items.forEach(item -> parts.add(element(name, property, item)));
      } else if (name.equals("id")) {
        carrier.set("id", own.get(0).value());
      } else {
        own.forEach(item -> parts.add(item.value()));
      }
    }
    return carrier;
  }

  /** A value's id and extensions become those of the extension that carries it. */
  private @Nullable List<ElementValue> asOwn(Property property, List<ElementValue> items) {
    Property own = extension.property(property.name());
    ValueConverter move = own == null ? null : direction.move(property, own);
    return move == null ? null : move.applyToAll(items, run);
  }

  private static boolean areDistinct(List<ElementValue> extensions, JsonNode carrier) {
    return extensions.stream()
        .map(ElementValue::value)
        .allMatch(
            own ->
                CrossVersionUrls.childName(own, carrier) == null
                    && !own.path("url").asText().equals(CrossVersionUrls.DATATYPE));
  }

  private static ObjectNode datatype(String type) {
    return Json.object().put("url", CrossVersionUrls.DATATYPE).put("valueString", type);
  }
}
