package dev.kindred.fhir.familyhistory;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.release.CrossVersionRules;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Edits the extensions of a tree, and leaves no empty array behind. */
final class Extensions {
  static final String OWN = "https://kindred.example/fhir/StructureDefinition/";
  static final String PLAIN = "extension";
  static final String MODIFIER = "modifierExtension";
  static final List<String> BOTH = List.of(PLAIN, MODIFIER);

  private Extensions() {}

  /** Whether it holds something of another release, of which an old client knows nothing. */
  static boolean carries(JsonNode extension) {
    return url(extension).startsWith(OWN) || CrossVersionRules.covers(url(extension));
  }

  static String url(JsonNode extension) {
    return extension.path("url").asText();
  }

  static ObjectNode add(ObjectNode owner, String url) {
    return owner.withArrayProperty(PLAIN).addObject().put("url", url);
  }

  /** Removes and returns the items of an array that match. */
  static List<JsonNode> take(ObjectNode owner, String array, Predicate<JsonNode> wanted) {
    Map<Boolean, List<JsonNode>> parted =
        owner.path(array).valueStream().collect(Collectors.partitioningBy(wanted));
    set(owner, array, requireNonNull(parted.get(false)));
    return requireNonNull(parted.get(true));
  }

  static void set(ObjectNode owner, String array, Collection<? extends JsonNode> items) {
    if (items.isEmpty()) {
      owner.remove(array);
    } else {
      owner.putArray(array).addAll(items);
    }
  }

  /** Moves an element, with the extensions of a primitive, to another name or object. */
  static void move(ObjectNode from, String name, ObjectNode to, String newName) {
    for (String prefix : List.of("", "_")) {
      JsonNode value = from.remove(prefix + name);
      if (value != null) {
        to.set(prefix + newName, value);
      }
    }
  }
}
