package dev.kindred.fhir.terminology;

import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Pattern;

/** The code systems that are defined by a syntax, not by a list. */
enum SyntaxCodeSystems {
  LANGUAGE(
      "urn:ietf:bcp:47",
      "a BCP 47 language tag such as en or de-AT",
      "(?i)([a-z]{2,3}(-[a-z]{3}){0,3}(-[a-z]{4})?(-([a-z]{2}|\\d{3}))?"
          + "(-([a-z\\d]{5,8}|\\d[a-z\\d]{3}))*(-[a-wyz\\d](-[a-z\\d]{2,8})+)*(-x(-[a-z\\d]{1,8})+)?"
          + "|[xi](-[a-z\\d]{1,8})+)"),
  MEDIA_TYPE(
      "urn:ietf:bcp:13",
      "a MIME type such as text/plain or image/png",
      "[\\w!#$&^.+-]++/[\\w!#$&^.+-]++( ?; ?[\\w!#$&^.+*-]++=(\"[^\"]*+\"|[^\\s;\"]++))*+"),
  CURRENCY("urn:iso:std:iso:4217", "an ISO 4217 currency such as EUR", "[A-Z]{3}"),
  COUNTRY("urn:iso:std:iso:3166", "an ISO 3166 country such as NL", "[A-Z]{2,3}|\\d{3}"),
  COLOR("http://hl7.org/fhir/color-rgb", "a color such as #00FF00", "#\\p{XDigit}{6}");

  /** Bounds the depth to which the patterns recurse. */
  static final int MAX_CODE_LENGTH = 255;

  private final String system;
  private final String description;
  private final Pattern syntax;

  SyntaxCodeSystems(String system, String description, String syntax) {
    this.system = system;
    this.description = description;
    this.syntax = Pattern.compile(syntax);
  }

  static Optional<SyntaxCodeSystems> of(String system) {
    // DSTU2 alone allows this as the system of a language.
    if (system.equals("http://hl7.org/fhir/ValueSet/languages")) {
      return Optional.of(LANGUAGE);
    }
    return Arrays.stream(values()).filter(grammar -> grammar.system.equals(system)).findFirst();
  }

  String description() {
    return description;
  }

  boolean ignoresCase() {
    return this == LANGUAGE || this == MEDIA_TYPE;
  }

  boolean accepts(String code) {
    return code.length() <= MAX_CODE_LENGTH && syntax.matcher(code).matches();
  }
}
