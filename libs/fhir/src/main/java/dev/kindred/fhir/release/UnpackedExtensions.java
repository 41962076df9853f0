package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The extensions of one object that carry elements of the target release, unpacked.
 *
 * @param elements those elements, as the target writes them
 * @param mirrored the URLs of those that the source also shows in its own elements
 * @param rest the object without these extensions
 */
record UnpackedExtensions(ObjectNode elements, Set<String> mirrored, ObjectNode rest) {
  private static final ObjectNode NONE = Json.object();

  static UnpackedExtensions in(ObjectNode source, ConversionPlan plan, ResourceConversion run) {
    boolean inMeta = source.path("meta").has("extension") && isBare(plan.source());
    if (!inMeta && !source.has("extension") && !source.has("modifierExtension")) {
      return new UnpackedExtensions(NONE, Set.of(), source);
    }
    UnpackedExtensions unpacked =
        new UnpackedExtensions(Json.object(), new HashSet<>(), Fragments.copy(source));
    if (inMeta) {
      ObjectNode meta = Fragments.copy(source.path("meta"));
      unpacked.take(meta, "extension", plan, run);
      Fragments.setOrRemove(unpacked.rest, "meta", meta);
    } else {
      unpacked.take(unpacked.rest, "extension", plan, run);
      unpacked.take(unpacked.rest, "modifierExtension", plan, run);
    }
    return unpacked;
  }

  private static boolean isBare(Structure structure) {
    return structure.property("extension") == null;
  }

  private void take(ObjectNode owner, String member, ConversionPlan plan, ResourceConversion run) {
    ArrayNode others = Json.array();
    Map<Property, List<ElementValue>> found = new LinkedHashMap<>();
    for (JsonNode extension : owner.path(member)) {
      if (!takeMark(extension, plan, run) && !takeElement(extension, found, plan, run)) {
        others.add(extension);
      }
    }
    found.forEach((property, items) -> ElementValue.append(elements, property, items));
    Fragments.setOrRemove(owner, member, others);
  }

  private boolean takeMark(JsonNode extension, ConversionPlan plan, ResourceConversion run) {
    if (!extension.path("url").asText().equals(CrossVersionUrls.MIRRORED)) {
      return false;
    }
    String url = extension.path("valueUri").asText();
    if (!url.startsWith(
        CrossVersionUrls.url(run.direction().to(), plan.target().root().path() + "."))) {
      return false;
    }
    mirrored.add(url);
    return true;
  }

  private boolean takeElement(
      JsonNode extension,
      Map<Property, List<ElementValue>> found,
      ConversionPlan plan,
      ResourceConversion run) {
    String path = CrossVersionUrls.path(run.direction().to(), extension);
    if (path == null) {
      return false;
    }
    String name = ConversionPlan.lastName(path);
    List<Property> forms = plan.target().properties(name);
    if (forms.isEmpty() || !names(path, plan.target(), run.direction().target())) {
      return false;
    }
    boolean isSecond =
        !forms.get(0).element().repeats()
            && (forms.stream().anyMatch(found::containsKey)
                || ElementValue.given(elements, plan.target(), name) != null);
    ExtensionUnpacking.Value value =
        isSecond ? null : new ExtensionUnpacking(run).element(extension, forms);
    if (value != null) {
      found.computeIfAbsent(value.property(), key -> new ArrayList<>()).add(value.item());
    } else if (run.direction().to() == Release.R5) {
      throw Refusal.of(
          400,
          IssueType.EXTENSION,
          "the extension %s: found %s; allowed: %s"
              .formatted(
                  Issue.quote(extension.path("url").asText()),
                  isSecond ? "it twice" : "content that the element cannot have",
                  isSecond ? "one" : "a valid value of " + path + " in R5"));
    }
    return value != null;
  }

  /** Others name an inherited element by the type that declares it, as in Resource.language. */
  static boolean names(String path, Structure structure, Definitions definitions) {
    String owner = path.substring(0, Math.max(0, path.lastIndexOf('.')));
    return owner.equals(structure.root().path()) || definitions.isA(structure.root().path(), owner);
  }
}
