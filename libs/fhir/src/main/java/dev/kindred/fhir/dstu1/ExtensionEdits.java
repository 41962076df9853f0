package dev.kindred.fhir.dstu1;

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
public final class ExtensionEdits {
  public static final String OWN = "https://kindred.example/fhir/StructureDefinition/";
  public static final String PLAIN = "extension";
  public static final String MODIFIER = "modifierExtension";
  public static final List<String> BOTH = List.of(PLAIN, MODIFIER);

  private ExtensionEdits() {}

  /** Whether it holds something of another release, of which an old client knows nothing. */
  public static boolean carries(JsonNode extension) {
    return url(extension).startsWith(OWN) || CrossVersionRules.covers(url(extension));
  }

  public static String url(JsonNode extension) {
    return extension.path("url").asText();
  }

  static ObjectNode add(ObjectNode owner, String url) {
    return owner.withArrayProperty(PLAIN).addObject().put("url", url);
  }

  /** Removes and returns the items of an array that match. */
  public static List<JsonNode> take(ObjectNode owner, String array, Predicate<JsonNode> wanted) {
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
  public static void move(ObjectNode from, String name, ObjectNode to, String newName) {
    for (String prefix : List.of("", "_")) {
      JsonNode value = from.remove(prefix + name);
      if (value != null) {
        to.set(prefix + newName, value);
      }
    }
  }
}
