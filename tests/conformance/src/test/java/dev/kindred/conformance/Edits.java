package dev.kindred.conformance;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.JsonReader;
import java.util.regex.Pattern;

/**
 * A notation for changes to a record, with JSON pointers: {@code -/name} removes, {@code /name/1 =
 * {'text':'x'}} sets, and {@code /name/1 = @/name/0} copies. In a value, single quotes stand for
 * double ones, {@code hl7:} for the start of HL7's extension URLs, and {@code <9>} for nine
 * letters.
 */
final class Edits {
  static final String THEN = " ; ";

  private static final Pattern LETTERS = Pattern.compile("<(\\d+)>");

  private Edits() {}

  static ObjectNode apply(String edits, ObjectNode original) {
    ObjectNode record = original.deepCopy();
    for (String edit : edits.split(THEN, -1)) {
      if (edit.startsWith("-")) {
        remove(record, JsonPointer.compile(edit.substring(1)));
      } else {
        String[] sides = edit.split(" = ", 2);
        set(record, JsonPointer.compile(sides[0]), value(record, sides[1]));
      }
    }
    return record;
  }

  private static JsonNode value(ObjectNode record, String text) {
    if (text.startsWith("@")) {
      return record.requiredAt(text.substring(1)).deepCopy();
    }
    String json =
        LETTERS
            .matcher(
                text.replace("'hl7:", "'http://hl7.org/fhir/StructureDefinition/")
                    .replace('\'', '"'))
            .replaceAll(count -> "a".repeat(Integer.parseInt(count.group(1))));
    return JsonReader.read("{\"value\":" + json + "}").get("value");
  }

  private static void remove(ObjectNode record, JsonPointer place) {
    record.requiredAt(place);
    JsonNode parent = record.at(place.head());
    if (parent instanceof ArrayNode items) {
      items.remove(place.last().getMatchingIndex());
    } else {
      ((ObjectNode) parent).remove(place.last().getMatchingProperty());
    }
  }

  private static void set(ObjectNode record, JsonPointer place, JsonNode value) {
    JsonNode parent = record.requiredAt(place.head());
    int index = place.last().getMatchingIndex();
    if (parent instanceof ObjectNode object) {
      object.set(place.last().getMatchingProperty(), value);
    } else if (index == parent.size()) {
      ((ArrayNode) parent).add(value);
    } else {
      ((ArrayNode) parent).set(index, value);
    }
  }
}
