package dev.kindred.definitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * Reads as much of the XML of type definitions and terminology as base validation needs. Those
 * parts are alike in all releases, so no release's model is loaded.
 */
final class ConformanceXml {
  private static final Set<String> WANTED = names("StructureDefinition ValueSet CodeSystem");
  private static final Set<String> SKIPPED =
      names(
          "text contact mapping differential definition comment comments requirements xpath example designation expansion slicing");
  private static final Set<String> REPEATING =
      names(
          "element type profile targetProfile constraint representation extension include exclude import valueSet concept filter property");

  /** Where the same name stands for a single value. */
  private static final Set<String> SINGLE =
      names(
          "StructureDefinition.type CodeSystem.valueSet binding.valueSet filter.property property.type");

  private static final Set<String> BOOLEANS = names("abstract isSummary isModifier caseSensitive");
  private static final XMLInputFactory FACTORY = XMLInputFactory.newDefaultFactory();

  private ConformanceXml() {}

  private static Set<String> names(String names) {
    return Set.of(names.split(" "));
  }

  /** The resources in a Bundle, or the one that the file is. */
  static List<ObjectNode> read(InputStream file) throws IOException {
    List<ObjectNode> resources = new ArrayList<>();
    try (file) {
      XMLStreamReader xml = FACTORY.createXMLStreamReader(file);
      while (xml.hasNext()) {
        if (xml.next() == XMLStreamConstants.START_ELEMENT && WANTED.contains(xml.getLocalName())) {
          resources.add(children(xml, object().put("resourceType", xml.getLocalName())));
        }
      }
    } catch (XMLStreamException e) {
      throw new IOException(e);
    }
    return resources;
  }

  private static ObjectNode children(XMLStreamReader xml, ObjectNode owner)
      throws XMLStreamException {
    String ownerName = xml.getLocalName();
    while (xml.nextTag() == XMLStreamConstants.START_ELEMENT) {
      String name = xml.getLocalName();
      if (SKIPPED.contains(name)) {
        skip(xml);
      } else if (REPEATING.contains(name) && !SINGLE.contains(ownerName + "." + name)) {
        owner.withArrayProperty(name).add(value(xml));
      } else {
        owner.set(name, value(xml));
      }
    }
    return owner;
  }

  private static JsonNode value(XMLStreamReader xml) throws XMLStreamException {
    String name = xml.getLocalName();
    String text = xml.getAttributeValue(null, "value");
    if (text == null) {
      ObjectNode object = object();
      for (int i = 0; i < xml.getAttributeCount(); i++) {
        object.put(xml.getAttributeLocalName(i), xml.getAttributeValue(i));
      }
      return children(xml, object);
    }
    skip(xml);
    if (BOOLEANS.contains(name)) {
      return BooleanNode.valueOf(text.equals("true"));
    }
    return name.equals("min") ? IntNode.valueOf(Integer.parseInt(text)) : TextNode.valueOf(text);
  }

  private static void skip(XMLStreamReader xml) throws XMLStreamException {
    for (int depth = 1; depth > 0; ) {
      int next = xml.next();
      if (next == XMLStreamConstants.START_ELEMENT) {
        depth++;
      } else if (next == XMLStreamConstants.END_ELEMENT) {
        depth--;
      }
    }
  }

  private static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }
}
