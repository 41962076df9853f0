package dev.kindred.api.patch;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.fhirpath.FhirPath;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.json.JsonReader;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the elements of a resource that the path of a FHIRPath Patch means. */
record PatchTargets(ObjectNode resource, Release release, Budget budget) {
  static final Pattern LAST_STEP = Pattern.compile("(?s)(?:(.*)\\.)?(\\w+)");
  private static final Pattern INNERMOST = Pattern.compile("'[^']*+'|\\([^()']*+\\)");
  private static final int MAX_RETRACED_LENGTH = 300;

  private static final int STEPS_TO_COMPILE = 200;

  private static final long STEPS_PER_KEPT_VALUE = 20;

  List<TypedValue> at(String path) {
    budget.spend(STEPS_TO_COMPILE + 4L * path.length());
    List<TypedValue> found =
        FhirPath.compileCustom(path, Definitions.of(release)).evaluate(resource, budget);
    if (!found.stream().allMatch(this::isWithin)) {
      throw new PatchFault(
          "the path gives a computed value or another record, not an element of this one");
    }
    return found.isEmpty() ? retraced(path) : found;
  }

  @SuppressWarnings("ReferenceEquality") // A change to an equal copy would be lost.
  private boolean isWithin(TypedValue value) {
    TypedValue top = value;
    int depth = 0;
    for (TypedValue above = value.parent(); above != null; above = above.parent()) {
      top = above;
      depth++;
    }
    budget.spend(1 + depth / 8);
    // Each operation could add below what the last one added.
    if (depth > JsonReader.MAX_NESTING) {
      throw PatchedResource.tooDeep();
    }
    return top.json() == resource;
  }

  /**
   * FHIRPath finds nothing under a misspelt name or a JSON name such as {@code bornDate}, and a
   * delete would then pass for done. So the one is refused, and the other followed.
   */
  private List<TypedValue> retraced(String path) {
    Matcher steps = LAST_STEP.matcher(path);
    if (path.length() > MAX_RETRACED_LENGTH || !steps.matches() || hasOperator(path)) {
      return List.of();
    }
    String name = steps.group(2);
    List<TypedValue> owners = at(steps.group(1) == null ? "$this" : steps.group(1));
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

  private Stream<TypedValue> children(TypedValue owner, String name) {
    List<Property> properties = ElementValues.properties(owner.structure(), name);
    List<TypedValue> children = owner.children(properties.get(0).element().name());
    budget.spend(1 + STEPS_PER_KEPT_VALUE * children.size());
    return children.stream().filter(child -> properties.contains(requireNonNull(child.property())));
  }

  private static boolean hasOperator(String path) {
    String shorter = INNERMOST.matcher(path).replaceAll("");
    return shorter.equals(path) ? !path.matches("[\\w.\\[\\]%$]+") : hasOperator(shorter);
  }
}
