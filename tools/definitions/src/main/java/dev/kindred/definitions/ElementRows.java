package dev.kindred.definitions;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the elements of one type in a {@link TypeTable}.
 *
 * <pre>
 * name telecom entry.item                 as in the next release; with their parts, if none is listed
 * onset[x] 0..1 Age|Reference(List,Group) a new or changed element
 * mode 1..1 code = working|changes        with its required codes
 * id 0..1 id as xmlAttr                   with its form in XML
 * </pre>
 */
final class ElementRows {
  private static final Pattern DEFINITION =
      Pattern.compile("(\\S+) (\\d)\\.\\.(\\S) (\\S+)(?: = (.+)| as (\\w+))?");

  private final String type;
  private final List<ObjectNode> later;
  private final Map<String, ObjectNode> valueSets;

  /** Takes the type's elements in the next release, and where to put new value sets by URL. */
  ElementRows(String type, List<ObjectNode> later, Map<String, ObjectNode> valueSets) {
    this.type = type;
    this.later = later;
    this.valueSets = valueSets;
  }

  List<ObjectNode> read(List<String> rows) {
    List<ObjectNode> listed = new ArrayList<>();
    for (String row : rows) {
      Matcher definition = DEFINITION.matcher(row.strip());
      if (definition.matches()) {
        listed.add(defined(definition));
      } else {
        List.of(row.strip().split(" ")).forEach(name -> listed.add(kept(type + "." + name)));
      }
    }
    List<ObjectNode> elements = new ArrayList<>();
    for (ObjectNode element : listed) {
      elements.add(element);
      if (later.contains(element) && partsOf(element, listed).isEmpty()) {
        elements.addAll(partsOf(element, later));
      }
    }
    return elements;
  }

  private static List<ObjectNode> partsOf(ObjectNode owner, List<ObjectNode> elements) {
    String prefix = Outline.path(owner) + ".";
    return elements.stream().filter(element -> Outline.path(element).startsWith(prefix)).toList();
  }

  private ObjectNode kept(String path) {
    return later.stream()
        .filter(element -> Outline.path(element).equals(path))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("the next release has no " + path));
  }

  private ObjectNode defined(Matcher row) {
    String path = type + "." + row.group(1);
    ObjectNode element = JsonNodeFactory.instance.objectNode();
    element.put("path", path).put("short", path);
    element.put("min", Integer.parseInt(row.group(2))).put("max", row.group(3));
    // Another type or cardinality does not change what an element means.
    later.stream()
        .filter(next -> Outline.path(next).equals(path))
        .forEach(next -> element.setAll(next.deepCopy().retain("isModifier", "isSummary")));
    for (String choice : row.group(4).split("\\|", -1)) {
      List<String> names = List.of(choice.split("[(,)]"));
      ObjectNode added = element.withArrayProperty("type").addObject().put("code", names.get(0));
      for (String target : names.subList(1, names.size())) {
        added.withArrayProperty("targetProfile").add(OldStructures.TYPE_URL + target);
      }
    }
    if (row.group(5) != null) {
      element
          .putObject("binding")
          .put("strength", "required")
          .put("valueSet", valueSet(path, row.group(5)));
    }
    if (row.group(6) != null) {
      element.putArray("representation").add(row.group(6));
    }
    return element;
  }

  private String valueSet(String path, String codes) {
    String url = "urn:kindred:codes:" + path;
    ObjectNode valueSet = JsonNodeFactory.instance.objectNode();
    valueSet.put("resourceType", "ValueSet").put("url", url);
    ObjectNode include = valueSet.putObject("compose").putArray("include").addObject();
    include.put("system", url);
    for (String code : codes.split("\\|", -1)) {
      include.withArrayProperty("concept").addObject().put("code", code);
    }
    valueSets.put(url, valueSet);
    return url;
  }
}
