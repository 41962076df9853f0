package dev.kindred.fhir.release;

import static dev.kindred.fhir.release.MappingRow.Kind.WHOLE;
import static dev.kindred.fhir.release.MappingRow.Side.NEWER;
import static dev.kindred.fhir.release.SharedMappings.reshape;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.release.MappingRow.Default;
import dev.kindred.fhir.release.MappingRow.Ordinary;
import dev.kindred.fhir.release.MappingRow.Rename;
import dev.kindred.fhir.release.MappingRow.Reshape;
import dev.kindred.fhir.release.MappingRow.SameType;
import java.util.List;
import java.util.Set;

/** DSTU2 and draft 0.5.0. */
final class Draft05Table {
  private static final String FMH = "FamilyMemberHistory";
  private static final String ISSUE_TYPES = "http://hl7.org/fhir/issue-type";

  static final List<MappingRow> ROWS =
      List.of(
          // Nobody has said that such a history is complete.
          new Default(NEWER, FMH + ".status", TextNode.valueOf("partial")),
          new Ordinary(FMH + ".status", Set.of("partial", "completed")),
          note(FMH),
          new Rename(FMH + ".condition.code", "type"),
          note(FMH + ".condition"),
          new Default(NEWER, "List.status", TextNode.valueOf("current")),
          new Default(NEWER, "Patient.communication.language", R4Table.UNDETERMINED),
          new SameType("Quantity", "Age"),
          new Rename("Quantity.unit", "units"),
          reshape(
              "Coding",
              "userSelected",
              "primary userSelected",
              Draft05Table::primary,
              Draft05Table::userSelected,
              WHOLE),
          reshape(
              "ContactPoint",
              "system extension",
              "system extension",
              Draft05Table::toUrl,
              Draft05Table::fromUrl,
              WHOLE),
          new Rename("OperationOutcome.issue.diagnostics", "details"),
          reshape(
              "OperationOutcome.issue",
              "code",
              "code",
              Draft05Table::issueConcept,
              Draft05Table::issueCode,
              WHOLE));

  private Draft05Table() {}

  private static Reshape note(String path) {
    return reshape(
        path,
        "note",
        "note",
        part -> Fragments.renamed(part.path("note"), "text", "note"),
        part -> Json.object().set("note", Fragments.renamed(part, "note", "text")),
        WHOLE);
  }

  private static ObjectNode primary(ObjectNode part) {
    return Fragments.renamed(part, "userSelected", "primary");
  }

  private static ObjectNode userSelected(ObjectNode part) {
    return Fragments.renamed(
        part, part.has("userSelected") ? "userSelected" : "primary", "userSelected");
  }

  /** DSTU2 alone lacks the system "url", so it crosses that release as STU3's does. */
  private static ObjectNode fromUrl(ObjectNode part) {
    if (!part.path("system").asText().equals("url")) {
      return part;
    }
    ObjectNode newer = Fragments.copy(part).put("system", "other");
    Fragments.extend(newer, "extension", List.of(urlOfStu3()));
    return newer;
  }

  private static ObjectNode toUrl(ObjectNode part) {
    JsonNode extensions = part.path("extension");
    if (!part.path("system").asText().equals("other")
        || !extensions.path(extensions.size() - 1).equals(urlOfStu3())) {
      return part;
    }
    ObjectNode older = Fragments.copy(part).put("system", "url").without("extension");
    Fragments.extend(
        older, "extension", extensions.valueStream().limit(extensions.size() - 1L).toList());
    return older;
  }

  private static JsonNode urlOfStu3() {
    return Json.object()
        .put("url", CrossVersionUrls.url(Release.STU3, "ContactPoint.system"))
        .put("valueCode", "url");
  }

  private static ObjectNode issueConcept(ObjectNode part) {
    return part.has("code")
        ? Json.object().set("code", Fragments.concept(ISSUE_TYPES, part.path("code").asText()))
        : Json.object();
  }

  private static ObjectNode issueCode(ObjectNode part) {
    JsonNode coding = part.at("/code/coding/0");
    return coding.path("system").asText().equals(ISSUE_TYPES)
        ? Fragments.only(coding, "code")
        : Json.object();
  }
}
