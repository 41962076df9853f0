package dev.kindred.fhir.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.core.util.ByteArrayBuilder;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.stream.Stream;

/** Makes and writes JSON trees. {@link JsonReader} reads them. */
public final class Json {
  private static final JsonFactory FACTORY =
      JsonFactory.builder().enable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8).build();

  private Json() {}

  public static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  public static ArrayNode array() {
    return JsonNodeFactory.instance.arrayNode();
  }

  public static ObjectNode resource(String type) {
    return object().put("resourceType", type);
  }

  /** A copy of a resource with its type, id and meta in front, where readers look for them. */
  public static ObjectNode withMetaFirst(ObjectNode resource) {
    ObjectNode ordered = object();
    Stream.of("resourceType", "id", "meta")
        .filter(resource::has)
        .forEach(name -> ordered.set(name, resource.get(name)));
    return ordered.setAll(resource);
  }

  /** The tree as compact UTF-8, with each number's own digits. */
  public static byte[] bytes(JsonNode tree) {
    return write(tree, false);
  }

  public static byte[] indentedBytes(JsonNode tree) {
    return write(tree, true);
  }

  public static String text(JsonNode tree) {
    return new String(bytes(tree), UTF_8);
  }

  /** A text as a JSON string, in its quotes. */
  public static String quote(String text) {
    return append(new StringBuilder(text.length() + 2), text).toString();
  }

  /** Appends a text as a JSON string. */
  public static StringBuilder append(StringBuilder json, String text) {
    json.append('"');
    if (needsEscapes(text)) {
      JsonStringEncoder.getInstance().quoteAsString(text, json);
    } else {
      json.append(text);
    }
    return json.append('"');
  }

  private static boolean needsEscapes(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' ' || c == '"' || c == '\\') {
        return true;
      }
    }
    return false;
  }

  /** Appends a small tree, for which setting up a generator would cost more than the writing. */
  public static void append(StringBuilder json, JsonNode tree) {
    if (tree.isTextual()) {
      append(json, tree.textValue());
    } else if (tree.isObject()) {
      String separator = "";
      json.append('{');
      for (Map.Entry<String, JsonNode> property : tree.properties()) {
        append(append(json.append(separator), property.getKey()).append(':'), property.getValue());
        separator = ",";
      }
      json.append('}');
    } else if (tree.isArray()) {
      json.append('[');
      for (int i = 0; i < tree.size(); i++) {
        append(json.append(i == 0 ? "" : ","), tree.get(i));
      }
      json.append(']');
    } else {
      json.append(tree.asText());
    }
  }

  private static byte[] write(JsonNode tree, boolean indented) {
    // It grows in blocks, where a ByteArrayOutputStream would double and copy.
    ByteArrayBuilder out = new ByteArrayBuilder(1024);
    try (JsonGenerator generator = FACTORY.createGenerator(out)) {
      write(tree, indented ? generator.useDefaultPrettyPrinter() : generator);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }

  private static void write(JsonNode value, JsonGenerator generator) throws IOException {
    JsonNode node = Deferred.opened(value);
    switch (node.getNodeType()) {
      case OBJECT -> {
        generator.writeStartObject();
        for (Map.Entry<String, JsonNode> property : node.properties()) {
          generator.writeFieldName(property.getKey());
          write(property.getValue(), generator);
        }
        generator.writeEndObject();
      }
      case ARRAY -> {
        generator.writeStartArray();
        for (JsonNode item : node) {
          write(item, generator);
        }
        generator.writeEndArray();
      }
      case STRING -> generator.writeString(node.textValue());
      case NUMBER -> generator.writeNumber(node.asText());
      case BOOLEAN -> generator.writeBoolean(node.booleanValue());
      case NULL -> generator.writeNull();
      default -> throw new IllegalArgumentException("not a JSON value: " + node.getNodeType());
    }
  }
}
