package dev.kindred.fhir.validation;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeType;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import java.math.BigInteger;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * The formats of the primitive types (FHIR datatypes.html#primitive). They are written out, since
 * HL7's patterns know no calendar, and overflow the stack on long values.
 */
public final class Primitives {
  private static final int MAX_STRING_LENGTH = 1024 * 1024;
  private static final Set<String> LIMITED = Set.of("string", "markdown", "code");
  private static final String DATE = "a real date as YYYY, YYYY-MM or YYYY-MM-DD";
  private static final String MOMENT = "YYYY-MM-DDThh:mm:ss with a time zone (Z or +hh:mm)";
  private static final Pattern WHOLE = Pattern.compile("0|[-+]?[1-9]\\d{0,18}");

  private record Format(JsonNodeType json, String allowed, Predicate<String> accepts) {}

  private static final Map<String, Format> FORMATS =
      Map.ofEntries(
          Map.entry("boolean", new Format(JsonNodeType.BOOLEAN, "true or false", value -> true)),
          integer("integer", Integer.MIN_VALUE),
          integer("unsignedInt", 0),
          integer("positiveInt", 1),
          Map.entry(
              "decimal",
              new Format(
                  JsonNodeType.NUMBER,
                  "a number with at most 18 digits before the point and 17 after it",
                  matches("-?(0|[1-9]\\d{0,17})(\\.\\d{1,17})?([eE][+-]?\\d{1,9})?"))),
          text(
              "integer64",
              "a whole number of 64 bits",
              value -> isWhole(value, Long.MIN_VALUE, Long.MAX_VALUE)),
          text("string", "text", value -> true),
          text("markdown", "text", value -> true),
          text("xhtml", "an XHTML div", value -> true),
          text(
              "code",
              "a code, with no white space but single spaces inside it",
              Primitives::isCode),
          text("id", "1 to 64 of A-Z, a-z, 0-9, \"-\" and \".\"", matches("[A-Za-z0-9.-]{1,64}")),
          text("uri", "a URI, with no white space", Primitives::hasNoSpace),
          text("url", "a URL, with no white space", Primitives::hasNoSpace),
          text("canonical", "a canonical URL, with no white space", Primitives::hasNoSpace),
          text(
              "oid",
              "an OID such as urn:oid:1.2.3",
              matches("urn:oid:[0-2](?:\\.(?:0|[1-9]\\d*+))++")),
          text(
              "uuid",
              "urn:uuid: and a UUID in lower case",
              matches("urn:uuid:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")),
          text("base64Binary", "padded base64, with no white space", Primitives::isBase64),
          text(
              "date",
              DATE,
              value -> Moment.parse(value).filter(moment -> !moment.hasTime()).isPresent()),
          text("dateTime", DATE + ", or " + MOMENT, value -> Moment.parse(value).isPresent()),
          text(
              "instant",
              "a real moment as " + MOMENT,
              value -> Moment.parse(value).filter(Moment::hasTime).isPresent()),
          text(
              "time",
              "a time as hh:mm:ss",
              matches("([01]\\d|2[0-3]):[0-5]\\d:([0-5]\\d|60)(\\.\\d{1,9})?")));

  private Primitives() {}

  /** Whether the text has the format that a primitive type has in the release. */
  public static boolean isWellFormed(String type, String text, Release release) {
    return requireNonNull(FORMATS.get(type), type)
        .accepts()
        .test(EarlierFormats.levelled(type, text, release));
  }

  /** Returns whether the value is well-formed. */
  static boolean check(TypedValue value, Findings findings) {
    Format format = requireNonNull(FORMATS.get(value.type()), value.type());
    JsonNode json = value.json();
    if (json.getNodeType() != format.json()) {
      String kind = format.json().name().toLowerCase(Locale.ROOT);
      findings.error(
          IssueType.STRUCTURE,
          value,
          "found "
              + Findings.describe(json)
              + "; allowed: a JSON "
              + kind
              + " ("
              + format.allowed()
              + ")");
      return false;
    }
    String text = json.asText();
    int barred = firstBarredCharacter(text);
    if (text.isEmpty()) {
      findings.error(
          IssueType.VALUE,
          value,
          "found an empty string; allowed: " + format.allowed() + ", or leave the element out");
    } else if (text.length() > MAX_STRING_LENGTH
        && LIMITED.contains(value.type())
        && characters(text) > MAX_STRING_LENGTH) {
      findings.error(
          IssueType.TOO_LONG,
          value,
          "found " + characters(text) + " characters; allowed: at most " + MAX_STRING_LENGTH);
    } else if (barred >= 0) {
      findings.error(
          IssueType.VALUE,
          value,
          String.format(
              "found the character U+%04X; allowed: Unicode text with no control characters but tab, CR and LF",
              barred));
    } else if (!isWellFormed(value.type(), text, value.definitions().release())) {
      findings.error(
          IssueType.VALUE,
          value,
          "found "
              + (json.isTextual() ? Issue.quote(text) : text)
              + "; allowed: "
              + format.allowed());
    } else {
      return true;
    }
    return false;
  }

  private static int characters(String text) {
    return text.codePointCount(0, text.length());
  }

  /** The first character that XML cannot carry, or -1. */
  private static int firstBarredCharacter(String text) {
    for (int i = 0; i < text.length(); ) {
      int point = text.codePointAt(i);
      boolean control = point < ' ' && point != '\t' && point != '\n' && point != '\r';
      if (control || (point >= 0xD800 && point <= 0xDFFF) || point == 0xFFFE || point == 0xFFFF) {
        return point;
      }
      i += Character.charCount(point);
    }
    return -1;
  }

  private static Map.Entry<String, Format> text(
      String type, String allowed, Predicate<String> accepts) {
    return Map.entry(type, new Format(JsonNodeType.STRING, allowed, accepts));
  }

  private static Map.Entry<String, Format> integer(String type, int least) {
    String allowed = "a whole number from " + least + " to " + Integer.MAX_VALUE;
    return Map.entry(
        type,
        new Format(
            JsonNodeType.NUMBER, allowed, value -> isWhole(value, least, Integer.MAX_VALUE)));
  }

  private static Predicate<String> matches(String pattern) {
    return Pattern.compile(pattern).asMatchPredicate();
  }

  private static boolean isWhole(String text, long least, long most) {
    if (!WHOLE.matcher(text).matches()) {
      return false;
    }
    BigInteger number = new BigInteger(text);
    return number.bitLength() < Long.SIZE
        && number.longValue() >= least
        && number.longValue() <= most;
  }

  static boolean hasNoSpace(String text) {
    return text.indexOf(' ') < 0 && isOneLine(text);
  }

  private static boolean isCode(String text) {
    return isOneLine(text) && !text.startsWith(" ") && !text.endsWith(" ") && !text.contains("  ");
  }

  private static boolean isOneLine(String text) {
    return text.indexOf('\t') < 0 && text.indexOf('\n') < 0 && text.indexOf('\r') < 0;
  }

  private static boolean isBase64(String text) {
    int end = text.length() - (text.endsWith("==") ? 2 : text.endsWith("=") ? 1 : 0);
    for (int i = 0; i < end; i++) {
      char c = text.charAt(i);
      if (c > 'z' || !(Character.isLetterOrDigit(c) || c == '+' || c == '/')) {
        return false;
      }
    }
    return text.length() % 4 == 0;
  }
}
