package dev.kindred.gateway.metadata;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.audit.AuditEvent;
import dev.kindred.api.audit.AuditSearch;
import dev.kindred.api.internal.ServiceCapabilities;
import dev.kindred.api.patch.Patch;
import dev.kindred.api.rest.Format;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.OperationDefinition;
import dev.kindred.api.rest.Target;
import dev.kindred.api.subscription.SubscriptionTerms;
import dev.kindred.api.subscription.Topic;
import dev.kindred.api.userdefinitions.DefinitionSearch;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.StoredType;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Writes the CapabilityStatement from the table of interactions and the services' offers. */
public final class CapabilityStatement {

  private CapabilityStatement() {}

  public static ObjectNode of(
      ServiceCapabilities capabilities, String base, String softwareVersion, Instant started) {
    ObjectNode statement =
        Json.resource("CapabilityStatement")
            .put("url", base + "/metadata")
            .put("name", "Kindred")
            .put("status", "active")
            .put("date", started.truncatedTo(ChronoUnit.SECONDS).toString())
            .put("kind", "instance");
    statement.putObject("software").put("name", "Kindred").put("version", softwareVersion);
    statement
        .putObject("implementation")
        .put("description", "The FHIR service for a patient's family")
        .put("url", base);
    statement.put("fhirVersion", "5.0.0");
    ArrayNode formats = statement.putArray("format");
    ArrayNode patchFormats = statement.putArray("patchFormat").add(Patch.JSON_PATCH);
    for (Format format : Format.values()) {
      formats.add(format.mediaType()).add(format.code());
      patchFormats.add(format.mediaType());
    }
    ObjectNode rest = statement.putArray("rest").addObject().put("mode", "server");
    ArrayNode resources = rest.putArray("resource");
    capabilities
        .parameters()
        .forEach(
            (type, parameters) -> resources.add(resource(type, parameters.values(), capabilities)));
    Stream.of(DefinitionType.values())
        .forEach(type -> resources.add(definitions(type, capabilities)));
    resources
        .add(auditEvents(capabilities))
        .add(subscriptions(capabilities))
        .add(topics(capabilities));
    rest.set(
        "interaction",
        interactions(
                each ->
                    each.target() == Target.SERVER
                        && !each.isOperation()
                        && each != Interaction.CAPABILITIES)
            .add(Json.object().put("code", "batch")));
    addOperations(rest, definition -> definition.path("system").asBoolean());
    rest.putArray("compartment").add("http://hl7.org/fhir/CompartmentDefinition/patient");
    return statement;
  }

  private static ObjectNode resource(
      StoredType type, Collection<JsonNode> parameters, ServiceCapabilities capabilities) {
    ObjectNode resource = described(type.fhirName(), capabilities);
    resource.set("interaction", interactions(Interaction::isOnType));
    resource
        .put("versioning", "versioned-update")
        .put("readHistory", true)
        .put("updateCreate", true)
        .put("conditionalCreate", true)
        .put("conditionalRead", "full-support")
        .put("conditionalUpdate", true)
        .put("conditionalPatch", true)
        .put("conditionalDelete", "single");
    resource.putArray("referencePolicy").add("literal").add("logical");
    capabilities
        .parameters()
        .forEach(
            (source, definitions) ->
                definitions.forEach(
                    (code, definition) -> {
                      Set<StoredType> targets = ServiceCapabilities.storedTargets(definition);
                      if (source == type && !targets.isEmpty()) {
                        resource
                            .withArrayProperty("searchInclude")
                            .add(source.fhirName() + ":" + code);
                      }
                      if (targets.contains(type)) {
                        resource
                            .withArrayProperty("searchRevInclude")
                            .add(source.fhirName() + ":" + code);
                      }
                    }));
    ArrayNode listed = resource.putArray("searchParam");
    for (JsonNode parameter : parameters) {
      ObjectNode entry = listed.addObject().put("name", parameter.path("code").asText());
      if (parameter.has("url")) {
        entry.put("definition", parameter.path("url").asText());
      }
      entry.put("type", parameter.path("type").asText());
    }
    addOperations(resource, type.fhirName());
    return resource;
  }

  private static ObjectNode auditEvents(ServiceCapabilities capabilities) {
    ObjectNode resource = described(AuditEvent.TYPE, capabilities);
    resource.set("interaction", interactions(Interaction::isOnAudit));
    ArrayNode listed = resource.putArray("searchParam");
    AuditSearch.PARAMETERS.forEach(
        (code, type) -> listed.addObject().put("name", code).put("type", type));
    return resource;
  }

  private static ObjectNode subscriptions(ServiceCapabilities capabilities) {
    ObjectNode resource = described(SubscriptionTerms.TYPE, capabilities);
    resource.set(
        "interaction", interactions(each -> each.isOnSubscriptions() && !each.isOperation()));
    resource
        .put("versioning", "versioned-update")
        .put("readHistory", false)
        .put("updateCreate", true);
    ArrayNode listed = resource.putArray("searchParam");
    SubscriptionTerms.SEARCH_PARAMETERS.forEach(
        (code, type) -> listed.addObject().put("name", code).put("type", type));
    addOperations(resource, SubscriptionTerms.TYPE);
    return resource;
  }

  private static ObjectNode topics(ServiceCapabilities capabilities) {
    ObjectNode resource = described(Topic.TYPE, capabilities);
    resource.set(
        "interaction",
        interactions(each -> each.target() == Target.TOPICS || each.target() == Target.TOPIC));
    resource.putArray("searchParam").addObject().put("name", "url").put("type", "uri");
    return resource;
  }

  private static ObjectNode described(String type, ServiceCapabilities capabilities) {
    ObjectNode resource =
        Json.object().put("type", type).put("profile", Definitions.TYPE_URL + type);
    capabilities
        .profiles()
        .getOrDefault(type, List.of())
        .forEach(url -> resource.withArrayProperty("supportedProfile").add(url));
    return resource;
  }

  private static ObjectNode definitions(
      DefinitionType definitionType, ServiceCapabilities capabilities) {
    ObjectNode resource = described(definitionType.fhirName(), capabilities);
    resource.set(
        "interaction", interactions(each -> each.isOnDefinitions() && !each.isOperation()));
    resource
        .put("versioning", "versioned-update")
        .put("readHistory", false)
        .put("updateCreate", true)
        .put("conditionalCreate", true)
        .put("conditionalUpdate", true)
        .put("conditionalDelete", "single");
    ArrayNode listed = resource.putArray("searchParam");
    DefinitionSearch.parameters(definitionType)
        .forEach((code, type) -> listed.addObject().put("name", code).put("type", type));
    addOperations(resource, definitionType.fhirName());
    return resource;
  }

  private static void addOperations(ObjectNode resource, String type) {
    addOperations(
        resource,
        definition ->
            definition.path("resource").valueStream().anyMatch(name -> name.asText().equals(type)));
  }

  private static void addOperations(ObjectNode owner, Predicate<JsonNode> wanted) {
    for (OperationDefinition operation : OperationDefinition.all()) {
      if (wanted.test(operation.resource())) {
        owner
            .withArrayProperty("operation")
            .addObject()
            .put("name", operation.code())
            .put("definition", operation.canonical());
      }
    }
  }

  private static ArrayNode interactions(Predicate<Interaction> wanted) {
    ArrayNode listed = Json.array();
    Arrays.stream(Interaction.values())
        .filter(wanted)
        .map(Interaction::code)
        .distinct()
        .forEach(code -> listed.addObject().put("code", code));
    return listed;
  }
}
