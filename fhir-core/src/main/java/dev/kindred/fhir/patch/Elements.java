package dev.kindred.fhir.patch;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.fhirpath.FhirPath;
import dev.kindred.fhir.fhirpath.TypedValue;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the elements of a resource that the path of a FHIRPath Patch means. */
final class Elements {
  static final Pattern LAST_STEP = Pattern.compile("(?s)(?:(.*)\\.)?(\\w+)");
  private static final Pattern INNERMOST = Pattern.compile("'[^']*+'|\\([^()']*+\\)");
  private static final int LONGEST_RETRACED = 300;

  private Elements() {}

  static List<TypedValue> at(String path, ObjectNode resource, Release release) {
    List<TypedValue> found = FhirPath.compile(path, Definitions.of(release)).evaluate(resource);
    if (!found.stream().allMatch(value -> isWithin(value, resource))) {
      throw new PatchFault(
          "the path gives a computed value or another record, not an element of this one");
    }
    return found.isEmpty() ? retraced(path, resource, release) : found;
  }

  @SuppressWarnings("ReferenceEquality") // A change to an equal copy would be lost.
  private static boolean isWithin(TypedValue value, ObjectNode resource) {
    TypedValue parent = value.parent();
    return parent == null ? value.json() == resource : isWithin(parent, resource);
  }

  /**
   * FHIRPath finds nothing under a misspelt name or a JSON name such as {@code bornDate}, and a
   * delete would then pass for done. So the one is refused, and the other followed.
   */
  private static List<TypedValue> retraced(String path, ObjectNode resource, Release release) {
    Matcher steps = LAST_STEP.matcher(path);
    if (path.length() > LONGEST_RETRACED || !steps.matches() || hasOperator(path)) {
      return List.of();
    }
    String name = steps.group(2);
    List<TypedValue> owners =
        at(steps.group(1) == null ? "$this" : steps.group(1), resource, release);
    List<TypedValue> knowing =
        owners.stream()
            .filter(
                owner ->
                    owner.structure().property(name) != null
                        || !owner.structure().properties(name).isEmpty())
            .toList();
    return (knowing.isEmpty() ? owners : knowing)
        .stream().flatMap(owner -> children(owner, name)).toList();
  }

  private static Stream<TypedValue> children(TypedValue owner, String name) {
    List<Property> properties = Slots.properties(owner.structure(), name);
    return owner.children(properties.get(0).element().name()).stream()
        .filter(child -> properties.contains(requireNonNull(child.property())));
  }

  private static boolean hasOperator(String path) {
    String shorter = INNERMOST.matcher(path).replaceAll("");
    return shorter.equals(path) ? !path.matches("[\\w.\\[\\]%$]+") : hasOperator(shorter);
  }
}
