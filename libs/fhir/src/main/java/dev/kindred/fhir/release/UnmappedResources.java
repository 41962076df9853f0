package dev.kindred.fhir.release;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Resources of the types that have no mapping. One that is valid at the end of the route as it
 * stands passes through. Any other is refused, but for a contained one on its way down: a stored
 * record must be readable in every release, so that one travels inside a Basic.
 */
final class UnmappedResources {
  private static final String BASIC = "Basic";
  private static final int MAX_FAULTS_SHOWN = 3;

  private final StepDirection direction;
  private final @Nullable Release goal;
  private final IdentityHashMap<JsonNode, List<String>> faults = new IdentityHashMap<>(2);

  UnmappedResources(StepDirection direction, @Nullable Release goal) {
    this.direction = direction;
    this.goal = goal;
  }

  ObjectNode convert(ObjectNode resource, boolean contained, ResourceConversion run) {
    List<String> found = faults(resource, contained);
    if (found.isEmpty()) {
      return resource.deepCopy();
    }
    if (contained && !direction.isUp()) {
      return wrapped(resource, run);
    }
    String text =
        "found "
            + (contained ? "a contained " : "a resource of type ")
            + resource.path("resourceType").asText()
            + (resource.has("id") ? " with id " + Issue.quote(resource.path("id").asText()) : "")
            + ", which is not valid "
            + requireNonNull(goal).displayName()
            + " as it stands ("
            + String.join(" | ", found)
            + "); allowed: the types that are converted, which are FamilyMemberHistory,"
            + " RelatedPerson, Patient, List, Organization, Practitioner, Observation and Binary,"
            + " or a resource that is valid in both releases";
    throw contained
        ? Refusal.ofElement(IssueType.NOT_SUPPORTED, run.containedPath(resource), text)
        : Refusal.of(400, IssueType.NOT_SUPPORTED, text);
  }

  String typeAfterStep(ObjectNode contained, boolean isMapped) {
    String wrapped = wrappedType(contained);
    if (wrapped != null) {
      return wrapped;
    }
    return isMapped || direction.isUp() || faults(contained, true).isEmpty()
        ? contained.path("resourceType").asText()
        : BASIC;
  }

  private List<String> faults(ObjectNode resource, boolean contained) {
    Release end = goal;
    return end == null
        ? List.of()
        : faults.computeIfAbsent(resource, key -> faultsIn(end, resource, contained));
  }

  private static List<String> faultsIn(Release end, ObjectNode resource, boolean contained) {
    if (!Definitions.of(end).isResourceType(resource.path("resourceType").asText())) {
      return List.of("it has no such type");
    }
    if (contained && end.isOlderThan(Release.R4) && resource.has("text")) {
      return List.of("dom-1: a contained resource has no narrative");
    }
    // On its own, a contained resource cannot resolve its links to the others.
    return Conversion.errors(resource, end).stream()
        .map(Issue::text)
        .filter(text -> !contained || !text.contains(": ref-1: "))
        .limit(MAX_FAULTS_SHOWN)
        .toList();
  }

  ObjectNode wrapped(ObjectNode resource, ResourceConversion run) {
    String type = resource.path("resourceType").asText();
    ObjectNode content = Fragments.copy(resource);
    ObjectNode basic = Json.resource(BASIC).put("id", resource.path("id").asText());
    content.remove("id");
    String url = CrossVersionUrls.url(direction.from(), type);
    basic.putArray("extension").add(new ExtensionPacking(run).resource(url, content));
    basic.set("code", Fragments.concept("http://hl7.org/fhir/fhir-types", type));
    return basic;
  }

  /** The resource inside a Basic that this step made on the way down. */
  @Nullable ObjectNode unwrapped(ObjectNode basic, ResourceConversion run) {
    String type = wrappedType(basic);
    ObjectNode content =
        type == null ? null : new ExtensionUnpacking(run).resource(basic.path("extension").path(0));
    return content == null
        ? null
        : Json.resource(content.path("resourceType").asText())
            .put("id", basic.path("id").asText())
            .setAll(content);
  }

  /** A Basic to which a client has added something stays one, or that would be lost. */
  private @Nullable String wrappedType(ObjectNode basic) {
    if (basic.size() != 4
        || !basic.path("resourceType").asText().equals(BASIC)
        || basic.path("extension").size() != 1) {
      return null;
    }
    String type = CrossVersionUrls.path(direction.to(), basic.path("extension").path(0));
    return type != null && direction.target().isResourceType(type) ? type : null;
  }
}
