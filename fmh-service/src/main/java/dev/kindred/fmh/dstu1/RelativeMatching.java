package dev.kindred.fmh.dstu1;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.dstu1.ExtensionEdits;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Tells which relatives of an update are those that were there before. A relation has no identity,
 * so this goes by evidence, strongest first. In doubt a relative is new: pairing two people would
 * give one the other's data.
 */
final class RelativeMatching {
  /** Relationships that only one person has to a patient. */
  private static final Set<String> ONE_OF_A_KIND =
      Set.of(
          "MTH",
          "FTH",
          "NMTH",
          "NFTH",
          "MGRMTH",
          "MGRFTH",
          "PGRMTH",
          "PGRFTH",
          "ONESELF",
          "mother",
          "father",
          "72705000",
          "66839005");

  private final List<ObjectNode> before;
  private final List<ObjectNode> after;
  private final Map<Integer, Integer> pairs = new HashMap<>();
  private final Set<Integer> taken = new HashSet<>();

  private RelativeMatching(JsonNode before, JsonNode after) {
    this.before = before.valueStream().map(RelativeMatching::plain).toList();
    this.after = after.valueStream().map(RelativeMatching::plain).toList();
  }

  /** For the place of each relative that stays, its earlier place. */
  static Map<Integer, Integer> of(JsonNode before, JsonNode after) {
    RelativeMatching pairing = new RelativeMatching(before, after);
    pairing.inOrder(before.valueStream().toList(), after.valueStream().toList());
    pairing.inOrder(pairing.before, pairing.after);
    pairing.inOrder(without("id", pairing.before), without("id", pairing.after));
    // Changed data must not inherit a modifier, such as entered-in-error, on a likeness alone.
    for (int i = 0; i < before.size(); i++) {
      JsonNode modifiers = before.get(i).path(ExtensionEdits.MODIFIER);
      if (modifiers.valueStream().anyMatch(ExtensionEdits::carries)
          && after
              .valueStream()
              .noneMatch(each -> each.path(ExtensionEdits.MODIFIER).equals(modifiers))) {
        pairing.taken.add(i);
      }
    }
    // Clients number their relations anew, so an id alone proves nothing.
    pairing.unique(
        each -> each.has("id") ? List.of(each.path("id"), kind(each), each.path("name")) : null,
        false);
    pairing.unique(each -> each.has("name") ? List.of(kind(each), each.path("name")) : null, false);
    pairing.unique(
        each ->
            each.has("id") && each.has("name") ? List.of(each.path("id"), each.path("name")) : null,
        false);
    pairing.unique(each -> each.has("id") ? List.of(each.path("id"), kind(each)) : null, true);
    pairing.unique(RelativeMatching::kind, true);
    return pairing.pairs;
  }

  /** Equal relations, as twins may be, pair in their order. */
  private void inOrder(List<? extends JsonNode> earlier, List<? extends JsonNode> later) {
    Map<Object, List<Integer>> open = open(earlier, taken, each -> each);
    open(later, pairs.keySet(), each -> each)
        .forEach(
            (key, places) -> {
              List<Integer> others = open.getOrDefault(key, List.of());
              for (int i = 0; i < Math.min(places.size(), others.size()); i++) {
                pair(places.get(i), others.get(i));
              }
            });
  }

  private void unique(Function<JsonNode, @Nullable Object> key, boolean weak) {
    Map<Object, List<Integer>> open = open(before, taken, key);
    open(after, pairs.keySet(), key)
        .forEach(
            (value, places) -> {
              List<Integer> others = open.getOrDefault(value, List.of());
              if (places.size() == 1
                  && others.size() == 1
                  && (!weak || mayBeOne(before.get(others.get(0)), after.get(places.get(0))))) {
                pair(places.get(0), others.get(0));
              }
            });
  }

  /** Two names are two people, unless there can be only one, or nothing else has changed. */
  private static boolean mayBeOne(ObjectNode earlier, ObjectNode later) {
    List<ObjectNode> nameless = without("name", without("id", List.of(earlier, later)));
    return !earlier.has("name")
        || !later.has("name")
        || (nameless.get(0).size() > 1 && nameless.get(0).equals(nameless.get(1)))
        || earlier
            .at("/relationship/coding")
            .valueStream()
            .anyMatch(coding -> ONE_OF_A_KIND.contains(coding.path("code").asText()));
  }

  private void pair(int place, int earlier) {
    pairs.put(place, earlier);
    taken.add(earlier);
  }

  private static Map<Object, List<Integer>> open(
      List<? extends JsonNode> relations,
      Set<Integer> settled,
      Function<JsonNode, @Nullable Object> key) {
    Map<Object, List<Integer>> places = new HashMap<>();
    for (int i = 0; i < relations.size(); i++) {
      Object value = settled.contains(i) ? null : key.apply(relations.get(i));
      if (value != null) {
        places.computeIfAbsent(value, unused -> new ArrayList<>()).add(i);
      }
    }
    return places;
  }

  /** The relationship's first code, under one name for the two that later releases renamed. */
  private static String kind(JsonNode relation) {
    String code =
        relation
            .at("/relationship/coding/0/code")
            .asText(relation.at("/relationship/text").asText());
    return switch (code) {
      case "mother" -> "MTH";
      case "father" -> "FTH";
      default -> code;
    };
  }

  private static List<ObjectNode> without(String name, List<ObjectNode> relations) {
    return relations.stream()
        .map(each -> Json.object().<ObjectNode>setAll(each).<ObjectNode>without(name))
        .toList();
  }

  /** A relation as a client that drops what it does not know would send it. */
  static ObjectNode plain(JsonNode relation) {
    ObjectNode copy = relation.deepCopy();
    strip(copy);
    return copy;
  }

  private static void strip(JsonNode node) {
    if (node instanceof ObjectNode object) {
      ExtensionEdits.BOTH.forEach(
          array -> ExtensionEdits.take(object, array, ExtensionEdits::carries));
      object.forEach(RelativeMatching::strip);
      object
          .properties()
          .removeIf(member -> member.getValue().isObject() && member.getValue().isEmpty());
    } else {
      node.forEach(RelativeMatching::strip);
    }
  }
}
