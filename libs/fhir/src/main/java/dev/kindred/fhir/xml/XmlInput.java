package dev.kindred.fhir.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.text.TextEncoding;
import java.io.ByteArrayInputStream;
import java.io.InputStreamReader;
import java.util.List;
import java.util.Objects;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** The events of a client's XML, with their source text, and within the limits. */
final class XmlInput {
  /** Resources and narratives each nest no deeper than the JSON reader's limit. */
  private static final int MAX_DEPTH = 3 * JsonReader.MAX_NESTING;

  /** The parser takes quadratic time over one tag's attributes, and over the prefixes in scope. */
  private static final int MAX_NAMES = 1100;

  private static final String JAXP = "http://www.oracle.com/xml/jaxp/properties/";

  private final byte[] text;
  private final Tags tags;
  private final XMLStreamReader events;
  private boolean inEmptyTag;
  private int depth;
  private int prefixes;
  private int values;
  private int endOfLastSource;
  private boolean endsLinesWithReturn;

  XmlInput(byte[] utf8) {
    text = utf8;
    int offset = TextEncoding.markLength(utf8);
    screen(new Tags(utf8, offset));
    tags = new Tags(utf8, offset);
    try {
      // Given characters, the parser ignores the declared encoding, which the text no longer has.
      events =
          factory()
              .createXMLStreamReader(
                  new InputStreamReader(
                      new ByteArrayInputStream(utf8, offset, utf8.length - offset), UTF_8));
    } catch (XMLStreamException e) {
      throw malformed(e);
    }
    if ("1.1".equals(events.getVersion())) {
      throw malformed(new TextPosition(1, 1), "found XML 1.1; allowed: XML 1.0");
    }
  }

  /** Refuses what the parser should never get to see. */
  private static void screen(Tags tags) {
    for (Tags.Kind kind = tags.next(); kind != Tags.Kind.NONE; kind = tags.next()) {
      if (kind == Tags.Kind.DOCTYPE) {
        throw malformed(
            tags.position(),
            "found a DOCTYPE or another \"<!\" declaration; allowed: XML with no DTD and no entities of its own");
      }
      if (tags.attributes() > MAX_NAMES) {
        throw pastLimit(tags.position(), "an element has more than " + MAX_NAMES + " attributes");
      }
    }
  }

  // A factory is not thread-safe.
  private static XMLInputFactory factory() {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    // These differ between JDKs, and count even "&amp;". With no DTD, nothing can expand.
    for (String limit :
        List.of("totalEntitySizeLimit", "maxGeneralEntitySizeLimit", "maxElementDepth")) {
      factory.setProperty(JAXP + limit, "0");
    }
    return factory;
  }

  /** The parser, to ask about the current event. Only {@link #next} may move it. */
  XMLStreamReader event() {
    return events;
  }

  int next() {
    int event;
    try {
      event = events.next();
    } catch (XMLStreamException e) {
      throw malformed(e);
    }
    if (event == XMLStreamConstants.START_ELEMENT) {
      inEmptyTag = tags.next() == Tags.Kind.EMPTY;
      prefixes += events.getNamespaceCount();
      if (++depth > MAX_DEPTH) {
        throw tooDeep();
      }
      if (prefixes > MAX_NAMES) {
        throw pastLimit(position(), "more than " + MAX_NAMES + " namespaces are in scope");
      }
    } else if (event == XMLStreamConstants.END_ELEMENT) {
      if (!inEmptyTag) {
        tags.next();
      }
      inEmptyTag = false;
      prefixes -= events.getNamespaceCount();
      depth--;
    } else if (event == XMLStreamConstants.PROCESSING_INSTRUCTION) {
      count(1);
    }
    return event;
  }

  /** Moves from an element's start to its end. */
  void skip() {
    for (int own = depth; depth >= own; ) {
      if (next() == XMLStreamConstants.START_ELEMENT) {
        count(1 + tags.attributes());
      }
    }
  }

  /** Counts what would be values in JSON, and what else the parser keeps in memory. */
  void count(int more) {
    values += more;
    if (values > JsonReader.MAX_VALUES) {
      throw Refusal.of(
          413,
          IssueType.TOO_COSTLY,
          "The body holds more than the limit of " + JsonReader.MAX_VALUES + " values");
    }
  }

  /** Takes the level that an object or an array would have in JSON. */
  void requireLevel(int level) {
    if (level > JsonReader.MAX_NESTING) {
      throw tooDeep();
    }
  }

  String namespace() {
    return Objects.requireNonNullElse(events.getNamespaceURI(), "");
  }

  /** The last tag that was read. */
  Tags tag() {
    return tags;
  }

  TextPosition position() {
    return tags.position();
  }

  /**
   * The text from an offset to the end of the last tag. Its carriage returns stay, unless the rest
   * of the document shows that they are only how the file was saved.
   */
  String sourceFrom(int start) {
    for (int i = endOfLastSource; i < start; i++) {
      endsLinesWithReturn |= text[i] == '\r';
    }
    endOfLastSource = tags.end();
    String source = new String(text, start, tags.end() - start, UTF_8);
    return endsLinesWithReturn ? source.replace("\r\n", "\n").replace('\r', '\n') : source;
  }

  private Refusal tooDeep() {
    return pastLimit(
        position(),
        "nesting is deeper than " + JsonReader.MAX_NESTING + " levels, counted as in JSON");
  }

  private static Refusal pastLimit(TextPosition position, String reason) {
    return Refusal.of(
        400, IssueType.TOO_COSTLY, "The XML passes a limit at " + position + ": " + reason);
  }

  private static Refusal malformed(XMLStreamException fault) {
    String reason =
        String.valueOf(fault.getMessage())
            .replaceFirst("(?s)^ParseError.*?Message: ", "")
            .replaceAll("\\p{Cntrl}", "?")
            // The parser has no words for its namespace errors, only keys.
            .replaceFirst(
                "^http://\\S*#\\w*PrefixUnbound\\?(.*&)*",
                "no namespace is declared for the prefix in ")
            .replaceFirst(
                "^http://\\S*#AttributeN\\w*Unique\\?[^&]*&([^&]*).*",
                "the attribute $1 is given twice")
            .replaceFirst(
                ".*\\[xX]\\[mM]\\[lL].*",
                "nothing may come before the XML declaration, not even white space");
    Location at = fault.getLocation();
    return malformed(
        at == null || at.getLineNumber() < 1
            ? new TextPosition(1, 1)
            : new TextPosition(at.getLineNumber(), at.getColumnNumber()),
        reason.length() > 300
            ? reason.substring(0, reason.offsetByCodePoints(0, 150)) + "…"
            : reason);
  }

  private static Refusal malformed(TextPosition position, String reason) {
    return Refusal.of(400, IssueType.STRUCTURE, "Malformed XML at " + position + ": " + reason);
  }
}
