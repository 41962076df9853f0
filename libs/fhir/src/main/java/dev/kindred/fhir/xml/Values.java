package dev.kindred.fhir.xml;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.fhir.json.ExactNumber;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Gives the text of an attribute the JSON type that its FHIR type has. */
final class Values {
  /** Within what the JSON reader takes. The validator knows each type's own range. */
  private static final Pattern DECIMAL =
      Pattern.compile("-?(0|[1-9]\\d{0,39})(\\.\\d{1,40})?([eE][+-]?0{0,9}\\d{1,3})?");

  private static final Pattern WHOLE = Pattern.compile("0|[-+]?[1-9]\\d{0,39}");

  private Values() {}

  /** Null if the type has no such value. */
  static @Nullable JsonNode parse(String type, String text) {
    return switch (type) {
      case "boolean" ->
          text.equals("true") || text.equals("false")
              ? BooleanNode.valueOf(text.equals("true"))
              : null;
      case "decimal" -> DECIMAL.matcher(text).matches() ? new ExactNumber(text) : null;
      // JSON has no plus sign.
      case "integer", "positiveInt", "unsignedInt" ->
          WHOLE.matcher(text).matches() ? new ExactNumber(text.replace("+", "")) : null;
      default -> text.isEmpty() ? null : TextNode.valueOf(text);
    };
  }

  static String allowed(String type) {
    return switch (type) {
      case "boolean" -> "true or false";
      case "decimal" -> "a number such as 0.50 or 1.2e3, with at most 3 digits in its exponent";
      case "integer", "positiveInt", "unsignedInt" -> "a whole number, with no leading zeros";
      default -> "a value, or leave it out";
    };
  }
}
