package dev.kindred.fhir.dstu1;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * A FamilyHistory taken apart, still in its own release: a List, and a FamilyMemberHistory for each
 * relative. From there the parts convert and are stored like any other record.
 *
 * @param list without its entries
 */
public record FamilyHistoryParts(ObjectNode list, List<Member> members) {
  public static final String MEMBER_TYPE = "FamilyMemberHistory";

  /** What a record has and a relation has not. */
  private static final List<String> OF_RECORD =
      List.of(
          "resourceType",
          "id",
          "meta",
          "implicitRules",
          "_implicitRules",
          "language",
          "_language",
          "text",
          "patient");

  /** A relative, and the entry that names it in the List. The entry has the relation's id. */
  public record Member(ObjectNode entry, ObjectNode resource) {
    String reference() {
      return entry.at("/item/reference").asText();
    }

    public Member copy() {
      return new Member(entry.deepCopy(), resource.deepCopy());
    }
  }

  /** Takes a valid FamilyHistory, and for each relative the reference that its record will have. */
  public static FamilyHistoryParts split(
      ObjectNode history, List<String> references, Release release) {
    ObjectNode list = history.deepCopy();
    List<JsonNode> relations = ExtensionEdits.take(list, "relation", each -> true);
    FamilyHistoryHead.toList(list, release);
    Map<String, String> byRelationId = new HashMap<>();
    for (int i = 0; i < relations.size(); i++) {
      if (relations.get(i).has("id")) {
        byRelationId.putIfAbsent(relations.get(i).path("id").asText(), references.get(i));
      }
    }
    RelativeLinks.attach(list, byRelationId);
    List<Member> members = new ArrayList<>();
    for (int i = 0; i < relations.size(); i++) {
      ObjectNode relation = (ObjectNode) relations.get(i);
      ObjectNode entry = Json.object();
      ExtensionEdits.move(relation, "id", entry, "id");
      entry.putObject("item").put("reference", references.get(i));
      RelativeLinks.toRecords(relation, byRelationId, release);
      RelativeLinks.attach(relation, byRelationId);
      ObjectNode member = Json.resource(MEMBER_TYPE);
      member.set("patient", list.path("subject").deepCopy());
      member.setAll(relation);
      sharedModifiers(list)
          .forEach(
              each ->
                  member.withArrayProperty(ExtensionEdits.MODIFIER).add(each.<JsonNode>deepCopy()));
      members.add(new Member(entry, member));
    }
    if (!members.isEmpty()) {
      list.remove("emptyReason");
    }
    ContainedResources.share(list, members.stream().map(Member::resource).toList());
    return new FamilyHistoryParts(list, members);
  }

  /** The FamilyHistory, with a relation for each member in their order. */
  public ObjectNode join(Release release) {
    ObjectNode history = list.deepCopy();
    List<Member> copies = members.stream().map(Member::copy).toList();
    Map<String, Member> byReference = new HashMap<>();
    copies.forEach(member -> byReference.putIfAbsent(member.reference(), member));
    Function<String, Optional<String>> relationIds =
        reference ->
            Optional.ofNullable(byReference.get(reference)).map(FamilyHistoryParts::relationId);
    RelativeLinks.detach(history, relationIds);
    for (Member member : copies) {
      member.resource().remove(OF_RECORD);
      RelativeLinks.toRelations(member.resource(), relationIds, release);
      // In a record of its own, a pointer means what that record contains.
      if (member.reference().startsWith("#")) {
        RelativeLinks.detach(member.resource(), relationIds);
      }
      sharedModifiers(list).forEach(modifier -> dropLast(member.resource(), modifier));
    }
    ContainedResources.gather(history, copies.stream().map(Member::resource).toList());
    FamilyHistoryHead.toHistory(history, release);
    for (Member member : copies) {
      ObjectNode relation = history.withArrayProperty("relation").addObject();
      ExtensionEdits.move(member.entry(), "id", relation, "id");
      relation.setAll(member.resource());
    }
    return history;
  }

  /** The List with its entries. */
  public ObjectNode listed() {
    ObjectNode whole = list.deepCopy();
    ExtensionEdits.set(whole, "entry", members.stream().map(Member::entry).toList());
    return whole;
  }

  /** A relative that another points at needs an id, and gets its record's if it has none. */
  private static String relationId(Member member) {
    if (!member.entry().has("id")) {
      member.entry().put("id", member.reference().replaceFirst(".*[/#]", ""));
    }
    return member.entry().path("id").asText();
  }

  /** A modifier of the whole history also changes the meaning of a member that is read alone. */
  private static List<JsonNode> sharedModifiers(ObjectNode list) {
    return list.path(ExtensionEdits.MODIFIER)
        .valueStream()
        .filter(each -> !ExtensionEdits.carries(each))
        .toList();
  }

  private static void dropLast(ObjectNode member, JsonNode modifier) {
    List<JsonNode> own =
        new ArrayList<>(member.path(ExtensionEdits.MODIFIER).valueStream().toList());
    if (own.contains(modifier)) {
      own.remove(own.lastIndexOf(modifier));
      ExtensionEdits.set(member, ExtensionEdits.MODIFIER, own);
    }
  }
}
