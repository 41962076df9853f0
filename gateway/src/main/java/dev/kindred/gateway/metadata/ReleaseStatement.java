package dev.kindred.gateway.metadata;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.audit.AuditEvent;
import dev.kindred.api.rest.EarlyApi;
import dev.kindred.api.rest.Format;
import dev.kindred.api.search.ParameterNames;
import dev.kindred.api.subscription.Backport;
import dev.kindred.api.subscription.SubscriptionTerms;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.StoredType;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Puts Kindred's own CapabilityStatement in the terms of another release. */
public final class ReleaseStatement {
  private ReleaseStatement() {}

  /** Changes the R5 statement in place. What the release has no element for goes unsaid. */
  public static ObjectNode of(ObjectNode statement, Release release) {
    if (release == Release.R5) {
      return statement;
    }
    Definitions definitions = Definitions.of(release);
    ObjectNode rest = (ObjectNode) statement.at("/rest/0");
    statement.put("fhirVersion", release.fhirVersion());
    rest.withArrayProperty("resource")
        .removeIf(resource -> !definitions.isResourceType(resource.path("type").asText()))
        .removeIf(
            resource ->
                DefinitionType.named(resource.path("type").asText()).isPresent()
                    && !DefinitionType.areServedIn(release))
        .removeIf(
            resource ->
                resource.path("type").asText().equals(AuditEvent.TYPE)
                    && !AuditEvent.isServedIn(release))
        .removeIf(resource -> isSubscription(resource) && !EarlyApi.hasSubscriptions(release))
        .forEach(resource -> nameParameters((ObjectNode) resource, release));
    rest.path("resource")
        .valueStream()
        .filter(ReleaseStatement::isSubscription)
        .forEach(resource -> Backport.declareIn((ObjectNode) resource));
    if (release.isOlderThan(Release.R4)) {
      toStu3(statement, rest);
    }
    if (release.isOlderThan(Release.STU3)) {
      toDstu2(statement, rest, release);
    }
    if (release.isOlderThan(Release.DSTU2)) {
      EarlyStatement.cut(statement, rest, release);
    }
    prune(statement, definitions.structure(statement.path("resourceType").asText()));
    return statement;
  }

  private static boolean isSubscription(JsonNode resource) {
    return resource.path("type").asText().equals(SubscriptionTerms.TYPE);
  }

  private static void nameParameters(ObjectNode resource, Release release) {
    Optional<StoredType> type = StoredType.named(resource.path("type").asText());
    if (type.isEmpty()) {
      return;
    }
    NavigableMap<String, ObjectNode> byR5Name = new TreeMap<>();
    resource
        .path("searchParam")
        .forEach(each -> byR5Name.put(each.path("name").asText(), (ObjectNode) each));
    ArrayNode listed = resource.putArray("searchParam");
    ParameterNames.of(release)
        .own(type.get(), byR5Name)
        .forEach(
            (name, parameter) -> {
              ObjectNode own = parameter.deepCopy().put("name", name);
              // HL7's definitions had other URLs before R4.
              boolean moved =
                  release.isOlderThan(Release.R4)
                      && own.path("definition").asText().startsWith("http://hl7.org/fhir/");
              listed.add(moved ? own.without("definition") : own);
            });
  }

  /** STU3 lists profiles and operations for the whole server, and refers to each by a Reference. */
  private static void toStu3(ObjectNode statement, ObjectNode rest) {
    statement.put("acceptUnknown", "extensions");
    Set<JsonNode> profiles = new LinkedHashSet<>();
    Set<JsonNode> operations = new LinkedHashSet<>();
    rest.path("operation").forEach(operations::add);
    for (JsonNode resource : rest.path("resource")) {
      refer((ObjectNode) resource, "profile");
      resource.path("supportedProfile").forEach(profiles::add);
      resource.path("operation").forEach(operations::add);
    }
    profiles.forEach(
        url -> statement.withArrayProperty("profile").addObject().set("reference", url));
    rest.putArray("operation")
        .addAll(operations)
        .forEach(each -> refer((ObjectNode) each, "definition"));
  }

  private static void refer(ObjectNode owner, String name) {
    JsonNode url = owner.path(name);
    if (url.isTextual()) {
      owner.putObject(name).set("reference", url);
    }
  }

  /** DSTU2 has no code for a patch, and names a batch as a mode of its transaction. */
  private static void toDstu2(ObjectNode statement, ObjectNode rest, Release release) {
    statement.put("resourceType", "Conformance");
    ArrayNode formats = statement.putArray("format");
    for (Format format : Format.values()) {
      formats.add(format.mediaType(release)).add(format.code());
    }
    rest.put("transactionMode", "both");
    dropInteraction(rest, "batch");
    rest.path("resource").forEach(resource -> dropInteraction((ObjectNode) resource, "patch"));
  }

  private static void dropInteraction(ObjectNode owner, String code) {
    owner
        .withArrayProperty("interaction")
        .removeIf(each -> each.path("code").asText().equals(code));
  }

  private static void prune(ObjectNode object, Structure structure) {
    object
        .properties()
        .removeIf(
            member ->
                !member.getKey().equals("resourceType")
                    && structure.property(member.getKey()) == null);
    object.forEachEntry(
        (name, value) -> {
          for (JsonNode item : value.isArray() ? value : List.of(value)) {
            if (item instanceof ObjectNode child) {
              prune(child, requireNonNull(structure.property(name)).content());
            }
          }
        });
  }
}
