package dev.kindred.fhir.xml;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.text.TextEncoding;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.xml.XMLConstants;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** Reads FHIR XML strictly, into the tree that the same resource has in JSON (FHIR xml.html). */
public final class XmlReader {
  static final String NAMESPACE = "http://hl7.org/fhir";
  private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z]\\w{0,63}");

  private final Definitions definitions;
  private final XmlInput input;
  private final XMLStreamReader event;
  private final XmlFaults faults = new XmlFaults();

  private XmlReader(Definitions definitions, XmlInput input) {
    this.definitions = definitions;
    this.input = input;
    event = input.event();
  }

  /**
   * Reads a client's UTF-8 text as a resource of the given release. Text that is no XML, is no
   * resource or passes a limit is a {@link Refusal}. The tree has yet to be validated.
   */
  public static ParsedResource read(byte[] utf8, Definitions definitions) {
    if (utf8.length == 0) {
      throw Refusal.of(400, IssueType.STRUCTURE, "The body is empty; expected XML");
    }
    return new XmlReader(definitions, new XmlInput(TextEncoding.requireUtf8(utf8))).document();
  }

  private ParsedResource document() {
    ObjectNode tree = null;
    for (int next = input.next(); next != XMLStreamConstants.END_DOCUMENT; next = input.next()) {
      if (next == XMLStreamConstants.START_ELEMENT) {
        String name = event.getLocalName();
        input.count(1);
        tree =
            resource(
                XmlLocation.root(
                    PLAIN_NAME.matcher(name).matches() ? name : "Resource", input.position()),
                1);
      }
    }
    if (tree == null) {
      throw new Refusal(400, faults.issues());
    }
    return new ParsedResource(tree, faults.issues());
  }

  private @Nullable ObjectNode resource(XmlLocation place, int level) {
    String type = event.getLocalName();
    if (!isIn(NAMESPACE, place)) {
      return null;
    }
    if (!definitions.isResourceType(type)) {
      faults.add(
          IssueType.STRUCTURE,
          place,
          "found the element %s; %sallowed: the name of a resource type"
              .formatted(Issue.quote(type), hint(type, definitions.resourceTypes())));
      input.skip();
      return null;
    }
    ObjectNode resource = newObject().put("resourceType", type);
    input.count(1);
    Structure structure = definitions.structure(type);
    attributes(resource, structure, place, false);
    Property content = structure.property("content");
    if (content != null && content.element().representation() == Element.Representation.TEXT) {
      input.count(1);
      resource.put(content.name(), text(place));
    } else {
      children(resource, structure, place, level);
    }
    return resource;
  }

  private String text(XmlLocation place) {
    StringBuilder text = new StringBuilder();
    for (int next = input.next(); next != XMLStreamConstants.END_ELEMENT; next = input.next()) {
      if (next == XMLStreamConstants.START_ELEMENT) {
        faults.add(place, "the element " + Issue.quote(event.getLocalName()), "base64 as text");
        input.skip();
      } else if (event.isCharacters()) {
        text.append(event.getText());
      }
    }
    return text.toString();
  }

  /** Skips an element of any other namespace. */
  private boolean isIn(String namespace, XmlLocation place) {
    String found = input.namespace();
    if (!found.equals(namespace)) {
      faults.add(
          place,
          found.isEmpty() ? "no namespace" : "the namespace " + Issue.quote(found),
          "xmlns=\"" + namespace + "\"");
      input.skip();
    }
    return found.equals(namespace);
  }

  /** Returns the {@code value} attribute of a primitive, and puts the others into the object. */
  private @Nullable String attributes(
      ObjectNode object, @Nullable Structure structure, XmlLocation place, boolean primitive) {
    String value = null;
    for (int i = 0; i < event.getAttributeCount(); i++) {
      String name = event.getAttributeLocalName(i);
      String namespace = Objects.requireNonNullElse(event.getAttributeNamespace(i), "");
      Property property =
          structure == null || !namespace.isEmpty() ? null : structure.property(name);
      if (primitive && namespace.isEmpty() && name.equals("value")) {
        value = event.getAttributeValue(i);
      } else if (property != null && isAttribute(property.element())) {
        input.count(1);
        object.set(
            name,
            value(
                property, event.getAttributeValue(i), place.child(property, -1, place.position())));
      } else if (!namespace.equals(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI)
          || !name.equals("schemaLocation")) {
        faults.add(
            place,
            "the attribute "
                + Issue.quote(
                    namespace.isEmpty() ? name : event.getAttributePrefix(i) + ":" + name),
            property != null ? name + " as a child element" : attributeNames(structure, primitive));
      }
    }
    return value;
  }

  private JsonNode value(Property property, String text, XmlLocation place) {
    String type = property.type().code();
    JsonNode value = Values.parse(type, text);
    if (value == null) {
      faults.add(
          IssueType.VALUE,
          place,
          "found " + Issue.quote(text) + "; allowed: " + Values.allowed(type));
    }
    return value == null ? NullNode.instance : value;
  }

  private void children(ObjectNode object, Structure structure, XmlLocation place, int level) {
    Children children = new Children(object, structure, input, faults);
    while (nextChild(place)) {
      String name = event.getLocalName();
      Property property = structure.property(name);
      if (property == null || isAttribute(property.element())) {
        unknown(object, structure, place);
        continue;
      }
      XmlLocation own = place.child(property, children.nextIndex(property), input.position());
      if (!property.element().repeats() && children.has(property)) {
        faults.add(own, "a second " + name, "one");
        input.skip();
      } else if (isIn(isXhtml(property) ? Div.NAMESPACE : NAMESPACE, own)) {
        children.checkOrder(property, own);
        child(children, property, own, level);
      } else {
        children.add(property, NullNode.instance, null);
      }
    }
  }

  /** A value with a fault becomes a null, so that the validator does not also find it missing. */
  private void child(Children siblings, Property property, XmlLocation place, int outerLevel) {
    boolean repeats = property.element().repeats();
    boolean primitive = property.type().isPrimitive();
    int level = outerLevel + (repeats ? 2 : 1);
    input.requireLevel(primitive ? level - 1 : level);
    if (isXhtml(property)) {
      siblings.add(property, TextNode.valueOf(Div.read(input)), null);
      return;
    }
    if (property.holdsResource()) {
      siblings.add(property, wrapped(place, level), null);
      return;
    }
    int before = faults.count();
    ObjectNode object = newObject();
    String text = attributes(object, property.content(), place, primitive);
    JsonNode value = text == null ? null : value(property, text, place);
    children(object, property.content(), place, level);
    if (value == null && object.isEmpty()) {
      if (faults.count() == before) {
        faults.add(
            place,
            "an empty element (ele-1)",
            (primitive ? "a value attribute or an extension" : "child elements")
                + ", or leave the element out");
      }
      siblings.add(property, NullNode.instance, null);
    } else if (!primitive) {
      siblings.add(property, object, null);
    } else if (object.isEmpty()) {
      siblings.add(property, value, null);
    } else {
      input.requireLevel(level);
      siblings.add(property, value, object);
    }
  }

  /** The one resource in an element such as {@code contained}. */
  private JsonNode wrapped(XmlLocation place, int level) {
    attributes(newObject(), null, place, false);
    ObjectNode resource = null;
    boolean found = false;
    while (nextChild(place)) {
      if (found) {
        faults.add(
            place.at(input.position()),
            "a second resource",
            "one in each " + place.name() + " element");
        input.skip();
      } else {
        found = true;
        resource = resource(place.at(input.position()), level);
      }
    }
    if (!found) {
      faults.add(place, "an empty element", "one resource");
    }
    return resource == null ? NullNode.instance : resource;
  }

  /** Moves to the start of the next child, or to the end of the element. */
  private boolean nextChild(XmlLocation place) {
    boolean reported = false;
    while (true) {
      int next = input.next();
      if (next == XMLStreamConstants.START_ELEMENT || next == XMLStreamConstants.END_ELEMENT) {
        return next == XMLStreamConstants.START_ELEMENT;
      }
      if (event.isCharacters() && !event.isWhiteSpace() && !reported) {
        reported = true;
        faults.add(
            place,
            "the text " + Issue.quote(event.getText().strip()),
            "no text in an element: a value stands in an attribute, as in value=\"…\"");
      }
    }
  }

  private void unknown(ObjectNode object, Structure structure, XmlLocation owner) {
    String name = event.getLocalName();
    boolean plain = PLAIN_NAME.matcher(name).matches() && !name.equals("resourceType");
    XmlLocation place = plain ? owner.member(name, input.position()) : owner.at(input.position());
    if (structure.property(name) != null) {
      faults.add(place, "the element " + name, name + " as an attribute");
    } else {
      String known =
          structure.elements().stream()
              .filter(element -> element.max() > 0 && !isAttribute(element))
              .map(element -> element.isChoice() ? element.name() + "[x]" : element.name())
              .collect(Collectors.joining(", "));
      faults.add(
          IssueType.STRUCTURE,
          place,
          "found the unknown element %s; %sallowed: %s"
              .formatted(Issue.quote(name), hint(name, structure.propertyNames()), known));
    }
    if (plain) {
      // The validator then does not also report as missing what the name was meant to be.
      object.putIfAbsent(name, NullNode.instance);
    }
    input.skip();
  }

  private static String attributeNames(@Nullable Structure structure, boolean primitive) {
    StringJoiner names = new StringJoiner(", ").setEmptyValue("none");
    if (primitive) {
      names.add("value");
    }
    if (structure != null) {
      structure.elements().stream()
          .filter(XmlReader::isAttribute)
          .forEach(element -> names.add(element.name()));
    }
    return names.toString();
  }

  private static String hint(String found, Collection<String> known) {
    return Nearest.to(found, known).map(name -> "did you mean \"" + name + "\"? ").orElse("");
  }

  private static boolean isAttribute(Element element) {
    return element.representation() == Element.Representation.ATTRIBUTE;
  }

  private static boolean isXhtml(Property property) {
    return property.element().representation() == Element.Representation.XHTML;
  }

  private static ObjectNode newObject() {
    return new ObjectNode(JsonNodeFactory.instance, new LinkedHashMap<>(4));
  }
}
