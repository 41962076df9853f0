package dev.kindred.fhir.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.Deferred;

/** Writes the JSON form of a DSTU1 bundle as the Atom feed that it stands for (RFC 4287). */
public final class AtomWriter {
  public static final String MEDIA_TYPE = "application/atom+xml";

  private static final String DECLARATION = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>";

  private final Markup out;
  private final boolean indented;

  private AtomWriter(Markup out, boolean indented) {
    this.out = out;
    this.indented = indented;
  }

  public static byte[] bytes(JsonNode feed, Definitions definitions, boolean indented) {
    return Markup.of(out -> new AtomWriter(out, indented).feed(feed, definitions));
  }

  private void feed(JsonNode feed, Definitions definitions) {
    out.ascii(DECLARATION);
    line("<feed xmlns=\"http://www.w3.org/2005/Atom\">");
    head(feed);
    if (feed.has("totalResults")) {
      line("<os:totalResults xmlns:os=\"http://a9.com/-/spec/opensearch/1.1/\">");
      text(feed.path("totalResults"));
      out.ascii("</os:totalResults>");
    }
    line("<author>");
    element("name", feed.path("author").path(0));
    line("</author>");
    for (JsonNode entry : feed.path("entry")) {
      line("<entry>");
      head(entry);
      line("<content type=\"text/xml\">");
      byte[] resource =
          XmlWriter.bytes(Deferred.opened(entry.path("content")), definitions, indented);
      out.utf8(resource, DECLARATION.length(), resource.length);
      out.ascii("</content>");
      line("</entry>");
    }
    line("</feed>");
  }

  private void head(JsonNode owner) {
    element("title", owner);
    element("id", owner);
    for (JsonNode link : owner.path("link")) {
      line("<link");
      out.attribute("rel", link.path("rel").asText());
      out.attribute("href", link.path("href").asText());
      out.ascii("/>");
    }
    element("updated", owner);
  }

  private void element(String name, JsonNode owner) {
    line("<" + name + ">");
    text(owner.path(name));
    out.ascii("</" + name + ">");
  }

  private void text(JsonNode value) {
    byte[] escaped =
        value
            .asText()
            .replace("&", "&amp;")
            .replace("<", "&lt;")
            .replace(">", "&gt;")
            .getBytes(UTF_8);
    out.utf8(escaped, 0, escaped.length);
  }

  private void line(String markup) {
    out.ascii(indented ? "\n" : "").ascii(markup);
  }
}
