package dev.kindred.fhir.narrative;

import dev.kindred.fhir.outcome.Issue;
import java.io.StringReader;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** One reading of a narrative's {@code div}: what breaks txt-1 and txt-2, and what it links to. */
public final class Xhtml {
  private static final String NAMESPACE = "http://www.w3.org/1999/xhtml";
  private static final Pattern OPENING =
      Pattern.compile(
          "\\s*+(?:<\\?xml[^>]*+>\\s*+)?<div\\b((?:[^>\"']++|\"[^\"]*+\"|'[^']*+')*+)>");
  private static final Pattern DEFAULT_NAMESPACE = Pattern.compile("\\sxmlns\\s*+=");
  private static final int MAX_DEPTH = 100;
  private static final int MAX_FAULTS = 10;

  /** The XML parser takes quadratic time over the prefixes in scope. */
  private static final int MAX_PREFIXES = 1000;

  private final Set<String> faults = new LinkedHashSet<>();
  private final Set<String> localLinks = new HashSet<>();
  private boolean hasContent;
  private int depth;

  private Xhtml() {}

  public static Xhtml read(String div) {
    Xhtml xhtml = new Xhtml();
    if (div.split("xmlns:", MAX_PREFIXES + 2).length > MAX_PREFIXES + 1) {
      xhtml.fault("more than " + MAX_PREFIXES + " namespace prefixes", "XHTML alone");
      return xhtml;
    }
    try {
      xhtml.scan(factory().createXMLStreamReader(new StringReader(div)));
    } catch (XMLStreamException | RuntimeException e) {
      // The JDK's parser throws unchecked exceptions on some broken DTDs.
      String reason =
          String.valueOf(e.getMessage()).replaceFirst("(?s)^ParseError.*?Message: ", "");
      xhtml.fault(
          "text that is not well-formed XML (" + Issue.quote(reason) + ")",
          "one XHTML div, with no entities but XML's own");
    }
    if (!xhtml.hasContent && xhtml.faults.isEmpty()) {
      xhtml.faults.add("txt-2: found no content; allowed: some text or an image");
    }
    return xhtml;
  }

  /** The div, with XHTML's namespace if it names none, as in the JSON of DSTU2 and before. */
  public static String withNamespace(String div) {
    Matcher tag = OPENING.matcher(div);
    return tag.lookingAt() && !DEFAULT_NAMESPACE.matcher(tag.group(1)).find()
        ? div.substring(0, tag.start(1))
            + " xmlns=\""
            + NAMESPACE
            + "\""
            + div.substring(tag.start(1))
        : div;
  }

  /** Each led by the key of the invariant. */
  public List<String> faults() {
    return List.copyOf(faults);
  }

  /** The targets of links and images that start with {@code #}. */
  public Set<String> localLinks() {
    return localLinks;
  }

  // A factory is not thread-safe.
  private static XMLInputFactory factory() {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    factory.setProperty("http://java.sun.com/xml/stream/properties/report-cdata-event", true);
    return factory;
  }

  private void scan(XMLStreamReader xml) throws XMLStreamException {
    // XML 1.1 has characters and names that no FHIR XML document could hold.
    boolean goOn = !"1.1".equals(xml.getVersion());
    if (!goOn) {
      fault("XML 1.1", "XML 1.0");
    }
    while (goOn && xml.hasNext() && faults.size() < MAX_FAULTS) {
      switch (xml.next()) {
        case XMLStreamConstants.START_ELEMENT -> goOn = enter(xml);
        case XMLStreamConstants.END_ELEMENT -> depth--;
        case XMLStreamConstants.CHARACTERS -> hasContent |= !xml.isWhiteSpace();
        case XMLStreamConstants.CDATA -> {
          hasContent |= !xml.getText().isBlank();
          refuseHiddenMarkup(xml.getText().contains(">"), "a CDATA section");
        }
        case XMLStreamConstants.COMMENT ->
            refuseHiddenMarkup(
                xml.getText().startsWith(">") || xml.getText().startsWith("->"), "a comment");
        case XMLStreamConstants.PROCESSING_INSTRUCTION ->
            fault("a processing instruction", "elements and text");
        case XMLStreamConstants.DTD -> {
          fault("a DOCTYPE", "one XHTML div, with no DTD");
          goOn = false;
        }
        default -> {}
      }
    }
  }

  /** An HTML parser ends these early, and reads the rest as markup that was never checked. */
  private void refuseHiddenMarkup(boolean endsEarly, String what) {
    if (endsEarly) {
      fault(what + " that a browser would end at its \">\"", "text with &gt; in its place");
    }
  }

  private boolean enter(XMLStreamReader xml) {
    String element = xml.getLocalName();
    if (!NAMESPACE.equals(xml.getNamespaceURI())) {
      fault(
          "element " + Issue.quote(element) + " outside the XHTML namespace",
          "xmlns=\"" + NAMESPACE + "\"");
      return false;
    }
    if (++depth > MAX_DEPTH) {
      fault("elements nested deeper than " + MAX_DEPTH + " levels", "at most " + MAX_DEPTH);
      return false;
    }
    if (depth == 1 && !element.equals("div")) {
      fault("root element " + Issue.quote(element), "div");
    } else if (!XhtmlVocabulary.allowsElement(element)) {
      fault("element " + Issue.quote(element), "basic HTML formatting, tables, links and images");
    } else {
      hasContent |= element.equals("img");
      for (int i = 0; i < xml.getAttributeCount() && faults.size() < MAX_FAULTS; i++) {
        String prefix = xml.getAttributePrefix(i);
        String name = xml.getAttributeLocalName(i);
        attribute(
            element,
            prefix == null || prefix.isEmpty() ? name : prefix + ":" + name,
            xml.getAttributeValue(i));
      }
    }
    return true;
  }

  private void attribute(String element, String name, String value) {
    if (!XhtmlVocabulary.allowsAttribute(element, name)) {
      fault(
          "attribute " + Issue.quote(name) + " on " + element,
          "basic HTML attributes, no event handlers");
    } else if (XhtmlVocabulary.isActive(name, value)) {
      fault(name + "=" + Issue.quote(value) + " on " + element, "a value that runs no script");
    } else if (XhtmlVocabulary.isLink(name) && !XhtmlVocabulary.isUrl(value)) {
      fault(
          name + "=" + Issue.quote(value) + " on " + element,
          "a URL, with spaces and the like escaped");
    } else if (XhtmlVocabulary.isLink(name) && value.startsWith("#")) {
      localLinks.add(value);
    }
  }

  private void fault(String found, String allowed) {
    faults.add("txt-1: found " + found + "; allowed: " + allowed);
  }
}
