package dev.kindred.fhir.profile;

import static java.util.Objects.requireNonNull;

import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.fhirpath.FhirPathException;
import dev.kindred.fhir.fhirpath.InvariantContext;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Answers what an expression of a profile asks about value sets, profiles and slices. */
record ProfileFhirPathHost(ProfileCheck check, Profile owner, @Nullable TypedValue extension)
    implements InvariantContext {
  @Override
  public boolean isMember(TypedValue coded, String valueSet) {
    MatchResult fit =
        owner
            .library
            .registry()
            .terminology(owner.release())
            .valueSet(valueSet)
            .map(
                set ->
                    MatchResult.of(
                        set.contains(
                            coded.isPrimitive() ? coded.json() : Binding.coded(coded),
                            check.budget())))
            .orElse(MatchResult.UNKNOWN);
    return decided(fit, "the codes of " + Canonicals.show(valueSet) + " are not loaded");
  }

  @Override
  public boolean conformsTo(TypedValue value, String profile) {
    MatchResult fit =
        owner.named(profile).map(rule -> check.conforms(value, rule)).orElse(MatchResult.UNKNOWN);
    return decided(fit, "not all that " + Canonicals.show(profile) + " needs is loaded");
  }

  @Override
  public boolean isInSlice(TypedValue value, String profile, String slice) {
    Property property = value.property();
    Optional<Profile> source =
        profile.equals(owner.url)
            ? Optional.of(owner)
            : owner.named(profile).map(root -> root.profile);
    List<ElementRule> slices =
        source.stream()
            .flatMap(one -> one.byId.values().stream())
            .filter(
                rule ->
                    slice.equals(rule.sliceName)
                        && property != null
                        && rule.name.equals(property.element().name()))
            .toList();
    MatchResult fit =
        slices.isEmpty()
            ? MatchResult.UNKNOWN
            : MatchResult.any(
                slices,
                rule -> requireNonNull(rule.parent).compiledSlicing().fit(rule, value, check));
    return decided(fit, "the slice " + Issue.quote(slice) + " cannot be told");
  }

  @Override
  public String profile() {
    return owner.url;
  }

  private static boolean decided(MatchResult fit, String otherwise) {
    if (fit == MatchResult.UNKNOWN) {
      throw new FhirPathException(otherwise);
    }
    return fit == MatchResult.YES;
  }
}
