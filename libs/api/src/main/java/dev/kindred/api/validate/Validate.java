package dev.kindred.api.validate;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.api.rest.Route;
import dev.kindred.api.rest.WrongBase;
import dev.kindred.api.subset.Subsetted;
import dev.kindred.api.userdefinitions.ConformanceForm;
import dev.kindred.api.userdefinitions.ProfileEnforcement;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.OperationOutcome;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.profile.ValidationResult;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.xml.ParsedResource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** {@code $validate} (FHIR resource-operation-validate.html). */
public final class Validate {
  private static final List<String> MODES = List.of("create", "update", "delete", "profile");

  private Validate() {}

  /** The outcome. Only a request that is itself at fault is refused. */
  public static ObjectNode run(
      FhirRequest request, ValidateArguments given, ProfileEnforcement enforcement) {
    String mode = mode(request, given);
    if (mode.equals("delete")) {
      return allClear("Nothing stands in the way of deleting it");
    }
    if (given.lackResource()) {
      throw ValidateArguments.noResource(request);
    }
    if (given.resource().isEmpty()) {
      return OperationOutcome.of(given.faults());
    }
    ObjectNode resource = given.resource().get();
    ParsedResource sent = new ParsedResource(resource, given.faults());
    ParsedResource reading = mode.equals("create") ? RequestBody.withoutFaultyId(sent) : sent;
    boolean asWrite = mode.equals("create") || mode.equals("update") || given.profiles().isEmpty();
    List<String> profiles =
        Stream.concat(
                given.profiles().stream(),
                asWrite ? enforcement.policy().requiredOf(resource).stream() : Stream.empty())
            .distinct()
            .toList();
    ValidationResult verdict =
        enforcement.checker().check(resource, request.release(), profiles, request.budget());
    if (!reading.faults().isEmpty()) {
      return OperationOutcome.of(reading.and(verdict.base()).faults());
    }
    List<Issue> issues = new ArrayList<>(verdict.issues(Severity.ERROR));
    if (mode.equals("update")) {
      issues.addAll(asUpdate(request.route(), resource));
    }
    if (verdict.breaksBase()) {
      return OperationOutcome.of(WrongBase.advised(request, resource, issues));
    }
    if (DefinitionType.isConformance(resource.path("resourceType").asText())
        && resource.has("url")) {
      issues.addAll(compiled(resource, request.release(), enforcement));
    }
    return issues.isEmpty() ? allClear("No issues were found") : OperationOutcome.of(issues);
  }

  private static String mode(FhirRequest request, ValidateArguments given) {
    Optional<String> named = given.mode();
    String mode = named.orElse("");
    if (named.isPresent() && !MODES.contains(mode)) {
      throw Refusal.invalid("mode", mode, String.join(", ", MODES));
    }
    if (mode.equals("delete") && !request.route().interaction().isOnInstance()) {
      throw Refusal.ofParameter(
          IssueType.INVALID, "mode", "delete is allowed only at {type}/{id}/$validate");
    }
    if (mode.equals("profile") && given.profiles().isEmpty()) {
      throw Refusal.ofParameter(
          IssueType.REQUIRED, "profile", "found none, but mode=profile needs one");
    }
    return mode;
  }

  private static List<Issue> compiled(
      ObjectNode definition, Release sentAs, ProfileEnforcement enforcement) {
    try {
      return ConformanceForm.compile(
          definition,
          ConformanceForm.declared(definition).orElse(sentAs),
          enforcement.library().registry());
    } catch (Refusal refusal) {
      return refusal.issues();
    }
  }

  /** What an update demands beyond a valid record. */
  private static List<Issue> asUpdate(Route route, ObjectNode resource) {
    List<Issue> issues = new ArrayList<>();
    String id = resource.path("id").textValue();
    boolean onInstance = route.interaction().isOnInstance();
    if (onInstance ? !route.id().equals(id) : id == null) {
      issues.add(
          Issue.error(
              IssueType.INVALID,
              resource.path("resourceType").asText() + ".id",
              "found %s; an update needs %s"
                  .formatted(
                      id == null ? "none" : Issue.quote(id),
                      onInstance ? "the id in the URL, " + Issue.quote(route.id()) : "an id")));
    }
    try {
      Subsetted.refuseAsUpdate(resource);
    } catch (Refusal partial) {
      issues.addAll(partial.issues());
    }
    return issues;
  }

  private static ObjectNode allClear(String text) {
    return OperationOutcome.of(
        List.of(Issue.general(Severity.INFORMATION, IssueType.INFORMATIONAL, text)));
  }
}
