package dev.kindred.fhir.fhirpath;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.budget.Budget;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.hl7.fhir.r5.model.Base;
import org.hl7.fhir.r5.model.BooleanType;
import org.hl7.fhir.r5.model.DecimalType;
import org.hl7.fhir.r5.model.Quantity;
import org.jspecify.annotations.Nullable;

/**
 * Charges one run of a user's expression for each result that the engine makes. {@link CostGuards}
 * charges beforehand for what could pass a bound within one call.
 */
final class CostMeter {
  static final int BYTES_PER_ITEM = 100;

  /** Two for the text, and two for the buffer that it is built in. */
  static final int BYTES_PER_CHARACTER = 4;

  /** Enough for the product of any two numbers that a record may hold. */
  private static final int MAX_DIGITS = 2200;

  private static final int FEW_CHARACTERS = 10_000;

  private final Budget budget;
  private long unreportedItems;
  private long heaviest;
  private long repeated;

  CostMeter(Budget budget) {
    this.budget = budget;
  }

  /** One step can wrap values without end, so they count until its result does. */
  void wrapped() {
    unreportedItems++;
    budget.allocate(BYTES_PER_ITEM);
  }

  /** A literal's text is part of the expression, and is not allocated anew. */
  void charge(List<Base> result, boolean isLiteral) {
    long computed = 0;
    long read = 0;
    long weight = 0;
    for (Base item : result) {
      if (item instanceof TreeNode node) {
        JsonNode json = node.value().json();
        read += length(json.textValue());
        if (json.isNumber()) {
          chargeNumber(json.decimalValue());
        }
      } else {
        computed += characters(item);
        weight += weight(item);
        if (item instanceof DecimalType number) {
          chargeNumber(number.getValue());
        } else if (item instanceof Quantity quantity) {
          chargeNumber(quantity.getValue());
        }
      }
    }
    heaviest = Math.max(heaviest, weight);
    // A lone item is dropped at once, or counts in the collection that takes it up.
    long kept = result.size() > 1 ? result.size() : 0;
    long characters = (isLiteral ? 0 : computed) + (read > FEW_CHARACTERS ? repeats(result) : 0);
    budget.spend(1 + result.size() + computed / 16);
    budget.allocate((kept - unreportedItems) * BYTES_PER_ITEM + characters * BYTES_PER_CHARACTER);
    unreportedItems = 0;
  }

  /** The engine may join a collection into one text. The record bounds that, but for repeats. */
  private static long repeats(List<Base> items) {
    Set<JsonNode> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    long characters = 0;
    for (Base item : items) {
      if (item instanceof TreeNode node && !seen.add(node.value().json())) {
        characters += length(node.value().json().textValue());
      }
    }
    return characters;
  }

  private void chargeNumber(@Nullable BigDecimal number) {
    if (number != null) {
      chargeDigits(number.precision() + Math.abs((long) number.scale()));
    }
  }

  /** Reading, multiplying and dividing numbers all take quadratic time. */
  void chargeDigits(long digits) {
    if (digits > MAX_DIGITS) {
      throw budget.exhaust("makes a number of more than " + MAX_DIGITS + " digits");
    }
    budget.spend(digits * digits / 16);
  }

  /** For comparing each with each. The values of the record pay as they are compared. */
  void chargePairs(List<Base> some, List<Base> others) {
    budget.spend(weight(some) * computed(others) / 2);
  }

  /** The same for an operand whose partner is not at hand: that is no heavier than any so far. */
  void chargeOperand(List<Base> operand) {
    budget.spend(heaviest * computed(operand) / 2);
  }

  /** {@code repeat()} compares each new item with all before it. */
  void chargeRepeated(List<Base> added) {
    repeated += weight(added);
    budget.spend(repeated * computed(added) / 2);
  }

  private static long computed(List<Base> items) {
    return items.stream().filter(item -> !(item instanceof TreeNode)).count();
  }

  private static long weight(List<Base> items) {
    return items.stream().mapToLong(CostMeter::weight).sum();
  }

  /** The work of one comparison. The engine parses a date anew for each. */
  private static long weight(Base item) {
    if (item instanceof TreeNode) {
      return 0;
    }
    if (item.isDateTime()) {
      return 64;
    }
    return (item instanceof Quantity ? 16 : 2) + characters(item) / 32;
  }

  /** The length of an item as text. */
  static long characters(Base item) {
    if (item instanceof Quantity quantity) {
      BigDecimal value = quantity.getValue();
      return length(quantity.getUnit())
          + length(quantity.getCode())
          + (value == null ? 0 : value.precision() + Math.abs((long) value.scale()));
    }
    return item.isPrimitive() && !(item instanceof BooleanType) ? length(item.primitiveValue()) : 0;
  }

  private static long length(@Nullable String text) {
    return text == null ? 0 : text.length();
  }
}
