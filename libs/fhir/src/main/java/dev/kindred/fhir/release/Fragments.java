package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import java.util.List;
import java.util.Map;

/** Small operations on pieces of a resource, none of which changes a piece that it reads. */
final class Fragments {
  private Fragments() {}

  /** A new object with the same members; an empty one for anything but an object. */
  static ObjectNode copy(JsonNode object) {
    return object instanceof ObjectNode members ? Json.object().setAll(members) : Json.object();
  }

  /** A new object with just these members. */
  static ObjectNode only(JsonNode object, String... names) {
    return copy(object).retain(names);
  }

  static void setOrRemove(ObjectNode owner, String name, JsonNode value) {
    if (value.isMissingNode() || value.isNull() || (value.isContainerNode() && value.isEmpty())) {
      owner.remove(name);
    } else {
      owner.set(name, value);
    }
  }

  /** Appends to an array that may be shared with another tree. */
  static void extend(ObjectNode owner, String name, List<JsonNode> more) {
    ArrayNode all = Json.array();
    owner.path(name).forEach(all::add);
    setOrRemove(owner, name, all.addAll(more));
  }

  /** Appends to an array of a fragment in the making, unless the value is missing or empty. */
  static void add(ObjectNode owner, String name, JsonNode value) {
    if (value.isValueNode() ? !value.isNull() : !value.isEmpty()) {
      owner.withArrayProperty(name).add(value);
    }
  }

  /** Copies a member under another name, with its {@code _sibling}. */
  static void transfer(JsonNode from, String name, ObjectNode to, String newName) {
    setOrRemove(to, newName, from.path(name));
    setOrRemove(to, "_" + newName, from.path("_" + name));
  }

  /** A new object with just that member, under another name. */
  static ObjectNode renamed(JsonNode from, String name, String newName) {
    ObjectNode to = Json.object();
    transfer(from, name, to, newName);
    return to;
  }

  static ObjectNode concept(String system, String code) {
    ObjectNode concept = Json.object();
    concept.putArray("coding").addObject().put("system", system).put("code", code);
    return concept;
  }

  /** A deep copy in which no element has an id. */
  static ObjectNode withoutIds(JsonNode object) {
    ObjectNode copy = Json.object();
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      if (!member.getKey().equals("id")) {
        setOrRemove(copy, member.getKey(), valueWithoutIds(member.getValue()));
      }
    }
    return copy;
  }

  private static JsonNode valueWithoutIds(JsonNode value) {
    if (!value.isArray()) {
      return value.isObject() ? withoutIds(value) : value;
    }
    ArrayNode items = Json.array();
    for (JsonNode item : value) {
      JsonNode bare = valueWithoutIds(item);
      items.add(bare.isObject() && bare.isEmpty() ? NullNode.getInstance() : bare);
    }
    return items.valueStream().allMatch(JsonNode::isNull) ? ElementValue.MISSING : items;
  }
}
