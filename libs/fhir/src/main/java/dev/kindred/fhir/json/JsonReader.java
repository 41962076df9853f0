package dev.kindred.fhir.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.text.TextEncoding;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads JSON strictly into a tree that keeps each number's digits and the order of properties. */
public final class JsonReader {
  public static final int MAX_NESTING = 100;

  /** A tree takes many times the memory of its text, so the size of a body alone is no bound. */
  public static final int MAX_VALUES = 500_000;

  private static final int MAX_READ_WHOLE_BYTES = 1 << 20;

  /** The level of {@code Bundle.entry[]}. */
  private static final int ENTRY_DEPTH = 3;

  private static final int MAX_NUMBER_LENGTH = 100;
  private static final int MAX_NAME_LENGTH = 1000;
  private static final Pattern HUGE_EXPONENT = Pattern.compile("[eE][+-]?0*[1-9]\\d{3,}$");
  private static final Pattern PARSER_HINTS =
      Pattern.compile(
          "(?s)\\s*(\\((for \\w+ starting|start marker) at .*|: enable `.*|\\(not recognized as one.*|, from `[^`]*`)");
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNumberLength(MAX_NUMBER_LENGTH)
                  .maxNameLength(MAX_NAME_LENGTH)
                  .build())
          .build();

  private final JsonParser parser;
  private final int maxNesting;
  private final int maxValues;
  private int values;
  private byte @Nullable [] outlined;

  private JsonReader(JsonParser parser, int maxNesting, int maxValues) {
    this.parser = parser;
    this.maxNesting = maxNesting;
    this.maxValues = maxValues;
  }

  /**
   * Reads a client's UTF-8 text, within the limits. A fault is a {@link Refusal} with its place.
   */
  public static JsonNode read(byte[] utf8) {
    return read(TextEncoding.requireUtf8(utf8), MAX_NESTING, MAX_VALUES);
  }

  public static JsonNode read(String text) {
    return read(text.getBytes(UTF_8));
  }

  /** Reads an object that Kindred itself wrote or ships, with no limits. */
  public static ObjectNode readTrusted(byte[] utf8) {
    return (ObjectNode) read(utf8, Integer.MAX_VALUE, Integer.MAX_VALUE);
  }

  /**
   * As {@link #readTrusted}, but the resources in a large Bundle's entries are {@link Deferred}.
   */
  public static ObjectNode readOutline(byte[] utf8) {
    try (JsonParser parser = FACTORY.createParser(utf8)) {
      JsonReader reader = new JsonReader(parser, Integer.MAX_VALUE, Integer.MAX_VALUE);
      reader.outlined = utf8.length > MAX_READ_WHOLE_BYTES ? utf8 : null;
      return (ObjectNode) reader.document();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static JsonNode read(byte[] utf8, int maxNesting, int maxValues) {
    try (JsonParser parser = FACTORY.createParser(utf8)) {
      return new JsonReader(parser, maxNesting, maxValues).document();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private JsonNode document() throws IOException {
    try {
      JsonToken first = parser.nextToken();
      if (first == null) {
        throw Refusal.of(400, IssueType.STRUCTURE, "The body is empty; expected JSON");
      }
      JsonNode tree = value(first, 1);
      if (parser.nextToken() != null) {
        throw malformed("more text follows the end of the document");
      }
      return tree;
    } catch (JsonProcessingException e) {
      throw malformed(e, parser);
    }
  }

  /** A parser's fault, as the refusal of a client's text. */
  public static Refusal malformed(JsonProcessingException fault, JsonParser parser) {
    if (fault instanceof JsonEOFException) {
      return malformed("the text ends before the document does", parser.currentLocation());
    }
    return fault instanceof StreamConstraintsException
        ? pastLimit(reason(fault), parser)
        : malformed(
            reason(fault),
            fault.getLocation() == null ? parser.currentLocation() : fault.getLocation());
  }

  private JsonNode value(JsonToken token, int depth) throws IOException {
    if (++values > maxValues) {
      throw Refusal.of(
          413,
          IssueType.TOO_COSTLY,
          "The body holds more than the limit of " + maxValues + " JSON values");
    }
    if (token.isStructStart() && depth > maxNesting) {
      throw pastLimit("nesting is deeper than " + maxNesting + " levels", parser);
    }
    return switch (token) {
      case START_OBJECT -> object(depth);
      case START_ARRAY -> array(depth);
      case VALUE_STRING -> TextNode.valueOf(characters(parser.getText()));
      case VALUE_NUMBER_INT -> new ExactNumber(parser.getText());
      case VALUE_NUMBER_FLOAT -> decimal(parser.getText());
      case VALUE_TRUE -> BooleanNode.TRUE;
      case VALUE_FALSE -> BooleanNode.FALSE;
      default -> NullNode.instance;
    };
  }

  private ObjectNode object(int depth) throws IOException {
    // Most FHIR objects have two or three properties; the default table has room for sixteen.
    ObjectNode object = new ObjectNode(JsonNodeFactory.instance, new LinkedHashMap<>(4));
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      if (object.has(characters(name))) {
        throw malformed("duplicate key " + Issue.quote(name));
      }
      JsonToken token = parser.nextToken();
      if (outlined != null
          && depth == ENTRY_DEPTH
          && token == JsonToken.START_OBJECT
          && name.equals("resource")) {
        int start = (int) parser.currentTokenLocation().getByteOffset();
        int end = (int) parser.skipChildren().currentLocation().getByteOffset();
        object.set(name, Deferred.of(outlined, start, end));
      } else {
        object.set(name, value(token, depth + 1));
      }
    }
    return object;
  }

  private ArrayNode array(int depth) throws IOException {
    ArrayNode array = new ArrayNode(JsonNodeFactory.instance, 1);
    for (JsonToken token = parser.nextToken();
        token != JsonToken.END_ARRAY;
        token = parser.nextToken()) {
      array.add(value(token, depth + 1));
    }
    return array;
  }

  private ExactNumber decimal(String text) {
    if (HUGE_EXPONENT.matcher(text).find()) {
      throw pastLimit("the exponent of " + text + " has more than 3 digits", parser);
    }
    return new ExactNumber(text);
  }

  private String characters(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == 0) {
        throw malformed("a NUL character (\\u0000), which FHIR does not allow");
      }
      if (Character.isSurrogate(c)) {
        if (i + 1 == text.length() || !Character.isSurrogatePair(c, text.charAt(i + 1))) {
          throw malformed(
              String.format("\\u%04x is half of a surrogate pair, not a character", (int) c));
        }
        i++;
      }
    }
    return text;
  }

  private static String reason(JsonProcessingException fault) {
    return PARSER_HINTS
        .matcher(fault.getOriginalMessage())
        .replaceAll("")
        .replaceAll("\\p{Cntrl}", "?");
  }

  private static Refusal pastLimit(String reason, JsonParser parser) {
    return Refusal.of(
        400,
        IssueType.TOO_COSTLY,
        "The JSON passes a limit at " + place(parser.currentTokenLocation()) + ": " + reason);
  }

  private Refusal malformed(String reason) {
    return malformed(reason, parser.currentTokenLocation());
  }

  private static Refusal malformed(String reason, JsonLocation location) {
    return Refusal.of(
        400, IssueType.STRUCTURE, "Malformed JSON at " + place(location) + ": " + reason);
  }

  private static String place(JsonLocation location) {
    return "line " + location.getLineNr() + ", column " + location.getColumnNr();
  }
}
