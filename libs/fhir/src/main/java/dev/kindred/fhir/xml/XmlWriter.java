package dev.kindred.fhir.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.json.Deferred;
import dev.kindred.fhir.narrative.Xhtml;

/** Writes the JSON tree of a resource as FHIR XML (FHIR xml.html). */
public final class XmlWriter {
  private static final JsonNode MISSING = MissingNode.getInstance();

  private final Definitions definitions;
  private final Markup out;
  private final boolean indented;

  private XmlWriter(Definitions definitions, Markup out, boolean indented) {
    this.definitions = definitions;
    this.out = out;
    this.indented = indented;
  }

  /**
   * The resource as UTF-8. It must be valid in the given release: a member that the release does
   * not know is an {@link IllegalArgumentException}, never left out.
   */
  public static byte[] bytes(JsonNode resource, Definitions definitions, boolean indented) {
    return Markup.of(
        out -> {
          out.ascii("<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
          new XmlWriter(definitions, out, indented).resource(resource, 0);
          out.ascii(indented ? "\n" : "");
        });
  }

  private void resource(JsonNode resource, int depth) {
    String type = resource.path("resourceType").asText();
    open(type, depth);
    if (depth == 0) {
      out.attribute("xmlns", XmlReader.NAMESPACE);
    }
    content(type, MISSING, resource, definitions.structure(type), resource.size() - 1, depth);
  }

  /** The rest of an element whose name is written; {@code members} of the object are its own. */
  private void content(
      String name, JsonNode value, JsonNode object, Structure structure, int members, int depth) {
    // Comments are no content, and are not read from XML either.
    int left =
        members - (definitions.release().hasEarlyJson() && object.has("fhir_comments") ? 1 : 0);
    for (Element element : structure.elements()) {
      if (element.representation() == Element.Representation.ATTRIBUTE
          && object.has(element.name())) {
        out.attribute(element.name(), object.path(element.name()).asText());
        left--;
      }
    }
    if (value.isValueNode() && !value.isNull()) {
      out.attribute("value", value.asText());
    }
    if (left == 0) {
      out.ascii("/>");
      return;
    }
    out.ascii(">");
    for (Element element : structure.elements()) {
      if (element.representation() == Element.Representation.TEXT) {
        out.text(object.path(element.name()).asText());
        out.ascii("</").ascii(name).ascii(">");
        return;
      }
      if (left > 0 && element.representation() != Element.Representation.ATTRIBUTE) {
        for (Property property : structure.properties(element.name())) {
          left -= occurrences(property, object, depth + 1);
        }
      }
    }
    if (left != 0) {
      throw new IllegalArgumentException(
          "a member that is no element of " + structure.root().path());
    }
    close(name, depth);
  }

  /** Returns how many of the object's members it wrote. */
  private int occurrences(Property property, JsonNode object, int depth) {
    JsonNode value = object.path(property.name());
    JsonNode sibling = property.allowsSibling() ? object.path(property.siblingName()) : MISSING;
    int members = (value.isMissingNode() ? 0 : 1) + (sibling.isMissingNode() ? 0 : 1);
    if (value.isArray() || sibling.isArray()) {
      for (int i = 0; i < Math.max(value.size(), sibling.size()); i++) {
        element(property, value.path(i), sibling.path(i), depth);
      }
    } else if (members > 0) {
      element(property, Deferred.opened(value), sibling, depth);
    }
    return members;
  }

  private void element(Property property, JsonNode value, JsonNode sibling, int depth) {
    if (property.element().representation() == Element.Representation.XHTML) {
      div(
          definitions.release().hasEarlyJson()
              ? Xhtml.withNamespace(value.asText())
              : value.asText(),
          depth);
      return;
    }
    open(property.name(), depth);
    if (property.holdsResource()) {
      out.ascii(">");
      resource(value, depth + 1);
      close(property.name(), depth);
    } else if (property.type().isPrimitive()) {
      content(property.name(), value, sibling, property.content(), sibling.size(), depth);
    } else {
      content(property.name(), MISSING, value, property.content(), value.size(), depth);
    }
  }

  /** The div as it is spelt, without what surrounds it, such as an XML declaration. */
  private void div(String xhtml, int depth) {
    byte[] text = xhtml.getBytes(UTF_8);
    Tags tags = new Tags(text, 0);
    Tags.Kind kind = tags.next();
    int start = tags.start();
    while (kind != Tags.Kind.NONE) {
      kind = tags.next();
    }
    newLine(depth);
    out.utf8(text, start, tags.end());
  }

  private void open(String name, int depth) {
    newLine(depth);
    out.ascii("<").ascii(name);
  }

  private void close(String name, int depth) {
    newLine(depth);
    out.ascii("</").ascii(name).ascii(">");
  }

  private void newLine(int depth) {
    if (indented) {
      out.ascii("\n").ascii("  ".repeat(depth));
    }
  }
}
