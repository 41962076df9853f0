package dev.kindred.api.subset;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.json.Json;

/** The values of {@code _summary} that leave elements out (FHIR search.html#_summary). */
enum Summary implements View {
  TRUE,
  TEXT,
  DATA;

  @Override
  public boolean trim(ObjectNode resource, Structure structure, boolean included) {
    switch (this) {
      case TRUE -> summarize(resource, structure);
      case TEXT ->
          View.retain(
              resource,
              structure,
              element -> View.isEssential(element) || element.name().equals("text"));
      case DATA -> resource.remove("text");
    }
    return true;
  }

  private static void summarize(ObjectNode object, Structure structure) {
    View.retain(
        object,
        structure,
        element -> element.isSummary() || element.isModifier() || element.min() > 0);
    object
        .properties()
        .removeIf(
            member -> {
              Property property = structure.property(member.getKey());
              return property != null
                  && !staysWhole(property)
                  && !summarizeValues(member.getValue(), property);
            });
  }

  /**
   * Nothing inside an extension is marked for the summary, yet a modifier must keep its meaning.
   */
  private static boolean staysWhole(Property property) {
    return property.type().isPrimitive()
        || property.holdsResource()
        || property.type().code().equals("Extension")
        || property.type().code().equals("Meta");
  }

  /** Returns whether anything is left. */
  private static boolean summarizeValues(JsonNode value, Property property) {
    if (value instanceof ArrayNode values) {
      return !values.removeIf(item -> !summarizeValues(item, property)).isEmpty();
    }
    ObjectNode object = (ObjectNode) value;
    ObjectNode summary = Json.object().setAll(object);
    summarize(summary, property.content());
    // A mandatory element with only an extension, such as a reason for its absence, stays as it is.
    if (!summary.isEmpty() || property.element().min() == 0) {
      object.removeAll().setAll(summary);
    }
    return !object.isEmpty();
  }
}
