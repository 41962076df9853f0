package dev.kindred.fhir.profile;

import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.fhirpath.FhirPath;
import dev.kindred.fhir.fhirpath.FhirPathException;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A FHIRPath expression of a StructureDefinition, which R5 reads more strictly than R4. */
final class ProfileExpression {
  private static final Pattern KNOWN_VARIABLE =
      Pattern.compile(
          "%[`'\"]?(context|resource|rootResource|ucum|sct|loinc|us-zip|profile|extension|(vs|cs|ext)-.+)[`'\"]?");

  private static final int STEPS_TO_COMPILE = 500;

  private final String text;
  private final Definitions definitions;
  private final Map<Release, FhirPath> bySentRelease = new ConcurrentHashMap<>();
  private final @Nullable String obstacle;
  private @Nullable TooCostly excess;

  /** The name is what the problems call it. */
  ProfileExpression(String name, String text, Profile profile, CompileProblems problems) {
    this.text = text;
    definitions = profile.definitions;
    obstacle = obstacle(name, profile.compiling, problems);
  }

  private @Nullable String obstacle(String name, Budget budget, CompileProblems problems) {
    String reason = "it has no FHIRPath expression";
    if (!text.isBlank()) {
      try {
        reason =
            reviewed(name, budget, problems).variables().stream()
                .filter(variable -> !KNOWN_VARIABLE.matcher(variable).matches())
                .map(variable -> "it uses the unknown variable " + Issue.quote(variable))
                .findFirst()
                .orElse(null);
      } catch (TooCostly e) {
        problems.error(IssueType.TOO_COSTLY, name + " " + e.getMessage());
        excess = e;
        return null;
      } catch (FhirPathException e) {
        problems.error(IssueType.INVALID, name + ": " + e.getMessage());
        return String.valueOf(e.getMessage());
      }
    }
    if (reason != null) {
      problems.cannotRun(name + ": not checked, since " + reason);
    }
    return reason;
  }

  /** One with a regular expression that cannot run still judges the records that do not need it. */
  private FhirPath reviewed(String name, Budget budget, CompileProblems problems) {
    budget.spend(STEPS_TO_COMPILE + text.length());
    FhirPath path = compiled(definitions.release());
    try {
      path.requireRunnable(budget);
    } catch (TooCostly e) {
      problems.error(IssueType.TOO_COSTLY, name + " " + e.getMessage());
    }
    return path;
  }

  /** Throws a {@link FhirPathException} or {@link TooCostly} if it cannot run. */
  FhirPath in(Release sentAs) {
    if (excess != null) {
      throw excess;
    }
    if (obstacle != null) {
      throw new FhirPathException(obstacle);
    }
    return compiled(sentAs);
  }

  private FhirPath compiled(Release sentAs) {
    FhirPath known = bySentRelease.get(sentAs);
    return known != null
        ? known
        : bySentRelease.computeIfAbsent(
            sentAs, key -> FhirPath.compileForProfile(text, definitions, key));
  }

  String text() {
    return text;
  }
}
