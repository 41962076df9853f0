package dev.kindred.fhir.dstu1;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Shares out the contained resources of a FamilyHistory among its records, and gathers them. */
public final class ContainedResources {
  private static final String NAME = "contained";
  private static final String ORDER = ExtensionEdits.OWN + "contained-order";

  private ContainedResources() {}

  /** Each member gets those that it refers to. The List keeps its own, and any that nobody uses. */
  static void share(ObjectNode list, List<ObjectNode> members) {
    Map<String, JsonNode> all = byId(ExtensionEdits.take(list, NAME, each -> true));
    if (all.isEmpty()) {
      return;
    }
    Set<String> ofMembers = new LinkedHashSet<>();
    for (ObjectNode member : members) {
      ofMembers.addAll(give(member, all, used(member, all)));
    }
    Set<String> ofList = used(list, all);
    all.forEach(
        (id, resource) -> {
          if (!ofMembers.contains(id) && ofList.add(id)) {
            ofList.addAll(used(resource, all));
          }
        });
    Set<String> gathered = new LinkedHashSet<>(give(list, all, ofList));
    gathered.addAll(ofMembers);
    if (!List.copyOf(gathered).equals(List.copyOf(all.keySet()))) {
      ExtensionEdits.add(list, ORDER).put("valueString", String.join(" ", all.keySet()));
    }
  }

  /** Moves the members' into the List. Of two that differ under one id, the later is renamed. */
  static void gather(ObjectNode list, List<ObjectNode> members) {
    Map<String, JsonNode> all = byId(list.path(NAME));
    for (ObjectNode member : members) {
      // Renaming one changes those that refer to it, which may then differ too.
      for (String id = clash(member, all); id != null; id = clash(member, all)) {
        rename(member, id, all.keySet());
      }
      all.putAll(byId(ExtensionEdits.take(member, NAME, each -> true)));
    }
    Map<String, JsonNode> ordered = new LinkedHashMap<>();
    for (JsonNode order :
        ExtensionEdits.take(
            list, ExtensionEdits.PLAIN, each -> ExtensionEdits.url(each).equals(ORDER))) {
      Arrays.stream(order.path("valueString").asText().split(" ", -1))
          .filter(all::containsKey)
          .forEach(id -> ordered.put(id, all.get(id)));
    }
    ordered.putAll(all);
    ExtensionEdits.set(list, NAME, ordered.values());
  }

  /** Gives a resource those of the others that it refers to and lacks. */
  public static void supply(ObjectNode resource, JsonNode others) {
    Map<String, JsonNode> all = byId(resource.path(NAME));
    Set<String> ids = new HashSet<>(all.keySet());
    byId(others).forEach(all::putIfAbsent);
    ids.addAll(used(resource, all));
    give(resource, all, ids);
  }

  private static @Nullable String clash(ObjectNode member, Map<String, JsonNode> taken) {
    for (JsonNode resource : member.path(NAME)) {
      String id = resource.path("id").asText();
      if (!taken.getOrDefault(id, resource).equals(resource)) {
        return id;
      }
    }
    return null;
  }

  private static void rename(ObjectNode member, String id, Set<String> taken) {
    Map<String, JsonNode> own = byId(member.path(NAME));
    int number = taken.size();
    while (taken.contains("c" + number) || own.containsKey("c" + number)) {
      number++;
    }
    String free = "c" + number;
    ((ObjectNode) requireNonNull(own.get(id))).put("id", free);
    eachPointer(
        member,
        (holder, name) -> {
          if (holder.path(name).asText().equals("#" + id)) {
            holder.put(name, "#" + free);
          }
        });
  }

  private static List<String> give(ObjectNode owner, Map<String, JsonNode> all, Set<String> ids) {
    List<String> given = all.keySet().stream().filter(ids::contains).toList();
    ExtensionEdits.set(
        owner,
        NAME,
        given.stream().<JsonNode>map(id -> requireNonNull(all.get(id)).deepCopy()).toList());
    return given;
  }

  private static Set<String> used(JsonNode root, Map<String, JsonNode> all) {
    Set<String> used = new HashSet<>();
    Deque<JsonNode> open = new ArrayDeque<>(List.of(root));
    while (!open.isEmpty()) {
      eachPointer(
          open.pop(),
          (holder, name) -> {
            String id = holder.path(name).asText().substring(1);
            if (all.containsKey(id) && used.add(id)) {
              open.push(all.get(id));
            }
          });
    }
    return used;
  }

  static void eachPointer(JsonNode node, BiConsumer<ObjectNode, String> action) {
    if (node instanceof ObjectNode holder) {
      for (String name : List.of("reference", "url", "valueUri")) {
        if (holder.path(name).asText().startsWith("#")) {
          action.accept(holder, name);
        }
      }
    }
    node.forEach(child -> eachPointer(child, action));
  }

  private static Map<String, JsonNode> byId(Iterable<JsonNode> resources) {
    Map<String, JsonNode> byId = new LinkedHashMap<>();
    for (JsonNode resource : resources) {
      String id = resource.path("id").asText();
      // One without an id of its own must not displace another.
      byId.put(byId.containsKey(id) ? id + "/" + byId.size() : id, resource);
    }
    return byId;
  }
}
