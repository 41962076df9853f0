package dev.kindred.conformance.releases;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.release.CrossVersionRules;
import dev.kindred.fhir.validation.Validator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** Cuts out of a random record whatever breaks a rule, so that the generator need know none. */
final class Pruning {
  private static final Set<String> KEPT =
      Set.of("resourceType", "id", "extension", "modifierExtension");

  private Pruning() {}

  /** Empty if the fault lies with the record as a whole. */
  static Optional<ObjectNode> toValid(ObjectNode record, Release release) {
    while (true) {
      List<Issue> errors = errors(record, release);
      if (errors.isEmpty()) {
        return Optional.of(record);
      }
      String text = errors.get(0).text();
      String path = text.substring(0, text.indexOf(": ")).replaceFirst("^\\w+", "");
      if (!cut(record, JsonPointer.compile(path.replaceAll("[.\\[]", "/").replace("]", "")))) {
        return Optional.empty();
      }
    }
  }

  /** Removes every part without which the condition still holds. */
  static void shrink(JsonNode node, BooleanSupplier condition) {
    if (CrossVersionRules.covers(node.path("url").asText())) {
      // Half of a carried element would fail for another reason.
      return;
    }
    if (node instanceof ObjectNode object) {
      for (String name : object.properties().stream().map(Map.Entry::getKey).toList()) {
        JsonNode member = object.remove(name);
        if (!condition.getAsBoolean()) {
          object.set(name, member);
          shrink(member, condition);
        }
      }
    } else if (node instanceof ArrayNode array) {
      for (int i = array.size() - 1; i >= 0; i--) {
        JsonNode item = array.remove(i);
        if (!condition.getAsBoolean()) {
          array.insert(i, item);
          shrink(item, condition);
        }
      }
    }
  }

  /** Deletes a tenth of the elements that a client knows, at any depth. It leaves extensions. */
  static void cutAnywhere(JsonNode node, Random random) {
    if (node instanceof ObjectNode object) {
      for (String name : object.properties().stream().map(Map.Entry::getKey).toList()) {
        if (!KEPT.contains(name) && !name.startsWith("_")) {
          if (object.size() > 1 && random.nextInt(10) == 0) {
            object.remove(name);
          } else {
            cutAnywhere(object.get(name), random);
          }
        }
      }
    } else {
      node.forEach(item -> cutAnywhere(item, random));
    }
  }

  static List<Issue> errors(ObjectNode record, Release release) {
    return Validator.of(release).validate(record).stream().filter(Issue::isError).toList();
  }

  /** What is missing, or lies beside a primitive, goes with its owner. */
  private static boolean cut(ObjectNode record, JsonPointer at) {
    if (at.matches()) {
      return false;
    }
    JsonNode owner = record.at(at.head());
    String name = at.last().getMatchingProperty();
    if (owner instanceof ArrayNode items && record.at(at).isObject()) {
      items.remove(at.last().getMatchingIndex());
      return true;
    }
    if (owner instanceof ObjectNode object && (object.has(name) || object.has("_" + name))) {
      object.remove(List.of(name, "_" + name));
      return true;
    }
    return cut(record, at.head());
  }
}
