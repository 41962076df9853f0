package dev.kindred.api.search;

import dev.kindred.api.search.Match.Compares;
import dev.kindred.api.search.Match.Relation;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/**
 * A number in a query, with its comparison (FHIR search.html#number). Its digits give it a range:
 * 45 is from 44.5 up to 45.5. That range counts for equality; "less" and "greater" are exact.
 */
record QueryNumber(Prefix prefix, BigDecimal number, BigDecimal slack) {
  private static final Pattern NUMBER =
      Pattern.compile("-?\\d{1,30}(\\.\\d{1,30})?([eE][-+ ]?\\d{1,2})?");

  static QueryNumber parse(QueryValue value) {
    Prefix.Led led = Prefix.read(value);
    if (!NUMBER.matcher(led.rest()).matches()) {
      throw value.refusal("a number such as 45 or 0.5, which " + Prefix.ALL + " may lead");
    }
    BigDecimal number = new BigDecimal(led.rest().replace(' ', '+'));
    BigDecimal slack = number.ulp().multiply(new BigDecimal("0.5"));
    return new QueryNumber(
        led.prefix(),
        number,
        led.prefix() == Prefix.AP ? slack.max(number.abs().movePointLeft(1)) : slack);
  }

  QueryNumber times(int factor) {
    return new QueryNumber(
        prefix,
        number.multiply(BigDecimal.valueOf(factor)),
        slack.multiply(BigDecimal.valueOf(factor)));
  }

  /** Compares with a stored range, which includes both of its ends. */
  Match against(String low, String high) {
    BigDecimal start = number.subtract(slack);
    BigDecimal end = number.add(slack);
    return switch (prefix) {
      case EQ ->
          Match.all(
              new Compares(low, Relation.AT_LEAST, start), new Compares(high, Relation.LESS, end));
      case NE ->
          Match.any(
              new Compares(low, Relation.LESS, start), new Compares(high, Relation.AT_LEAST, end));
      case GT -> new Compares(high, Relation.GREATER, number);
      case LT -> new Compares(low, Relation.LESS, number);
      case GE -> new Compares(high, Relation.AT_LEAST, number);
      case LE -> new Compares(low, Relation.AT_MOST, number);
      case SA -> new Compares(low, Relation.GREATER, number);
      case EB -> new Compares(high, Relation.LESS, number);
      case AP ->
          Match.all(
              new Compares(low, Relation.AT_MOST, end),
              new Compares(high, Relation.AT_LEAST, start));
    };
  }
}
