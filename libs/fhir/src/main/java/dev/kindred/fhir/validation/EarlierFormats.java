package dev.kindred.fhir.validation;

import dev.kindred.fhir.definitions.Release;
import java.util.regex.Pattern;

/** What earlier releases allow in a primitive, beyond R5's formats. */
final class EarlierFormats {
  private static final Pattern WHITE_SPACE = Pattern.compile("\\s");
  private static final Pattern BELOW_NANOSECONDS = Pattern.compile("(?<=:\\d\\d\\.\\d{9})\\d++");
  private static final Pattern FIRST_ARC = Pattern.compile("^urn:oid:(?:0|[1-9]\\d*+)");
  private static final Pattern WITHOUT_ZONE = Pattern.compile("T[\\d:.]++\\z");
  private static final Pattern WITHOUT_MINUTES = Pattern.compile("T\\d\\d(?=[Z+-])");
  private static final Pattern WITHOUT_SECONDS = Pattern.compile("T\\d\\d:\\d\\d(?=[Z+-])");

  private EarlierFormats() {}

  /** A text that R5's format accepts exactly if the release's own format accepts the given one. */
  static String levelled(String type, String text, Release release) {
    if (release == Release.R5) {
      return text;
    }
    return switch (type) {
      case "decimal" -> "0";
      case "base64Binary" -> text.isBlank() ? text : WHITE_SPACE.matcher(text).replaceAll("");
      case "code" -> WHITE_SPACE.matcher(text).replaceAll(" ");
      case "oid" ->
          release.isOlderThan(Release.R4)
              ? FIRST_ARC.matcher(text).replaceAll("urn:oid:1.1")
              : text;
      case "dateTime" -> completed(BELOW_NANOSECONDS.matcher(text).replaceAll(""), release);
      case "instant", "time" -> BELOW_NANOSECONDS.matcher(text).replaceAll("");
      default -> text;
    };
  }

  /** The schemas before DSTU2 demand no time zone, and that of DSTU1 no minutes or seconds. */
  private static String completed(String dateTime, Release release) {
    String text = dateTime;
    if (release.isOlderThan(Release.DSTU2)) {
      text = WITHOUT_ZONE.matcher(text).replaceAll("$0Z");
    }
    if (release == Release.DSTU1) {
      text = WITHOUT_MINUTES.matcher(text).replaceAll("$0:00");
      text = WITHOUT_SECONDS.matcher(text).replaceAll("$0:00");
    }
    return text;
  }
}
