package dev.kindred.fhir.dstu1;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.release.Conversion;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Converts one resource where either release may have FamilyHistory. In the later ones that is a
 * List that contains its members.
 */
public final class FamilyHistoryConversion {
  private static final String CONTAINED = "contained";

  private FamilyHistoryConversion() {}

  /** Takes a resource that is valid in its release. */
  public static ObjectNode convert(ObjectNode resource, Release from, Release to) {
    String type = resource.path("resourceType").asText();
    if (type.equals("Bundle")) {
      requireConvertible(resource, to);
    }
    ObjectNode source = type.equals(FamilyHistoryHead.TYPE) ? asList(resource, from) : resource;
    if (!FamilyHistoryHead.existsIn(to)) {
      return Conversion.convert(source, from, to);
    }
    ObjectNode converted = Conversion.convert(source, from, to);
    if (type.equals(FamilyHistoryParts.MEMBER_TYPE)) {
      return ofOne(converted, to);
    }
    return isWholeHistory(converted) ? asHistory(converted, to) : converted;
  }

  /** A Bundle's entries are converted one for one, which neither a feed nor a family allows. */
  private static void requireConvertible(ObjectNode bundle, Release to) {
    if (to == Release.DSTU1) {
      throw Refusal.of(
          400,
          IssueType.NOT_SUPPORTED,
          "found a Bundle, which DSTU1 does not have; allowed: each of its resources on its own");
    }
    for (int i = 0; i < bundle.path("entry").size(); i++) {
      String type = bundle.path("entry").path(i).at("/resource/resourceType").asText();
      if (type.equals(
          FamilyHistoryHead.existsIn(to)
              ? FamilyHistoryParts.MEMBER_TYPE
              : FamilyHistoryHead.TYPE)) {
        throw Refusal.ofElement(
            IssueType.NOT_SUPPORTED,
            "Bundle.entry[" + i + "].resource",
            "found a %s, which %s does not have; allowed: that resource on its own, outside a Bundle"
                .formatted(type, to.displayName()));
      }
    }
  }

  private static ObjectNode asList(ObjectNode history, Release release) {
    ObjectNode bare = history.deepCopy();
    List<JsonNode> others = ExtensionEdits.take(bare, CONTAINED, each -> true);
    Set<String> taken =
        others.stream().map(each -> each.path("id").asText()).collect(Collectors.toSet());
    List<String> ids =
        IntStream.iterate(1, number -> number + 1)
            .mapToObj(number -> "relation-" + number)
            .filter(id -> !taken.contains(id))
            .limit(history.path("relation").size())
            .toList();
    FamilyHistoryParts parts =
        FamilyHistoryParts.split(bare, ids.stream().map(id -> "#" + id).toList(), release);
    List<JsonNode> contained = new ArrayList<>(others);
    for (int i = 0; i < ids.size(); i++) {
      contained.add(
          Json.resource(FamilyHistoryParts.MEMBER_TYPE)
              .put("id", ids.get(i))
              .setAll(parts.members().get(i).resource()));
    }
    ObjectNode list = parts.listed();
    ExtensionEdits.set(list, CONTAINED, contained);
    return list;
  }

  /** Any other List would lose something as a FamilyHistory, and so stays a List. */
  private static boolean isWholeHistory(ObjectNode list) {
    if (!list.path("resourceType").asText().equals("List") || !FamilyHistoryHead.isHistory(list)) {
      return false;
    }
    AssembledFamilyHistory assembled = assembled(list);
    return assembled.unshown().isEmpty()
        && assembled.parts().members().stream()
            .allMatch(member -> member.entry().size() == (member.entry().has("id") ? 2 : 1));
  }

  private static ObjectNode asHistory(ObjectNode list, Release release) {
    return assembled(list).history(release);
  }

  private static AssembledFamilyHistory assembled(ObjectNode list) {
    return AssembledFamilyHistory.of(list, reference -> AssembledFamilyHistory.Missing.OTHER);
  }

  /** A member alone is a history of one relative, which takes over what only a record can have. */
  private static ObjectNode ofOne(ObjectNode member, Release release) {
    ObjectNode history = Json.resource(FamilyHistoryHead.TYPE);
    member.remove("resourceType");
    for (String name : List.of("id", "meta", "implicitRules", "language", "text", CONTAINED)) {
      ExtensionEdits.move(member, name, history, name);
    }
    ExtensionEdits.move(member, "patient", history, FamilyHistoryHead.patientName(release));
    history.putArray("relation").add(member);
    return history;
  }
}
