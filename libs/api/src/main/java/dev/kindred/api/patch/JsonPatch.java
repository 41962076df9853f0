package dev.kindred.api.patch;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.flipkart.zjsonpatch.JsonPatchApplicationException;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** A JSON Patch (RFC 6902). */
record JsonPatch(ArrayNode operations) implements Patch {
  private static final List<String> OPERATIONS =
      List.of("add", "remove", "replace", "move", "copy", "test");
  private static final Pattern POINTER = Pattern.compile("(?s)|/(?:[^~]++|~[01])*+");

  private static final int MAX_POINTER_LENGTH = 8192;

  static JsonPatch of(JsonNode body) {
    if (!(body instanceof ArrayNode operations) || operations.size() > MAX_OPERATIONS) {
      throw Refusal.of(
          400,
          IssueType.STRUCTURE,
          "A JSON Patch is an array of at most " + MAX_OPERATIONS + " operations");
    }
    for (int i = 0; i < operations.size(); i++) {
      JsonNode operation = operations.get(i);
      String name = operation.path("op").asText();
      if (!OPERATIONS.contains(name)) {
        throw malformed(
            i, "found the op " + Issue.quote(name) + "; " + Nearest.advice(name, OPERATIONS));
      }
      for (String member :
          name.equals("move") || name.equals("copy") ? List.of("path", "from") : List.of("path")) {
        requireShort(i, member, operation.path(member).asText());
        if (!operation.path(member).isTextual()
            || !POINTER.matcher(operation.path(member).asText()).matches()) {
          throw malformed(i, member + " must be a JSON Pointer such as /name/0/family");
        }
      }
      if (Set.of("add", "replace", "test").contains(name) && !operation.has("value")) {
        throw malformed(i, name + " needs a value");
      }
    }
    return new JsonPatch(operations);
  }

  private static void requireShort(int index, String member, String pointer) {
    if (pointer.length() > MAX_POINTER_LENGTH || segments(pointer) > JsonReader.MAX_NESTING) {
      throw new TooCostly(
              "is too long; allowed: %s characters in %s segments"
                  .formatted(MAX_POINTER_LENGTH, JsonReader.MAX_NESTING))
          .refusal("JSON Patch operation " + index + ": " + member);
    }
  }

  private static int segments(String pointer) {
    return (int) pointer.chars().filter(c -> c == '/').count();
  }

  private static Refusal malformed(int index, String text) {
    return Refusal.of(400, IssueType.STRUCTURE, "JSON Patch operation " + index + ": " + text);
  }

  @Override
  public PatchTexts texts() {
    PatchTexts texts = new PatchTexts();
    for (JsonNode operation : operations) {
      String path = operation.path("path").asText();
      if (Set.of("add", "replace").contains(operation.path("op").asText())) {
        texts.add(path.substring(path.lastIndexOf('/') + 1), operation.path("value"));
      }
    }
    return texts;
  }

  @Override
  public JsonNode applyTo(ObjectNode resource, Budget budget) {
    // The library cannot replace the root of a tree in place, so the resource hangs one level down.
    ObjectNode holder = Json.object().set("resource", resource);
    budget.allow(FIRST_STEPS);
    PatchGrowthLimit growth = new PatchGrowthLimit(budget);
    for (int i = 0; i < operations.size(); i++) {
      ObjectNode operation = operations.get(i).deepCopy();
      String name = operation.path("op").asText();
      String path = operation.path("path").asText();
      String source =
          "/resource"
              + operation
                  .path(
                      operation.has("from") && (name.equals("move") || name.equals("copy"))
                          ? "from"
                          : "path")
                  .asText();
      if (!name.equals("add") && holder.at(source).isMissingNode()) {
        throw failed(
            i, name, path, "nothing is at " + Issue.quote(source.substring("/resource".length())));
      }
      if (name.equals("move") && ("/resource" + path).startsWith(source + "/")) {
        throw failed(i, name, path, "a value cannot move into itself");
      }
      try {
        switch (name) {
          case "copy" -> growth.copy(holder.at(source), segments(path));
          case "add", "replace" -> growth.place(operation.path("value"), segments(path));
          case "move" -> growth.move(holder.at(source), segments(source) - 1, segments(path));
          default -> {}
        }
      } catch (TooCostly e) {
        throw e.refusal(subject(i, name, path) + " it");
      }
      operation.put("path", "/resource" + path).put("from", source);
      try {
        com.flipkart.zjsonpatch.JsonPatch.applyInPlace(Json.array().add(operation), holder);
      } catch (JsonPatchApplicationException
          | IllegalArgumentException
          | IllegalStateException
          | IndexOutOfBoundsException e) {
        throw failed(
            i,
            name,
            path,
            name.equals("test")
                ? "found " + Issue.quote(Json.text(holder.at(source)))
                : "the path's parent is missing, or is not an object or an array with that index");
      }
    }
    JsonNode patched = PatchedResource.withinLimits(holder.path("resource"));
    if (operations
        .valueStream()
        .anyMatch(each -> Set.of("remove", "move").contains(each.path("op").asText()))) {
      prune(patched, false);
    }
    return patched;
  }

  /**
   * Drops the arrays and objects that have nothing left, as FHIR has no empty ones. True if this is
   * one.
   */
  private static boolean prune(JsonNode node, boolean isSibling) {
    if (node instanceof ObjectNode object) {
      object
          .properties()
          .removeIf(member -> prune(member.getValue(), member.getKey().startsWith("_")));
    } else if (node instanceof ArrayNode items && isSibling) {
      // The places of a primitive's siblings have to stay aligned with its values.
      for (int i = 0; i < items.size(); i++) {
        if (prune(items.get(i), false)) {
          items.set(i, items.nullNode());
        }
      }
      return items.valueStream().allMatch(JsonNode::isNull);
    } else if (node instanceof ArrayNode items) {
      items.removeIf(item -> prune(item, false));
    }
    return node.isContainerNode() && node.isEmpty();
  }

  private static Refusal failed(int index, String name, String path, String reason) {
    return Refusal.of(422, IssueType.PROCESSING, subject(index, name, path) + " " + reason);
  }

  private static String subject(int index, String name, String path) {
    return "JSON Patch operation " + index + " (" + name + " " + Issue.quote(path) + ") failed:";
  }
}
