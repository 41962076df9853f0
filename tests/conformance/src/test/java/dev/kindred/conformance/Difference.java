package dev.kindred.conformance;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * An error that only one of the two validators gives. docs/develop/conformance.md has the reasons.
 */
enum Difference {
  TARGET_TYPE(Side.KINDRED, "a reference to \\w+; allowed: "),
  REFERENCE_FORM(Side.KINDRED, "allowed: a resource type and id such as"),
  UNEVEN_ARRAYS(Side.KINDRED, "allowed: equal lengths"),
  EMPTY_ELEMENT(Side.KINDRED, "ele-1: found only an id|found an empty string"),
  FIXED_WITHOUT_VALUE(Side.KINDRED, "found no value; allowed: only "),
  CODE_SYNTAX(Side.KINDRED, "allowed: a (BCP 47 language tag|MIME type)"),

  UNBOUND_CODE(Side.HL7, "Unknown code '|Error processing unit"),
  UNLOADED_SYSTEM(
      Side.HL7,
      "CodeSystem (is unknown|could not be found)|None of the codings.*'Dutch country codes'.*4\\.16\\.34#"),
  ROLE_HIERARCHY(
      Side.HL7, "None of the codings.*(parent|sibling)-relationship-codes.*#(MTH|FTH|TWINSIS)\\)"),
  PREFERRED_LANGUAGE(
      Side.HL7, "(not in valueset|for ValueSet): http://hl7.org/fhir/ValueSet/languages"),
  ABSENT_CODE(Side.HL7, "No code provided, and a code is required from the value set$"),
  SYSTEM_FORM(Side.HL7, "system must be an absolute reference|(OID|UUID)s must be valid"),
  RANGE_UNITS(Side.HL7, "Constraint failed: rng-2");

  /** The validator that refuses the record. */
  enum Side {
    KINDRED,
    HL7
  }

  private final Side side;
  private final Pattern message;

  Difference(Side side, String message) {
    this.side = side;
    this.message = Pattern.compile(message);
  }

  static Optional<Difference> of(Side side, String error, Case judged) {
    return Arrays.stream(values())
        .filter(one -> one.side == side && one.message.matcher(error).find() && one.fits(judged))
        .findFirst();
  }

  /** These messages also stand for faults that Kindred must find. */
  private boolean fits(Case judged) {
    return switch (this) {
      case RANGE_UNITS ->
          judged.edits().matches(".*/(low|high)/(_?(unit|code|system)|_value|value( ;|$)).*");
      case UNBOUND_CODE -> List.of("/coding", "/code").stream().anyMatch(judged.edits()::contains);
      default -> true;
    };
  }

  /** Its name in the docs. */
  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
