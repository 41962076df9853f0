package dev.kindred.fhir.profile;

import static java.util.Objects.requireNonNull;

import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.fhirpath.FhirPathException;
import dev.kindred.fhir.fhirpath.Surroundings;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Answers what an expression of a profile asks about value sets, profiles and slices. */
record Questions(Check check, Profile owner, @Nullable TypedValue extension)
    implements Surroundings {
  @Override
  public boolean isMember(TypedValue coded, String valueSet) {
    Fit fit =
        owner
            .library
            .canon()
            .terminology(owner.release())
            .valueSet(valueSet)
            .map(
                set ->
                    Fit.of(
                        set.contains(
                            coded.isPrimitive() ? coded.json() : Binding.coded(coded),
                            check.budget())))
            .orElse(Fit.UNKNOWN);
    return decided(fit, "the codes of " + Canonicals.show(valueSet) + " are not loaded");
  }

  @Override
  public boolean conformsTo(TypedValue value, String profile) {
    Fit fit = owner.named(profile).map(rule -> check.conforms(value, rule)).orElse(Fit.UNKNOWN);
    return decided(fit, "not all that " + Canonicals.show(profile) + " needs is loaded");
  }

  @Override
  public boolean isInSlice(TypedValue value, String profile, String slice) {
    Property property = value.property();
    Optional<Profile> source =
        profile.equals(owner.url)
            ? Optional.of(owner)
            : owner.named(profile).map(root -> root.profile);
    List<Rule> slices =
        source.stream()
            .flatMap(one -> one.byId.values().stream())
            .filter(
                rule ->
                    slice.equals(rule.sliceName)
                        && property != null
                        && rule.name.equals(property.element().name()))
            .toList();
    Fit fit =
        slices.isEmpty()
            ? Fit.UNKNOWN
            : Fit.any(
                slices,
                rule -> requireNonNull(rule.parent).compiledSlicing().fit(rule, value, check));
    return decided(fit, "the slice " + Issue.quote(slice) + " cannot be told");
  }

  @Override
  public String profile() {
    return owner.url;
  }

  private static boolean decided(Fit fit, String otherwise) {
    if (fit == Fit.UNKNOWN) {
      throw new FhirPathException(otherwise);
    }
    return fit == Fit.YES;
  }
}
