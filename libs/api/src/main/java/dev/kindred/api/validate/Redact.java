package dev.kindred.api.validate;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.WrongBase;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.profile.CanonicalResource;
import dev.kindred.fhir.profile.DefinitionRegistry;
import dev.kindred.fhir.profile.Redaction;
import dev.kindred.fhir.release.Conversion;
import java.util.List;

/** {@code $redact}: a record without the elements that a profile prohibits. */
public final class Redact {
  private Redact() {}

  public static ObjectNode run(
      FhirRequest request, ValidateArguments given, DefinitionRegistry registry) {
    if (!given.faults().isEmpty()) {
      throw new Refusal(400, given.faults());
    }
    List<String> profiles = given.profiles();
    if (profiles.size() != 1) {
      throw Refusal.ofParameter(
          IssueType.REQUIRED,
          "profile",
          "found " + profiles.size() + "; allowed: the URL of one profile");
    }
    ObjectNode resource = given.resource().orElseThrow(() -> ValidateArguments.noResource(request));
    Release release = releaseOf(profiles.get(0), request, registry);
    WrongBase.validated(request, resource);
    ObjectNode redacted =
        Redaction.of(in(release, resource, request.release()), release, profiles.get(0), registry);
    return in(request.replyRelease(), redacted, release);
  }

  private static Release releaseOf(
      String canonical, FhirRequest request, DefinitionRegistry registry) {
    CanonicalResource profile =
        registry
            .find("StructureDefinition", canonical, request.release())
            .orElseThrow(
                () ->
                    Refusal.ofParameter(
                        IssueType.NOT_FOUND,
                        "profile",
                        "found "
                            + Issue.quote(canonical)
                            + ", which is not loaded; nothing was redacted"));
    String type = profile.json().path("type").asText();
    if (!type.equals(request.route().type().fhirName())) {
      throw Refusal.ofParameter(
          IssueType.INVALID,
          "profile",
          "found a profile of %s; allowed: one of %s"
              .formatted(Issue.quote(type), request.route().type().fhirName()));
    }
    return profile.release();
  }

  private static ObjectNode in(Release target, ObjectNode resource, Release source) {
    return target == source ? resource : Conversion.convert(resource, source, target);
  }
}
