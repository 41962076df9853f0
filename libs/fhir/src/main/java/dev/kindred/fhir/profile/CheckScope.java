package dev.kindred.fhir.profile;

import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.validation.Location;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Where a check is: in which profile, in which slices, and in which view of the resource. */
final class CheckScope {
  private final Deque<ElementRule> slices = new ArrayDeque<>();

  /** The resource that each view shows. */
  private final Map<TypedValue, TypedValue> originals = new HashMap<>();

  private @Nullable Profile named;

  /** The profile that the record or the caller named; null while extensions are checked. */
  void begin(@Nullable Profile profile) {
    named = profile;
  }

  void enter(ElementRule slice) {
    slices.addLast(slice);
  }

  void leave() {
    slices.removeLast();
  }

  void addView(TypedValue view, TypedValue original) {
    originals.put(view, original);
  }

  Location locate(TypedValue value, @Nullable String member) {
    Location place = Location.of(value);
    TypedValue root = root(value);
    TypedValue original = originals.get(root);
    if (original != null) {
      Location outer = locate(original, null);
      int own = root.type().length();
      place =
          new Location(
              outer.expression() + place.expression().substring(own),
              outer.label() + place.label().substring(own));
    }
    return member == null ? place : place.member(member);
  }

  private static TypedValue root(TypedValue value) {
    TypedValue parent = value.parent();
    return parent == null ? value : root(parent);
  }

  /** Whose rule it is, to follow an issue's text. */
  String describe(ElementRule rule, TypedValue at) {
    StringJoiner text = new StringJoiner(", ", " (", ")");
    if (!slices.isEmpty()) {
      text.add(
          "slice "
              + slices.stream().map(slice -> slice.sliceName).collect(Collectors.joining(" > ")));
    }
    Profile own = rule.profile;
    text.add((own.type.equals("Extension") ? "extension " : "profile ") + Canonicals.show(own.url));
    if (named != null && !named.url.equals(own.url)) {
      text.add("as " + Canonicals.show(named.url) + " demands");
    }
    // The path is then that of another release than the client's.
    if (originals.containsKey(root(at))) {
      text.add("on the record's " + at.definitions().release().displayName() + " form");
    }
    return text.toString();
  }
}
