package dev.kindred.api.userdefinitions;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Releases;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.profile.CanonicalResource;
import dev.kindred.fhir.profile.DefinitionRegistry;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.validation.Validator;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a posted StructureDefinition, ValueSet or CodeSystem must be like. */
public final class ConformanceForm {
  /** ElementDefinition had other elements before R4. */
  public static final List<Release> RELEASES = List.of(Release.R5, Release.R4, Release.R4B);

  private static final int MAX_URL_LENGTH = 1000;

  /** Required elements that no rule depends on: those at the top, and a few below. */
  private static final Pattern DESCRIPTIVE =
      Pattern.compile("\\w+(\\.\\w+)?|.*\\.(text|mapping|example|useContext)\\b.*|.*\\.human");

  /** The invariants whose breach leaves it unclear what an element allows. */
  private static final Pattern DECISIVE = Pattern.compile(": eld-(2|3|6|8):");

  private ConformanceForm() {}

  /**
   * Reads the body in the release that it declares, or else in the first that it fits, and compiles
   * it beside the definitions in force.
   */
  public static SubmittedDefinition read(
      FhirRequest request, DefinitionType type, DefinitionRegistry registry) {
    Refusal first = null;
    for (Release syntax :
        Stream.concat(Stream.of(request.release()), RELEASES.stream()).distinct().toList()) {
      SubmittedDefinition formed;
      try {
        ObjectNode resource =
            RequestBody.requireType(
                RequestBody.reading(in(syntax, request)).orRefusal(), type.fhirName());
        Release release = declared(resource).orElse(syntax);
        formed = new SubmittedDefinition(resource, release, requireForm(resource, release));
      } catch (Refusal refusal) {
        if (refusal.status() != 400) {
          throw refusal;
        }
        first = first == null ? refusal : first;
        continue;
      }
      List<Issue> issues = new ArrayList<>(compile(formed.resource(), formed.release(), registry));
      issues.addAll(formed.warnings());
      return new SubmittedDefinition(formed.resource(), formed.release(), requireNoError(issues));
    }
    throw requireNonNull(first);
  }

  private static FhirRequest in(Release release, FhirRequest request) {
    return request.withReleases(
        new Releases(release, request.replyRelease(), request.releases().base()));
  }

  /** The release in a StructureDefinition's {@code fhirVersion}. */
  public static Optional<Release> declared(JsonNode resource) {
    JsonNode version = resource.path("fhirVersion");
    if (!version.isTextual()) {
      return Optional.empty();
    }
    return Optional.of(
        Release.ofVersion(version.asText())
            .filter(RELEASES::contains)
            .orElseThrow(
                () ->
                    Refusal.ofElement(
                        IssueType.NOT_SUPPORTED,
                        "StructureDefinition.fhirVersion",
                        "found "
                            + Issue.quote(version.asText())
                            + "; allowed: a version of R4, R4B or R5, such as 4.0.1")));
  }

  /** The errors that keep a well-formed definition from working, and the rules that cannot run. */
  public static List<Issue> compile(
      ObjectNode resource, Release release, DefinitionRegistry registry) {
    DefinitionRegistry joined = registry.with(List.of(CanonicalResource.of(resource, release)));
    return resource.path("resourceType").asText().equals("StructureDefinition")
        ? joined.compile(resource, release)
        : joined.terminology(release).review(resource);
  }

  private static List<Issue> requireForm(ObjectNode resource, Release release) {
    List<Issue> issues = new ArrayList<>();
    String url = resource.path("url").asText();
    if (url.isEmpty() || url.contains("|") || url.length() > MAX_URL_LENGTH) {
      issues.add(
          Issue.error(
              IssueType.REQUIRED,
              resource.path("resourceType").asText() + ".url",
              "found %s; allowed: the URL by which others name it, without a version and of at most %s characters"
                  .formatted(url.isEmpty() ? "none" : Issue.quote(url), MAX_URL_LENGTH)));
    }
    Validator.of(release).validate(resource).stream()
        .filter(Issue::isError)
        .map(ConformanceForm::weighed)
        .forEach(issues::add);
    return requireNoError(issues);
  }

  private static Issue weighed(Issue fault) {
    boolean harmless =
        switch (fault.type()) {
          case REQUIRED -> DESCRIPTIVE.matcher(String.valueOf(fault.expression())).matches();
          case INVARIANT -> !DECISIVE.matcher(fault.text()).find();
          case TOO_COSTLY -> true;
          default -> false;
        };
    return harmless
        ? new Issue(Severity.WARNING, fault.type(), fault.expression(), fault.text())
        : fault;
  }

  private static List<Issue> requireNoError(List<Issue> issues) {
    List<Issue> errors = issues.stream().filter(Issue::isError).toList();
    if (!errors.isEmpty()) {
      boolean isWellFormed =
          errors.stream().allMatch(error -> error.type() == IssueType.TOO_COSTLY);
      throw new Refusal(isWellFormed ? 422 : 400, issues);
    }
    return issues;
  }
}
