package dev.kindred.fhir.dstu1;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * A List and its members as they are now, in a release that shows them as one FamilyHistory.
 *
 * @param recordIds for each member its id; empty for one that the List contains
 * @param unshown the entries that name no member of this patient's history
 */
public record AssembledFamilyHistory(
    FamilyHistoryParts parts, List<Optional<String>> recordIds, List<JsonNode> unshown) {
  public static final String UNSHOWN = ExtensionEdits.OWN + "unshown-entries";

  /** What a literal reference in an entry leads to. */
  public sealed interface Target {}

  /** A member of the List's own patient. */
  public record Found(String id, ObjectNode resource) implements Target {}

  /** A member that was deleted, or anything else. */
  public enum Missing implements Target {
    DELETED,
    OTHER
  }

  public static AssembledFamilyHistory of(ObjectNode list, Function<String, Target> targets) {
    ObjectNode head = list.deepCopy();
    Map<String, JsonNode> inside = new HashMap<>();
    head.path("contained").forEach(each -> inside.put("#" + each.path("id").asText(), each));
    List<FamilyHistoryParts.Member> members = new ArrayList<>();
    List<Optional<String>> ids = new ArrayList<>();
    List<JsonNode> unshown = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (JsonNode entry : ExtensionEdits.take(head, "entry", each -> true)) {
      String reference = entry.at("/item/reference").asText();
      JsonNode contained = inside.get(reference);
      Target target = targets.apply(reference);
      if (entry.path("deleted").asBoolean() || entry.has(ExtensionEdits.MODIFIER)) {
        unshown.add(entry);
      } else if (contained != null && isMember(contained, head) && seen.add(reference)) {
        members.add(new FamilyHistoryParts.Member((ObjectNode) entry, (ObjectNode) contained));
        ids.add(Optional.empty());
      } else if (target instanceof Found found) {
        if (seen.add(found.id())) {
          members.add(new FamilyHistoryParts.Member((ObjectNode) entry, found.resource()));
          ids.add(Optional.of(found.id()));
        }
      } else if (target != Missing.DELETED) {
        unshown.add(entry);
      }
    }
    ExtensionEdits.take(head, "contained", each -> seen.contains("#" + each.path("id").asText()));
    return new AssembledFamilyHistory(new FamilyHistoryParts(head, members), ids, unshown);
  }

  private static boolean isMember(JsonNode resource, JsonNode list) {
    JsonNode patient = resource.path("patient");
    JsonNode subject = list.path("subject");
    return resource.path("resourceType").asText().equals(FamilyHistoryParts.MEMBER_TYPE)
        && (subject.has("reference")
            ? subject.path("reference").equals(patient.path("reference"))
            : subject.equals(patient));
  }

  /** The FamilyHistory, which says so if it is not the whole List. */
  public ObjectNode history(Release release) {
    ObjectNode history = parts.join(release);
    long hidden = unshown.stream().filter(entry -> !entry.path("deleted").asBoolean()).count();
    if (hidden > 0) {
      ExtensionEdits.add(history, UNSHOWN).put("valueInteger", (int) hidden);
    }
    return history;
  }
}
