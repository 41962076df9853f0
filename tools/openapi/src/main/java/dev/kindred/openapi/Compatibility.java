package dev.kindred.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds the changes between two documents that would break a client generated from the first. Each
 * document becomes a list of facts. A fact may not change or go, and a demand may not be new. Names
 * count as facts, since generators make classes and methods of them.
 */
final class Compatibility {
  /** A schema serves requests and replies, so it can become neither stricter nor looser. */
  private static final List<String> KEYWORDS =
      List.of(
          ("$ref type format nullable pattern minimum maximum minLength maxLength minItems"
                  + " maxItems default discriminator")
              .split(" "));

  private final JsonNode document;
  private final Map<String, String> facts = new TreeMap<>();

  /** What a request must have, each with the operation that demands it. */
  private final Map<String, String> demands = new TreeMap<>();

  private Compatibility(JsonNode document) {
    this.document = document;
    for (Map.Entry<String, JsonNode> path : document.path("paths").properties()) {
      path.getValue().forEachEntry((method, body) -> operation(method + " " + path.getKey(), body));
    }
    document.at("/components/schemas").forEachEntry(this::schema);
    document
        .at("/components/securitySchemes")
        .forEachEntry(
            (name, scheme) ->
                facts.put("security " + name, scheme.path("type") + " " + scheme.path("scheme")));
  }

  static List<String> breaks(JsonNode before, JsonNode after) {
    Compatibility old = new Compatibility(before);
    Compatibility now = new Compatibility(after);
    List<String> breaks = new ArrayList<>();
    old.facts.forEach(
        (subject, was) -> {
          String is = now.facts.get(subject);
          if (!was.equals(is)) {
            breaks.add(subject + (is == null ? ": is gone" : ": was " + was + "; is " + is));
          }
        });
    now.demands.forEach(
        (subject, route) -> {
          if (old.facts.containsKey(route) && !old.demands.containsKey(subject)) {
            breaks.add(subject + ": is now required");
          }
        });
    return breaks;
  }

  private void operation(String route, JsonNode operation) {
    facts.put(route, operation.path("operationId").asText() + " in " + operation.path("tags"));
    facts.put(route + " grouping", operation.path("x-group-parameters").asText("none"));
    JsonNode security = operation.has("security") ? operation : document;
    if (!security.path("security").isEmpty()) {
      demands.put(route + " token", route);
    }
    for (JsonNode given : operation.path("parameters")) {
      JsonNode parameter = resolved(given);
      String subject =
          route + " " + parameter.path("in").asText() + " " + parameter.path("name").asText();
      parameter(subject, parameter.path("schema"));
      demandIfRequired(parameter, subject, route);
    }
    JsonNode body = resolved(operation.path("requestBody"));
    content(route + " body", body);
    demandIfRequired(body, route + " body", route);
    operation
        .path("responses")
        .forEachEntry((status, reply) -> reply(route + " reply " + status, resolved(reply)));
  }

  private void demandIfRequired(JsonNode part, String subject, String route) {
    if (part.path("required").asBoolean()) {
      demands.put(subject, route);
    }
  }

  /** It is only ever sent, so it may gain values. */
  private void parameter(String subject, JsonNode schema) {
    facts.put(subject, keywords(schema) + (schema.has("enum") ? " with fixed values" : ""));
    schema.path("enum").forEach(value -> facts.put(subject + " value " + value, ""));
    if (schema.has("items")) {
      parameter(subject + "[]", schema.path("items"));
    }
  }

  private void reply(String subject, JsonNode reply) {
    facts.put(subject, "");
    content(subject, reply);
    reply
        .path("headers")
        .forEachEntry(
            (name, header) -> schema(subject + " header " + name, resolved(header).path("schema")));
  }

  private void content(String subject, JsonNode owner) {
    owner
        .path("content")
        .forEachEntry((type, media) -> schema(subject + " " + type, media.path("schema")));
  }

  private void schema(String subject, JsonNode schema) {
    facts.put(subject, keywords(schema));
    for (String list : List.of("required", "enum", "allOf", "oneOf", "anyOf")) {
      Set<String> members =
          schema
              .path(list)
              .valueStream()
              .filter(member -> !member.has("properties"))
              .map(JsonNode::toString)
              .collect(Collectors.toSet());
      facts.put(subject + " " + list, members.stream().sorted().toList().toString());
    }
    facts.put(subject + " additionalProperties", schema.path("additionalProperties").toString());
    // Generators join the properties in an allOf to the schema's own.
    Stream.concat(Stream.of(schema), schema.path("allOf").valueStream())
        .flatMap(part -> part.path("properties").propertyStream())
        .forEach(property -> schema(subject + "." + property.getKey(), property.getValue()));
    if (schema.has("items")) {
      schema(subject + "[]", schema.path("items"));
    }
  }

  private static String keywords(JsonNode schema) {
    return KEYWORDS.stream()
        .filter(schema::has)
        .map(keyword -> keyword + " " + schema.path(keyword))
        .collect(Collectors.joining(", "));
  }

  private JsonNode resolved(JsonNode part) {
    return part.has("$ref") ? document.at(part.path("$ref").asText().substring(1)) : part;
  }
}
