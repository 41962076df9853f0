package dev.kindred.fhir.fhirpath;

import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** What each function that an index may use gives, where its arguments do not decide that. */
final class FunctionShapes {
  private static final Set<String> FILTERS =
      names("where item single first last tail skip take distinct intersect exclude trace sort");

  /** These give a new value of the type that they are given. */
  private static final Set<String> ADJUSTERS = names("abs lowBoundary highBoundary");

  private static final Map<String, Set<String>> BY_RESULT =
      Map.of(
          "boolean",
          names(
              "empty not exists subsetOf supersetOf isDistinct all allTrue anyTrue allFalse anyFalse"
                  + " startsWith endsWith matches matchesFull contains hasValue memberOf toBoolean"
                  + " convertsToBoolean convertsToInteger convertsToString convertsToDecimal"
                  + " convertsToQuantity convertsToDateTime convertsToDate convertsToTime"),
          "integer",
          names("count indexOf length toInteger ceiling floor truncate precision"),
          "decimal",
          names("toDecimal round sqrt exp ln log power"),
          "string",
          names(
              "upper lower toChars substring replace replaceMatches toString encode decode escape"
                  + " unescape trim split join"),
          "Quantity",
          names("toQuantity"),
          // Any element at all: ofType() has to say which.
          "Element",
          names("children descendants"));

  private FunctionShapes() {}

  private static Set<String> names(String list) {
    return Set.of(list.split(" "));
  }

  static Set<StaticType> of(String function, Set<StaticType> input) {
    if (FILTERS.contains(function)) {
      return input;
    }
    if (ADJUSTERS.contains(function)) {
      return computed(input);
    }
    for (Map.Entry<String, Set<String>> result : BY_RESULT.entrySet()) {
      if (result.getValue().contains(function)) {
        String type = result.getKey();
        return Set.of(
            type.equals("Element") ? StaticType.ofResource(type) : StaticType.computed(type));
      }
    }
    throw new FhirPathException(
        function.equals("now") || function.equals("today")
            ? function + "() changes with time, while an index holds what was true at the write"
            : function + "() is not supported in a search parameter");
  }

  static Set<StaticType> computed(Set<StaticType> shapes) {
    return shapes.stream()
        .map(shape -> StaticType.computed(shape.type()))
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }
}
