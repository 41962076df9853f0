package dev.kindred.api.search;

import dev.kindred.api.search.Match.Compares;
import dev.kindred.api.search.Match.Relation;
import dev.kindred.fhir.definitions.Release;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;

/** The comparison that leads a date or a number (FHIR search.html#prefix). */
enum Prefix {
  EQ,
  NE,
  GT,
  LT,
  GE,
  LE,
  SA,
  EB,
  AP;

  static final String LOW = "l";
  static final String HIGH = "h";
  static final String ALL = "eq, ne, gt, lt, ge, le, sa, eb or ap";

  private static final List<Led> SIGNS =
      List.of(
          new Led(GE, ">="),
          new Led(LE, "<="),
          new Led(GT, ">"),
          new Led(LT, "<"),
          new Led(NE, "!="),
          new Led(AP, "~"));

  /** A prefix and what follows it. */
  record Led(Prefix prefix, String rest) {}

  static Led read(String text) {
    for (Prefix prefix : values()) {
      if (text.startsWith(prefix.name().toLowerCase(Locale.ROOT))) {
        return new Led(prefix, text.substring(2));
      }
    }
    return new Led(EQ, text);
  }

  /** As {@link #read(String)}, with the signs that stood for prefixes before DSTU2. */
  static Led read(QueryValue value) {
    String text = value.text();
    if (value.release().isOlderThan(Release.DSTU2)) {
      for (Led sign : SIGNS) {
        if (text.startsWith(sign.rest())) {
          return new Led(sign.prefix(), text.substring(sign.rest().length()));
        }
      }
    }
    return read(text);
  }

  /** Compares a stored range with the one asked for; both include their start but not their end. */
  Match ofRange(BigDecimal start, BigDecimal end) {
    return ofRange(LOW, HIGH, start, end);
  }

  /** The same, for a stored range in these two fields. */
  Match ofRange(String low, String high, BigDecimal start, BigDecimal end) {
    Match within =
        Match.all(
            new Compares(low, Relation.AT_LEAST, start), new Compares(high, Relation.AT_MOST, end));
    Match above = new Compares(high, Relation.GREATER, end);
    Match below = new Compares(low, Relation.LESS, start);
    return switch (this) {
      case EQ -> within;
      case NE -> Match.any(above, below);
      case GT -> above;
      case LT -> below;
      case GE -> Match.any(above, new Compares(low, Relation.AT_LEAST, start));
      case LE -> Match.any(below, new Compares(high, Relation.AT_MOST, end));
      case SA -> new Compares(low, Relation.AT_LEAST, end);
      case EB -> new Compares(high, Relation.AT_MOST, start);
      case AP ->
          Match.all(
              new Compares(low, Relation.LESS, end), new Compares(high, Relation.GREATER, start));
    };
  }
}
