package dev.kindred.fhir.profile;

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
final class Expression {
  private static final Pattern KNOWN_VARIABLE =
      Pattern.compile(
          "%[`'\"]?(context|resource|rootResource|ucum|sct|loinc|us-zip|profile|extension|(vs|cs|ext)-.+)[`'\"]?");

  private final String text;
  private final Definitions definitions;
  private final Map<Release, FhirPath> bySentRelease = new ConcurrentHashMap<>();
  private final @Nullable String obstacle;

  /** The name is what the problems call it. */
  Expression(String name, String text, Profile profile, Problems problems) {
    this.text = text;
    definitions = profile.definitions;
    obstacle = obstacle(name, problems);
  }

  private @Nullable String obstacle(String name, Problems problems) {
    String reason = "it has no FHIRPath expression";
    if (!text.isBlank()) {
      try {
        reason =
            compiled(definitions.release()).variables().stream()
                .filter(variable -> !KNOWN_VARIABLE.matcher(variable).matches())
                .map(variable -> "it uses the unknown variable " + Issue.quote(variable))
                .findFirst()
                .orElse(null);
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

  /** Throws a {@link FhirPathException} if it cannot run. */
  FhirPath in(Release sentAs) {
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
