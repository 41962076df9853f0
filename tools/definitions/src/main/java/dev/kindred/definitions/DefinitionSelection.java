package dev.kindred.definitions;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;

/** Picks what Kindred needs from HL7's definitions, as files by name. */
final class DefinitionSelection {
  /** Larger code systems are other publishers' catalogues, such as DICOM's. */
  private static final int MAX_CONCEPTS = 1500;

  private final Map<String, ObjectNode> canonicals = new TreeMap<>();
  private final Map<String, ObjectNode> searchParameters = new HashMap<>();

  /** A later definition replaces an earlier one of the same URL. */
  DefinitionSelection add(List<ObjectNode> resources) {
    for (ObjectNode resource : resources) {
      if (resource.path("resourceType").asText().equals("SearchParameter")) {
        addSearchParameter(resource);
      } else if (!resource.path("kind").asText().equals("logical")
          && resource.path("concept").size() <= MAX_CONCEPTS) {
        canonicals.put(resource.path("url").asText(), withOwnUrl(resource));
      }
    }
    return this;
  }

  /** HL7's alternate-codes fixes its url to another extension's, which no use of it could meet. */
  private static ObjectNode withOwnUrl(ObjectNode definition) {
    if (definition.path("baseDefinition").asText().endsWith("/StructureDefinition/Extension")) {
      for (JsonNode element : definition.findParents("fixedUri")) {
        if (element.path("path").asText().equals("Extension.url")) {
          ((ObjectNode) element).set("fixedUri", definition.path("url"));
        }
      }
    }
    return definition;
  }

  private void addSearchParameter(ObjectNode parameter) {
    String id = parameter.path("id").asText();
    // "filter" is an example too: it repeats Resource-filter.
    if (!id.startsWith("example") && !id.equals("filter")) {
      for (JsonNode base : parameter.path("base")) {
        searchParameters
            .computeIfAbsent("SearchParameter/" + base.asText(), name -> object())
            .withArrayProperty("parameters")
            .add(parameter);
      }
    }
  }

  /** Adds the value sets that these definitions require, with all that those are made of. */
  DefinitionSelection addRequired(DefinitionSelection terminology) {
    for (ObjectNode definition : List.copyOf(canonicals.values())) {
      for (JsonNode binding : definition.findValues("binding")) {
        if (binding.path("strength").asText().equals("required")) {
          addWithParts(binding.path("valueSet"), terminology);
        }
      }
    }
    return this;
  }

  private void addWithParts(JsonNode canonical, DefinitionSelection terminology) {
    String url = canonical.asText().replaceFirst("\\|.*", "");
    ObjectNode found = terminology.canonicals.get(url);
    if (found != null && canonicals.putIfAbsent(url, found) == null) {
      for (JsonNode parts : found.path("compose")) {
        for (JsonNode part : parts) {
          addWithParts(part.path("system"), terminology);
          part.path("valueSet").forEach(imported -> addWithParts(imported, terminology));
        }
      }
    }
  }

  DefinitionSelection without(DefinitionSelection other) {
    canonicals.keySet().removeAll(other.canonicals.keySet());
    return this;
  }

  /** Lets each extension stand also where its later edition may. */
  DefinitionSelection withContextsOf(DefinitionSelection later) {
    canonicals.forEach(
        (url, own) -> {
          if (own.get("context") instanceof ArrayNode contexts) {
            for (JsonNode context : later.canonicals.getOrDefault(url, object()).path("context")) {
              if (contexts.valueStream().noneMatch(context::equals)) {
                contexts.add(context);
              }
            }
          }
        });
    return this;
  }

  /** Each is named by a digest of its URL, so that finding one needs no index. */
  Map<String, JsonNode> canonicalFiles() {
    Map<String, JsonNode> files = new HashMap<>();
    canonicals.forEach(
        (url, resource) ->
            files.put("canonical/" + UUID.nameUUIDFromBytes(url.getBytes(UTF_8)), resource));
    return files;
  }

  Map<String, JsonNode> releaseFiles() {
    Map<String, JsonNode> files = canonicalFiles();
    files.putAll(searchParameters);
    ObjectNode index = object();
    for (ObjectNode type : canonicals.values()) {
      if (type.has("kind") && !type.path("derivation").asText().equals("constraint")) {
        index
            .withObjectProperty("types")
            .putObject(type.path("id").asText())
            .put("kind", type.path("kind").asText())
            .put("abstract", type.path("abstract").asBoolean())
            .put("base", type.path("baseDefinition").asText().replaceFirst(".*/", ""));
      }
    }
    files.put("index", index);
    return files;
  }

  private static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }
}
