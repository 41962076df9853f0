package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The elements of one object that the target cannot hold, until they are packed as extensions. */
final class UnmappedElements {
  private record Piece(Property property, List<ElementValue> items) {}

  private final ConversionPlan plan;
  private final ResourceConversion run;
  private final Map<String, Piece> pieces = new HashMap<>();
  private final List<String> mirrored = new ArrayList<>();

  UnmappedElements(ConversionPlan plan, ResourceConversion run) {
    this.plan = plan;
    this.run = run;
  }

  /** Replaces what was added for the same element. */
  void add(Property property, List<ElementValue> items) {
    pieces.put(property.element().name(), new Piece(property, items));
  }

  /** Notes that the target also shows a carried element, so that its deletion can be told. */
  void markMirrored(String url) {
    mirrored.add(url);
  }

  boolean isEmpty() {
    return pieces.isEmpty();
  }

  Set<String> names() {
    return pieces.keySet();
  }

  /** Appends the extensions in the order of the definition. False if one has no place to go. */
  boolean attachTo(ObjectNode result, boolean isResource) {
    if (pieces.isEmpty()) {
      return true;
    }
    if (plan.isBorrowed()) {
      return false;
    }
    boolean takesModifiers = plan.target().property("modifierExtension") != null;
    ExtensionPacking packing = new ExtensionPacking(run);
    List<JsonNode> plain = new ArrayList<>();
    List<JsonNode> modifiers = new ArrayList<>();
    for (Element element : plan.source().elements()) {
      Piece piece = pieces.get(element.name());
      if (piece == null) {
        continue;
      }
      boolean modifies =
          (element.isModifier() && !isOrdinary(element, piece))
              || piece.items().stream().anyMatch(item -> item.value().has("modifierExtension"));
      // A quantity without its comparator is false; an address without its use is only vaguer.
      if (modifies && !takesModifiers && !isResource && !element.name().equals("use")) {
        return false;
      }
      String url = CrossVersionUrls.url(run.direction().from(), element.path());
      for (ElementValue item : piece.items()) {
        (modifies && takesModifiers ? modifiers : plain)
            .add(packing.element(url, piece.property(), item));
      }
    }
    mirrored.stream().sorted().map(CrossVersionUrls::mirrorMark).forEach(plain::add);
    Fragments.extend(result, "modifierExtension", modifiers);
    Fragments.extend(home(result), "extension", plain);
    return true;
  }

  private boolean isOrdinary(Element element, Piece piece) {
    String value = piece.items().get(0).value().asText();
    return ReleaseStep.isOrdinary(element.path(), value);
  }

  /** Bundle, Binary and Parameters take no extensions, but their {@code meta} does. */
  private ObjectNode home(ObjectNode result) {
    if (plan.target().property("extension") != null) {
      return result;
    }
    ObjectNode meta = Fragments.copy(result.path("meta"));
    result.set("meta", meta);
    return meta;
  }
}
