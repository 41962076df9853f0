package dev.kindred.api.rest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.release.ReleaseGuess;
import dev.kindred.fhir.validation.Validators;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Tells a client whose record fails in one release that it looks like another, and where that goes.
 */
public final class WrongBase {
  private WrongBase() {}

  /** The issues of a valid resource; an invalid one is refused, with that advice first. */
  public static List<Issue> validated(FhirRequest request, ObjectNode resource) {
    List<Issue> issues = Validators.of(request.release()).validate(resource);
    if (issues.stream().anyMatch(Issue::isError)) {
      throw new Refusal(400, advised(request, resource, issues));
    }
    return issues;
  }

  /** The faults of an XML body, led by that advice if there is any. */
  static List<Issue> ofXml(FhirRequest request, byte[] xml, List<Issue> faults) {
    return advised(request, ReleaseGuess.ofXml(xml, request.release()), faults);
  }

  /** The refusal of a type that the release lacks, led by that advice if the body allows any. */
  public static Refusal ofUnservedType(FhirRequest request, Refusal unserved) {
    byte[] text = RequestBody.inUtf8(request);
    try {
      return JsonReader.read(text) instanceof ObjectNode resource
          ? unserved.withIssues(advised(request, resource, unserved.issues()))
          : unserved;
    } catch (Refusal noJson) {
      return unserved.withIssues(ofXml(request, text, unserved.issues()));
    }
  }

  /** The issues of an invalid resource, led by that advice if there is any. */
  public static List<Issue> advised(FhirRequest request, ObjectNode resource, List<Issue> issues) {
    return advised(request, ReleaseGuess.of(resource, request.release()), issues);
  }

  private static List<Issue> advised(
      FhirRequest request, Optional<Release> guess, List<Issue> issues) {
    return Stream.concat(guess.map(release -> advice(request, release)).stream(), issues.stream())
        .toList();
  }

  private static Issue advice(FhirRequest request, Release guess) {
    String remedy =
        request.route().interaction() == Interaction.CONVERT
            ? "name that release as the source: "
                + request.base()
                + "/$convert?from="
                + guess.segment()
            : "send it to the base " + request.baseOf(guess);
    return Issue.general(
        Severity.ERROR,
        IssueType.STRUCTURE,
        "The record was read as FHIR %s, but looks like %s; %s"
            .formatted(request.release().displayName(), guess.displayName(), remedy));
  }
}
