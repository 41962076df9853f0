package dev.kindred.fhir.profile;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.kindred.fhir.fhirpath.RestfulReference;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.IssueType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * Sorts the values of an element into its slices, and checks each (FHIR profiling.html#slicing).
 */
final class Slicing {
  private static final int NONE = -1;
  private static final int UNDECIDED = -2;

  private final ElementRule sliced;
  private final List<Slice> slices;
  private final int fallback;
  private final boolean ordered;
  private final boolean openAtEnd;
  private final boolean closed;

  /** Whether these are the parts of a complex extension, and all of them. */
  private final boolean definesParts;

  Slicing(ElementRule sliced) {
    this.sliced = sliced;
    JsonNode definition = definition(sliced);
    slices = sliced.slices.values().stream().map(slice -> Slice.of(slice, definition)).toList();
    fallback = new ArrayList<>(sliced.slices.keySet()).indexOf(Slice.DEFAULT);
    // Elsewhere the other slices are known, and the order and closure are checked there.
    boolean isWhole =
        sliced.profile.missingBase == null
            && OverlappingRules.sameElement(sliced).stream()
                .allMatch(other -> sliced.slices.keySet().containsAll(other.slices.keySet()));
    ordered = sliced.slicing.path("ordered").asBoolean();
    openAtEnd = isWhole && sliced.slicing.path("rules").asText().equals("openAtEnd");
    closed = isWhole && sliced.isClosed();
    ElementRule owner = requireNonNull(sliced.parent);
    definesParts =
        isWhole
            && sliced.isExtension()
            && sliced.profile.type.equals("Extension")
            && sliced.sliceName == null
            && owner.types.stream().allMatch(type -> type.profiles().isEmpty())
            && (owner.parent == null || owner.isExtension());
  }

  /** It may be stated further out, in a profile of the type or, by older tools, on a slice. */
  private static JsonNode definition(ElementRule sliced) {
    return Stream.concat(
            OverlappingRules.sameElement(sliced).stream(),
            sliced.slices.values().stream().filter(slice -> slice.slices.isEmpty()))
        .map(rule -> rule.slicing)
        .filter(slicing -> !slicing.isMissingNode())
        .max(Comparator.comparing(slicing -> slicing.has("discriminator")))
        .orElseGet(
            () ->
                sliced.sliceName == null
                    ? MissingNode.getInstance()
                    : definition(requireNonNull(sliced.parent)));
  }

  List<Slice> slices() {
    return slices;
  }

  MatchResult fit(ElementRule slice, TypedValue value, ProfileCheck check) {
    return MatchResult.any(
        slices, one -> one.rule().equals(slice) ? one.fit(value, check) : MatchResult.NO);
  }

  /** Returns whether a slice was reported as missing, which says more than that a value is. */
  boolean check(TypedValue owner, List<TypedValue> values, ProfileCheck check) {
    int[] places = new int[values.size()];
    int[] undecided = new int[slices.size()];
    for (int i = 0; i < places.length && !check.report().isFinished(); i++) {
      places[i] = place(values.get(i), undecided, check);
    }
    checkPlaces(values, places, check);
    boolean lacksSlice = false;
    for (int s = 0; s < slices.size(); s++) {
      List<TypedValue> members = new ArrayList<>();
      for (int i = 0; i < places.length; i++) {
        if (places[i] == s) {
          members.add(values.get(i));
        }
      }
      lacksSlice |= checkSlice(slices.get(s), owner, members, undecided[s], check);
    }
    return lacksSlice;
  }

  private int place(TypedValue value, int[] undecided, ProfileCheck check) {
    int place = NONE;
    List<Integer> possible = new ArrayList<>();
    for (int s = 0; s < slices.size(); s++) {
      Slice slice = slices.get(s);
      MatchResult fit =
          s == fallback || (place >= 0 && !slice.isExclusive())
              ? MatchResult.NO
              : slice.fit(value, check);
      if (fit == MatchResult.UNKNOWN) {
        possible.add(s);
      } else if (fit == MatchResult.YES && place == NONE) {
        place = s;
      } else if (fit == MatchResult.YES) {
        Slice first = slices.get(place);
        undecided[s]++;
        check.error(
            sliced,
            IssueType.STRUCTURE,
            value,
            () ->
                "found a value that fits the slices %s and %s; allowed: one that fits one slice"
                    .formatted(first.rule().sliceName, slice.rule().sliceName));
      }
    }
    if (place != NONE || possible.isEmpty()) {
      return place == NONE ? fallback : place;
    }
    possible.forEach(s -> undecided[s]++);
    Slice first = slices.get(possible.get(0));
    if (closed
        || possible.stream()
            .anyMatch(s -> slices.get(s).rule().all().anyMatch(rule -> rule.max == 0))) {
      check
          .report()
          .doubt(
              () -> "the slices of " + sliced.id() + " cannot be told apart with what is loaded");
    }
    if (!first.words().contains("a code from ")) {
      check.notChecked(
          sliced,
          sliced.profile.url + sliced.id(),
          value,
          () ->
              "what tells whether it is in the slice %s, a value%s, is not at hand"
                  .formatted(first.rule().sliceName, first.words()));
    }
    return UNDECIDED;
  }

  private void checkPlaces(List<TypedValue> values, int[] places, ProfileCheck check) {
    ProfileIssues report = check.report();
    int furthest = NONE;
    boolean pastSlices = false;
    for (int i = 0; i < places.length; i++) {
      TypedValue value = values.get(i);
      if (places[i] == NONE) {
        pastSlices = true;
        if (isBarred(value)) {
          report.prohibited(
              sliced,
              value,
              () ->
                  "found %s, which is in no slice; allowed: %s"
                      .formatted(describe(value), describeSlices()));
        }
      } else if (places[i] >= 0) {
        String name = slices.get(places[i]).rule().sliceName;
        if (ordered && places[i] < furthest) {
          String earlier = slices.get(furthest).rule().sliceName;
          report.error(
              sliced,
              IssueType.STRUCTURE,
              value,
              () ->
                  "found the slice %s after %s; allowed: the order %s"
                      .formatted(name, earlier, String.join(", ", sliced.slices.keySet())));
        } else if (openAtEnd && pastSlices) {
          report.error(
              sliced,
              IssueType.STRUCTURE,
              value,
              () ->
                  "found the slice "
                      + name
                      + " after a value that is in no slice; allowed: such values only at the end");
          pastSlices = false;
        }
        furthest = ordered && places[i] < furthest ? places[i] : Math.max(furthest, places[i]);
      }
    }
  }

  private boolean isBarred(TypedValue value) {
    if (closed) {
      // A wrong type is reported as such.
      return !sliced.isChoice() || sliced.typeCodes().contains(value.type());
    }
    return definesParts && !RestfulReference.isAbsolute(value.json().path("url").asText());
  }

  private String describe(TypedValue value) {
    if (sliced.isExtension()) {
      return "the url " + Canonicals.show(value.json().path("url").asText());
    }
    return sliced.isChoice() || value.isResource()
        ? "a value of type " + value.type()
        : MessageValues.of(value.json());
  }

  private String describeSlices() {
    List<String> open =
        slices.stream()
            .filter(slice -> slice.max() > 0)
            .map(slice -> slice.rule().sliceName + slice.words())
            .toList();
    return open.isEmpty() ? "none" : String.join(", ", open);
  }

  private static boolean checkSlice(
      Slice slice, TypedValue owner, List<TypedValue> members, int undecided, ProfileCheck check) {
    ElementRule rule = slice.rule();
    check.scope().enter(rule);
    boolean lacksPart =
        slice.max() > 0
            && !rule.slices.isEmpty()
            && undecided == 0
            && rule.compiledSlicing().check(owner, members, check);
    if (!lacksPart || members.size() > slice.max()) {
      lacksPart |=
          Cardinality.check(rule, slice.max(), slice.words(), owner, members, undecided, check);
    }
    if (slice.max() > 0) {
      members.forEach(member -> check.apply(rule, member));
    }
    check.scope().leave();
    return lacksPart;
  }
}
