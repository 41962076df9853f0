package dev.kindred.fhir.release;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Release;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One resource on its way through one step: what its objects need to know of their place. */
final class ResourceConversion {
  private static final Set<String> ENVELOPES = Set.of("Bundle", "OperationOutcome", "Parameters");
  private static final Set<String> RECORDS =
      Set.of(
          "FamilyMemberHistory",
          "RelatedPerson",
          "Patient",
          "List",
          "Organization",
          "Practitioner",
          "Observation",
          "Binary",
          "Basic");

  /** Served by their own routes, and converted by the general rules alone. */
  private static final Set<String> DEFINITIONS =
      Set.of("SearchParameter", "StructureDefinition", "ValueSet", "CodeSystem");

  private final StepDirection direction;
  private final Release goal;
  private final UnmappedResources unmapped;

  /** A value that does not fit is walked again, which nested extensions would make exponential. */
  private final IdentityHashMap<JsonNode, ObjectNode> extensions = new IdentityHashMap<>(4);

  private Map<String, String> localTypes = Map.of();
  private JsonNode resource = ElementValue.MISSING;
  private JsonNode container = ElementValue.MISSING;
  private boolean isContained;

  /**
   * Takes the release at the end of the route, for which the first step judges what is unmapped.
   */
  ResourceConversion(StepDirection direction, Release goal, boolean isFirst) {
    this.direction = direction;
    this.goal = goal;
    unmapped = new UnmappedResources(direction, isFirst ? goal : null);
  }

  static boolean isRecord(String type) {
    return RECORDS.contains(type);
  }

  StepDirection direction() {
    return direction;
  }

  /**
   * DSTU2 alone binds some concepts strictly, such as a RelatedPerson's relationship. That must not
   * hide them between the releases on either side of it.
   */
  boolean onlyPassesDstu2() {
    return direction.to() == Release.DSTU2 && goal != Release.DSTU2;
  }

  /** The other way through the same step, at the same place. */
  ResourceConversion reversed() {
    ResourceConversion back = new ResourceConversion(direction.reversed(), direction.from(), false);
    back.resource = resource;
    back.localTypes = localTypes;
    back.isContained = isContained;
    return back;
  }

  MappingRow.Site site(ObjectNode owner, @Nullable Property holder) {
    boolean isHead = holder == null || holder.name().equals("meta");
    return new MappingRow.Site(owner, resource, isContained && isHead, direction.to() == goal);
  }

  /** The type that the contained resource of this id has after the step. */
  @Nullable String localType(String id) {
    return localTypes.get(id);
  }

  /** Where the client finds a contained resource of the resource at hand. */
  String containedPath(JsonNode contained) {
    int index = container.path("contained").valueStream().toList().indexOf(contained);
    return container.path("resourceType").asText() + ".contained[" + index + "]";
  }

  ObjectNode root(ObjectNode json) {
    return resource(json, false);
  }

  ObjectNode inner(ObjectNode json, Property holder) {
    return resource(json, holder.name().equals("contained"));
  }

  /** Null if the target cannot hold the object. */
  @Nullable ObjectNode object(ConversionPlan plan, ObjectNode json, Property holder) {
    if (!holder.type().code().equals("Extension")) {
      return new ObjectConversion(plan, json, holder, this).result();
    }
    ObjectNode known = extensions.get(json);
    if (known == null) {
      known = new ObjectConversion(plan, json, holder, this).result();
      extensions.put(json, known);
    }
    return known;
  }

  private ObjectNode resource(ObjectNode json, boolean contained) {
    JsonNode outer = resource;
    boolean outerIsContained = isContained;
    Map<String, String> outerTypes = localTypes;
    JsonNode outerContainer = container;
    resource = json;
    isContained = contained;
    if (!contained) {
      container = json;
      localTypes = json.has("contained") ? localTypes(json) : Map.of();
    }
    ObjectNode converted = converted(json, contained);
    if (!contained && converted.has("contained")) {
      OrphanedContained.adopt(json, converted);
    }
    resource = outer;
    container = outerContainer;
    isContained = outerIsContained;
    localTypes = outerTypes;
    return converted;
  }

  private ObjectNode converted(ObjectNode json, boolean contained) {
    String type = json.path("resourceType").asText();
    if (!isMapped(type, contained)) {
      return unmapped.convert(json, contained, this);
    }
    ObjectNode unwrapped = contained ? unmapped.unwrapped(json, this) : null;
    if (unwrapped != null) {
      return unwrapped;
    }
    ConversionPlan plan =
        direction.plan(direction.source().structure(type), direction.target().structure(type));
    ObjectNode result = requireNonNull(new ObjectConversion(plan, json, null, this).result());
    // DSTU1's Binary has neither extensions nor a meta to carry anything in.
    boolean overflows = result.has("meta") && plan.target().property("meta") == null;
    return contained && overflows ? unmapped.wrapped(json, this) : result;
  }

  private boolean isMapped(String type, boolean contained) {
    return (RECORDS.contains(type)
            || ENVELOPES.contains(type)
            || (!contained && DEFINITIONS.contains(type)))
        && direction.source().isResourceType(type)
        && direction.target().isResourceType(type);
  }

  private Map<String, String> localTypes(ObjectNode container) {
    Map<String, String> types = new HashMap<>();
    for (JsonNode inner : container.path("contained")) {
      if (inner instanceof ObjectNode object) {
        types.put(
            inner.path("id").asText(),
            unmapped.typeAfterStep(object, isMapped(inner.path("resourceType").asText(), true)));
      }
    }
    return types;
  }
}
