package dev.kindred.api.validate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.OperationDefinition;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.RequestBody;
import dev.kindred.api.rest.Route;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.xml.ParsedResource;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a client hands to {@code $validate} or {@code $redact}: in the URL, or as Parameters. */
public final class ValidateArguments {
  private static final String RESOURCE = "resource";

  private final List<Issue> faults;
  private final Query query;
  private final @Nullable ObjectNode resource;

  private ValidateArguments(Query query, @Nullable ObjectNode resource, List<Issue> faults) {
    this.query = query;
    this.resource = resource;
    this.faults = faults;
  }

  /** Refuses a parameter that the operation's definition lacks. */
  public static ValidateArguments of(FhirRequest request) {
    request.requireDefinedParameters();
    Set<String> names = OperationDefinition.allowedParameters(request.route().interaction());
    if (request.body().length == 0) {
      return new ValidateArguments(request.query(), null, List.of());
    }
    ParsedResource reading;
    try {
      reading = RequestBody.reading(request);
    } catch (Refusal unreadable) {
      if (unreadable.status() != 400) {
        throw unreadable;
      }
      return new ValidateArguments(request.query(), null, unreadable.issues());
    }
    JsonNode body = reading.tree();
    Query query = request.query();
    if (body.path("resourceType").asText().equals("Parameters")) {
      JsonNode parameters = body.path("parameter");
      body = MissingNode.getInstance();
      for (int i = 0; i < parameters.size(); i++) {
        JsonNode parameter = parameters.path(i);
        String name = parameter.path("name").asText();
        String path = "Parameters.parameter[" + i + "]";
        if (names.contains(name)) {
          query = query.with(name, text(parameter, path));
        } else if (name.equals(RESOURCE) && body.isMissingNode() && parameter.has(RESOURCE)) {
          body = parameter.path(RESOURCE);
        } else if (name.equals(RESOURCE) || !Leniency.of(request).ignores(name)) {
          throw Refusal.ofElement(
              IssueType.NOT_SUPPORTED,
              path,
              "found the name %s; allowed: %s, and once resource, which holds one"
                  .formatted(Issue.quote(name), String.join(", ", new TreeSet<>(names))));
        }
      }
    }
    boolean absent =
        body.isMissingNode() || (!reading.faults().isEmpty() && !body.has("resourceType"));
    return new ValidateArguments(
        query, absent ? null : fitting(request.route(), body), reading.faults());
  }

  private static String text(JsonNode parameter, String path) {
    return Stream.of("valueCanonical", "valueUri", "valueUrl", "valueCode", "valueString")
        .map(parameter::path)
        .filter(JsonNode::isTextual)
        .findFirst()
        .orElseThrow(
            () ->
                Refusal.ofElement(
                    IssueType.VALUE,
                    path,
                    "found no text; allowed: valueCanonical, valueUri, valueCode or valueString"))
        .asText();
  }

  private static ObjectNode fitting(Route route, JsonNode body) {
    if (route.interaction() != Interaction.VALIDATE_SYSTEM) {
      return RequestBody.requireType(body, route.path().split("/", -1)[1]);
    }
    if (body instanceof ObjectNode resource && resource.path("resourceType").isTextual()) {
      return resource;
    }
    throw Refusal.ofElement(
        IssueType.STRUCTURE, "resourceType", "found none; allowed: the name of a resource type");
  }

  /** Empty if the client sent none, or one that cannot be parsed. */
  Optional<ObjectNode> resource() {
    return Optional.ofNullable(resource);
  }

  /** The faults of the body's format. */
  List<Issue> faults() {
    return faults;
  }

  /** Whether the operation is on the stored record, as the client sent no other. */
  public boolean lackResource() {
    return resource == null && faults.isEmpty();
  }

  public ValidateArguments with(ObjectNode stored) {
    return new ValidateArguments(query, stored, faults);
  }

  Optional<String> mode() {
    return query.single("mode");
  }

  List<String> profiles() {
    List<String> profiles = query.all("profile").stream().map(String::strip).distinct().toList();
    if (profiles.contains("")) {
      throw Refusal.invalid("profile", "", "the URL of a StructureDefinition");
    }
    return profiles;
  }

  static Refusal noResource(FhirRequest request) {
    return Refusal.of(
        400,
        IssueType.REQUIRED,
        "Found no resource for %s; allowed: one as the body, or as the parameter resource of a Parameters"
            .formatted(request.route().interaction().code()));
  }
}
