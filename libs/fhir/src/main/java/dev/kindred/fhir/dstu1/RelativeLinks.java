package dev.kindred.fhir.dstu1;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * The links between relatives. In a FamilyHistory they point at a {@code relation.id}; between
 * records they are the references of HL7's later genetics extensions, which a pedigree follows.
 */
final class RelativeLinks {
  private static final String OLD = "http://hl7.org/fhir/Profile/familyhistory-genetics-pedigree";
  private static final String NEW =
      "http://hl7.org/fhir/StructureDefinition/family-member-history-genetics-";
  private static final Map<String, String> KINDS =
      Map.of("#relationParent", "parent", "#relationSibling", "sibling");

  /** In a Reference, the id of the relation that it means. */
  private static final String RELATION = ExtensionEdits.OWN + "relation";

  private RelativeLinks() {}

  /**
   * Keeps any other pointer at a member that the List contains, which would dangle once that is a
   * relation. A {@code valueUri} stays as it is, and only has the relation given its id.
   */
  static void detach(JsonNode root, Function<String, Optional<String>> relationIds) {
    ContainedResources.eachPointer(
        root,
        (holder, name) ->
            relationIds
                .apply(holder.path(name).asText())
                .filter(id -> name.equals("reference"))
                .ifPresent(
                    id ->
                        ExtensionEdits.add(holder.without(name), RELATION).put("valueString", id)));
  }

  /** The reverse of {@link #detach}. Takes the reference to each member by its relation's id. */
  static void attach(JsonNode node, Map<String, String> references) {
    if (node instanceof ObjectNode holder
        && node.has(ExtensionEdits.PLAIN)
        && !node.has("reference")) {
      ExtensionEdits.take(
              holder,
              ExtensionEdits.PLAIN,
              each ->
                  ExtensionEdits.url(each).equals(RELATION)
                      && references.containsKey(each.path("valueString").asText()))
          .forEach(
              each -> holder.put("reference", references.get(each.path("valueString").asText())));
    }
    node.forEach(child -> attach(child, references));
  }

  /** Takes the reference to each member by its relation's id. A link of any other form stays. */
  static void toRecords(ObjectNode relation, Map<String, String> references, Release release) {
    replace(
        relation,
        (link, kind) -> {
          JsonNode type = link.at("/extension/0/valueCodeableConcept");
          String target = link.at("/extension/1/valueUri").asText().replaceFirst("^#", "");
          String reference = references.get(target);
          return reference != null && link.equals(old(kind, type, target, release))
              ? modern(kind, type, reference, release)
              : link;
        });
  }

  /** Takes a function that gives the relation's id for a reference to a fellow member. */
  static void toRelations(
      ObjectNode member, Function<String, Optional<String>> relationIds, Release release) {
    replace(
        member,
        (link, kind) -> {
          JsonNode type = link.at("/extension/0/valueCodeableConcept");
          String reference =
              link.at("/extension/1/" + FamilyHistoryHead.referenceValue(release) + "/reference")
                  .asText();
          return link.equals(modern(kind, type, reference, release))
              ? relationIds.apply(reference).map(id -> old(kind, type, id, release)).orElse(link)
              : link;
        });
  }

  private static void replace(
      ObjectNode owner, BiFunction<JsonNode, String, JsonNode> replacement) {
    if (owner.get(ExtensionEdits.PLAIN) instanceof ArrayNode extensions) {
      for (int i = 0; i < extensions.size(); i++) {
        for (String kind : KINDS.keySet()) {
          extensions.set(i, replacement.apply(extensions.get(i), kind));
        }
      }
    }
  }

  private static JsonNode old(String kind, JsonNode type, String id, Release release) {
    String part = (release == Release.DSTU1 ? OLD : "") + kind;
    ObjectNode link = Json.object().put("url", OLD + kind);
    ExtensionEdits.add(link, part + ".type").set("valueCodeableConcept", type);
    ExtensionEdits.add(link, part + ".identifier").put("valueUri", "#" + id);
    return link;
  }

  private static JsonNode modern(String kind, JsonNode type, String reference, Release release) {
    ObjectNode link = Json.object().put("url", NEW + KINDS.get(kind));
    ExtensionEdits.add(link, "type").set("valueCodeableConcept", type);
    ExtensionEdits.add(link, "reference")
        .putObject(FamilyHistoryHead.referenceValue(release))
        .put("reference", reference);
    return link;
  }
}
