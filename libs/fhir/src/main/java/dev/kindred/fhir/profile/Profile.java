package dev.kindred.fhir.profile;

import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A StructureDefinition with all that it derives from, compiled. Only compiling changes it. */
final class Profile {
  private static final long STEPS_TO_COMPILE = 5_000_000;

  final Profiles library;
  final String url;
  final Definitions definitions;
  final String type;
  final ElementRule root;

  /** What compiling found. */
  final List<Issue> problems = new ArrayList<>();

  /** Bounds the compiling of its expressions and regular expressions. */
  final Budget compiling = new Budget(STEPS_TO_COMPILE);

  final Map<String, ElementRule> byId = new HashMap<>();

  /** Other profiles that a value must conform to as well. */
  final Set<String> imposed = new LinkedHashSet<>();

  /** Where an extension may stand. */
  ExtensionContext context = ExtensionContext.ANYWHERE;

  boolean isModifier;

  /** A profile that this one derives from, whose rules are not known. */
  @Nullable String missingBase;

  /** Why none of its rules can be trusted. */
  @Nullable String failure;

  Profile(Profiles library, String url, Definitions definitions, String type) {
    this.library = library;
    this.url = url;
    this.definitions = definitions;
    this.type = type;
    root = new ElementRule(this, null, type, null, List.of());
  }

  Release release() {
    return definitions.release();
  }

  /** The root of a profile that this one names, or the element that the name picks from it. */
  Optional<ElementRule> named(String canonical) {
    return library.rule(canonical, release());
  }
}
