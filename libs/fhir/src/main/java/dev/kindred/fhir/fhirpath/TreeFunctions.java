package dev.kindred.fhir.fhirpath;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.narrative.Xhtml;
import dev.kindred.fhir.terminology.Membership;
import dev.kindred.fhir.terminology.TimeUnits;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r5.fhirpath.ExpressionNode.Function;
import org.hl7.fhir.r5.model.Base;
import org.hl7.fhir.r5.model.BooleanType;
import org.hl7.fhir.r5.model.Quantity;

/**
 * The functions that Kindred runs in the engine's place: those that need HAPI's own model or a
 * terminology server, those that take quadratic time, {@code hasValue()}, which there is true of
 * any complex value, and {@code debug()}, which there logs its input.
 */
final class TreeFunctions {
  static final Set<Function> REPLACED =
      Set.of(
          Function.Resolve,
          Function.MemberOf,
          Function.ConformsTo,
          Function.HtmlChecks1,
          Function.HtmlChecks2,
          Function.HasValue,
          Function.Debug,
          Function.Distinct,
          Function.IsDistinct);

  /** Not for authors: {@link Syntax} puts it after each operand of an ordering. */
  static final String IN_COMMON_UNIT = "inCommonUnit";

  static final String SLICE = "slice";

  private static final int STEPS_TO_START_READING = 100;

  private TreeFunctions() {}

  static List<Base> call(
      String name, List<Base> input, List<List<Base>> arguments, Evaluation run) {
    if (name.equals(IN_COMMON_UNIT)) {
      return input.stream().map(TreeFunctions::inCommonUnit).toList();
    }
    if (name.equals("debug")) {
      return input;
    }
    List<TypedValue> focus = input.stream().map(run::unwrap).toList();
    boolean single = focus.size() == 1;
    return switch (name) {
      case "resolve" ->
          focus.stream().flatMap(item -> resolve(item, run).stream()).map(run::wrap).toList();
      case "memberOf" ->
          single && arguments.get(0).size() == 1
              ? memberOf(focus.get(0), text(arguments, 0), run)
              : List.of();
      case "conformsTo" ->
          single
              ? truth(
                  requireNonNull(run.invariantContext())
                      .conformsTo(focus.get(0), text(arguments, 0)))
              : List.of();
      case SLICE ->
          focus.stream()
              .filter(
                  item ->
                      requireNonNull(run.invariantContext())
                          .isInSlice(item, text(arguments, 0), text(arguments, 1)))
              .map(run::wrap)
              .toList();
      case "hasValue" -> truth(single && focus.get(0).json().isValueNode());
      case "distinct" -> distinct(input, run);
      case "isDistinct" -> truth(distinct(input, run).size() == input.size());
      default -> truth(single && isSoundXhtml(focus.get(0).json().asText(), run));
    };
  }

  private static boolean isSoundXhtml(String text, Evaluation run) {
    run.budget().spend(run.isMetered() ? STEPS_TO_START_READING + text.length() : 0);
    return Xhtml.read(text).faults().isEmpty();
  }

  /** The engine orders only a plain Quantity, not an Age, and only when the display units match. */
  private static Base inCommonUnit(Base item) {
    if (!(item instanceof Quantity quantity) || !quantity.hasValue()) {
      return item;
    }
    String unit =
        quantity.hasCode() ? quantity.getCode() : Objects.toString(quantity.getUnit(), "1");
    Integer seconds = TimeUnits.seconds(quantity.getSystem(), unit);
    return seconds == null
        ? new Quantity().setValue(quantity.getValue()).setUnit(unit)
        : new Quantity()
            .setValue(quantity.getValue().multiply(BigDecimal.valueOf(seconds)))
            .setUnit("s");
  }

  private static String text(List<List<Base>> arguments, int index) {
    if (arguments.get(index).size() != 1) {
      throw new FhirPathException("an argument is not one text");
    }
    return String.valueOf(arguments.get(index).get(0).primitiveValue());
  }

  private static List<Base> truth(boolean value) {
    return List.of(new BooleanType(value).noExtensions());
  }

  private static List<Base> distinct(List<Base> items, Evaluation run) {
    Set<String> seen = new HashSet<>();
    return items.stream().filter(item -> isNew(run.unwrap(item).json(), "", seen, run)).toList();
  }

  /** Adds a value to those seen. One with only extensions equals no other. */
  static boolean isNew(JsonNode json, String kind, Set<String> seen, Evaluation run) {
    if (json.isMissingNode()) {
      return true;
    }
    String text = kind + canonical(json, run);
    boolean isNew = seen.add(text);
    run.budget().allocate(isNew ? 2L * text.length() : 0);
    return isNew;
  }

  private static String canonical(JsonNode json, Evaluation run) {
    String text = spelt(json, run);
    run.budget().spend(run.isMetered() ? 2 + text.length() / 64 : 0);
    return text;
  }

  private static String spelt(JsonNode json, Evaluation run) {
    if (json.isNumber()) {
      return json.decimalValue().stripTrailingZeros().toString();
    }
    if (json.isValueNode()) {
      return json.isTextual() ? json.textValue().length() + "'" + json.textValue() : json.asText();
    }
    Stream<String> parts =
        json.isArray()
            ? json.valueStream().map(item -> canonical(item, run))
            : json.propertyStream()
                .map(member -> member.getKey() + ":" + canonical(member.getValue(), run))
                .sorted();
    return parts.collect(Collectors.joining(",", "(", ")"));
  }

  private static List<Base> memberOf(TypedValue coded, String url, Evaluation run) {
    InvariantContext around = run.invariantContext();
    if (around != null) {
      return truth(around.isMember(coded, url));
    }
    Membership membership =
        coded
            .definitions()
            .terminology()
            .valueSet(url)
            .map(set -> set.contains(coded.json(), run.budget()))
            .orElse(Membership.UNKNOWN);
    return membership == Membership.UNKNOWN ? List.of() : truth(membership == Membership.MEMBER);
  }

  private static Optional<TypedValue> resolve(TypedValue item, Evaluation run) {
    JsonNode json =
        item.type().equals("CodeableReference") ? item.json().path("reference") : item.json();
    String reference = item.literalReference();
    run.budget().spend(run.isMetered() ? reference.length() / 8 : 0);
    Optional<TypedValue> atHand = item.resolve();
    if (atHand.isPresent() || reference.startsWith("#")) {
      return atHand;
    }
    if (run.resolution() == Evaluation.Resolution.NOTHING) {
      run.noteMissedTarget();
      return Optional.empty();
    }
    Definitions definitions = run.definitions();
    int version = item.type().equals("canonical") ? reference.indexOf('|') : -1;
    return RestfulReference.of(
            version < 0 ? reference : reference.substring(0, version), definitions)
        .map(target -> Json.resource(target.type()).put("id", target.id()))
        .or(
            () ->
                Optional.of(RestfulReference.typeName(json.path("type").asText()))
                    .filter(definitions::isResourceType)
                    .map(Json::resource))
        .map(stub -> TypedValue.resource(stub, definitions));
  }
}
