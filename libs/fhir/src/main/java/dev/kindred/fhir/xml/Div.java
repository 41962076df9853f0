package dev.kindred.fhir.xml;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** Reads a narrative's {@code div} element into the string that it is in JSON. */
final class Div {
  static final String NAMESPACE = "http://www.w3.org/1999/xhtml";

  private final XmlInput input;
  private final XMLStreamReader event;
  private final StringBuilder rewritten = new StringBuilder();
  private final Deque<String> namespaces = new ArrayDeque<>();
  private final Map<String, Integer> declared = new HashMap<>(Map.of("xml", 1));
  private boolean standsAlone = true;

  private Div(XmlInput input) {
    this.input = input;
    event = input.event();
  }

  /**
   * The element's own source text. One that leans on a namespace declaration outside itself is
   * written anew, without prefixes, as a browser needs it.
   */
  static String read(XmlInput input) {
    int start = input.tag().start();
    Div div = new Div(input);
    div.enter();
    while (!div.namespaces.isEmpty()) {
      div.step();
    }
    String source = input.sourceFrom(start);
    return div.standsAlone ? source : div.rewritten.toString();
  }

  private void step() {
    switch (input.next()) {
      case XMLStreamConstants.START_ELEMENT -> {
        input.count(1 + input.tag().attributes());
        enter();
      }
      case XMLStreamConstants.END_ELEMENT -> leave();
      case XMLStreamConstants.COMMENT ->
          rewritten.append("<!--").append(event.getText()).append("-->");
      case XMLStreamConstants.PROCESSING_INSTRUCTION -> {}
      default -> escape(event.getText(), false);
    }
  }

  private void enter() {
    countDeclarations(1);
    use(event.getPrefix());
    rewritten.append('<').append(event.getLocalName());
    if (!input.namespace().equals(namespaces.peek())) {
      attribute("xmlns", input.namespace());
    }
    namespaces.push(input.namespace());
    Set<String> prefixes = new HashSet<>(Set.of("xml"));
    for (int i = 0; i < event.getAttributeCount(); i++) {
      String prefix = Objects.requireNonNullElse(event.getAttributePrefix(i), "");
      if (!prefix.isEmpty() && prefixes.add(prefix)) {
        use(prefix);
        attribute("xmlns:" + prefix, event.getAttributeNamespace(i));
      }
      attribute(
          (prefix.isEmpty() ? "" : prefix + ":") + event.getAttributeLocalName(i),
          event.getAttributeValue(i));
    }
    rewritten.append(input.tag().kind() == Tags.Kind.EMPTY ? "/>" : ">");
  }

  private void leave() {
    countDeclarations(-1);
    namespaces.pop();
    if (input.tag().kind() == Tags.Kind.END) {
      rewritten.append("</").append(event.getLocalName()).append('>');
    }
  }

  private void countDeclarations(int change) {
    for (int i = 0; i < event.getNamespaceCount(); i++) {
      declared.merge(
          Objects.requireNonNullElse(event.getNamespacePrefix(i), ""), change, Integer::sum);
    }
  }

  private void use(@Nullable String prefix) {
    standsAlone &= declared.getOrDefault(Objects.requireNonNullElse(prefix, ""), 0) > 0;
  }

  private void attribute(String name, String value) {
    rewritten.append(' ').append(name).append("=\"");
    escape(value, true);
    rewritten.append('"');
  }

  private void escape(String text, boolean inAttribute) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      String reference =
          inAttribute || (c != '\n' && c != '\t' && c != '"') ? Markup.reference(c) : null;
      if (reference == null) {
        rewritten.append(c);
      } else {
        rewritten.append(reference);
      }
    }
  }
}
