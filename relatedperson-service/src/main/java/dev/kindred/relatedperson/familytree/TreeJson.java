package dev.kindred.relatedperson.familytree;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import java.time.LocalDate;

/** A family tree as JSON. */
public final class TreeJson {
  private TreeJson() {}

  public static ObjectNode write(Tree tree, boolean anonymous, LocalDate today) {
    ObjectNode root = Json.object().put("root", tree.root().id).put("truncated", tree.goesOn);
    ArrayNode people = root.putArray("people");
    tree.members.forEach(member -> people.add(person(member, anonymous)));
    ArrayNode links = root.putArray("links");
    tree.ties.forEach(tie -> links.add(link(tie, anonymous, today)));
    ArrayNode contradictions = root.putArray("contradictions");
    tree.contradictions.forEach(remark -> contradictions.add(remark(remark, anonymous)));
    ArrayNode notes = root.putArray("notes");
    tree.notes.forEach(remark -> notes.add(remark(remark, anonymous)));
    return root;
  }

  private static ObjectNode person(Member member, boolean anonymous) {
    ObjectNode person = Json.object().put("id", member.id);
    if (!anonymous) {
      putUnlessEmpty(person, "name", member.name());
      putUnlessEmpty(person, "patient", member.patient());
      member.born().ifPresent(born -> person.put("born", born.text()));
      ArrayNode records = person.putArray("records");
      member.records.forEach(record -> records.add(record.key()));
    }
    if (member.isDead()) {
      person.put("deceased", true);
    }
    return person
        .put("sex", member.sex().code())
        .put("depth", member.depth)
        .put("generation", member.generation);
  }

  private static ObjectNode link(Tie tie, boolean anonymous, LocalDate today) {
    ObjectNode link =
        Json.object()
            .put("from", tie.person().id)
            .put("to", tie.patient().id)
            .put("relationship", tie.label(anonymous))
            .put("kind", tie.kind())
            .put("active", tie.isActive())
            .put("current", tie.isCurrent(today));
    ArrayNode codes = link.putArray("codes");
    tie.codings().forEach(coding -> codes.add(coding.code()));
    if (!anonymous) {
      link.put("record", tie.record().key());
      tie.start().ifPresent(start -> link.withObjectProperty("period").put("start", start.text()));
      tie.end().ifPresent(end -> link.withObjectProperty("period").put("end", end.text()));
    }
    return link;
  }

  private static ObjectNode remark(Remark remark, boolean anonymous) {
    ObjectNode json = Json.object().put("code", remark.code()).put("text", remark.text());
    ArrayNode people = json.putArray("people");
    remark.people().forEach(member -> people.add(member.id));
    if (!anonymous) {
      remark.ties().forEach(tie -> json.withArrayProperty("records").add(tie.record().key()));
    }
    return json;
  }

  private static void putUnlessEmpty(ObjectNode json, String name, String value) {
    if (!value.isEmpty()) {
      json.put(name, value);
    }
  }
}
