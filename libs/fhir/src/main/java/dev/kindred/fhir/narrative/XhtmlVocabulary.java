package dev.kindred.fhir.narrative;

import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** The elements and attributes that a narrative may use (FHIR narrative.html#xhtml). */
final class XhtmlVocabulary {
  private static final Set<String> ELEMENTS =
      words(
          "a abbr acronym address area b bdo big blockquote br caption cite code col colgroup dd dfn"
              + " div dl dt em h1 h2 h3 h4 h5 h6 hr i img kbd li map ol p pre q samp small span"
              + " strong sub sup table tbody td tfoot th thead tr tt ul var");
  private static final Set<String> ANYWHERE =
      words(
          "abbr accesskey align axis char charoff class colspan dir headers id lang rowspan scope"
              + " span style tabindex title valign width xml:lang xml:space");
  private static final Map<String, Set<String>> BY_ELEMENT =
      Map.of(
          "a", words("charset coords href hreflang name rel rev shape type"),
          "area", words("alt coords href nohref shape"),
          "blockquote", words("cite"),
          "img", words("alt border height ismap longdesc src usemap"),
          "map", words("name"),
          "pre", words("space"),
          "q", words("cite"),
          "table", words("border cellpadding cellspacing frame rules summary"),
          "td", words("nowrap"));
  private static final Set<String> LINKS = words("cite href longdesc src usemap");
  private static final Pattern IGNORED_BY_BROWSERS = Pattern.compile("[\\x00-\\x20\\\\]");

  private XhtmlVocabulary() {}

  private static Set<String> words(String text) {
    return Set.of(text.split(" "));
  }

  static boolean allowsElement(String element) {
    return ELEMENTS.contains(element);
  }

  static boolean allowsAttribute(String element, String attribute) {
    return ANYWHERE.contains(attribute)
        || BY_ELEMENT.getOrDefault(element, Set.of()).contains(attribute);
  }

  static boolean isLink(String attribute) {
    return LINKS.contains(attribute);
  }

  /** Inline data is often wrapped over several lines. */
  static boolean isUrl(String value) {
    return value.startsWith("data:")
        || value.chars().allMatch(c -> c > ' ' && "\"<>\\^`{}".indexOf(c) < 0);
  }

  /** Whether a browser could run the value as a script. */
  static boolean isActive(String attribute, String value) {
    boolean style = attribute.equals("style");
    if (!style && !isLink(attribute)) {
      return false;
    }
    String plain = IGNORED_BY_BROWSERS.matcher(value).replaceAll("").toLowerCase(Locale.ROOT);
    if (style) {
      return plain.contains("javascript:")
          || plain.contains("vbscript:")
          || plain.contains("expression(");
    }
    return plain.startsWith("javascript:")
        || plain.startsWith("vbscript:")
        || (plain.startsWith("data:") && !attribute.equals("src"));
  }
}
