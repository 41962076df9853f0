package dev.kindred.pedigree.record;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** The extensions and identifiers that a pedigree is read from. */
public final class PedigreeExtensions {
  private static final String HL7 = "http://hl7.org/fhir/StructureDefinition/";

  public static final String PARENT = HL7 + "family-member-history-genetics-parent";
  public static final String SIBLING = HL7 + "family-member-history-genetics-sibling";
  static final String PATIENT_RECORD = HL7 + "familymemberhistory-patient-record";

  /** A {@code name} and a {@code value} of an imported file for which FHIR has no element. */
  public static final String COLUMN =
      "https://kindred.example/fhir/StructureDefinition/pedigree-column";

  /** The name under which a condition keeps the column that it came from. */
  public static final String CANCER_COLUMN = "Cancer";

  /** The system of an imported person's identifier, whose value is {@code family/individual}. */
  public static final String MEMBER = "https://kindred.example/fhir/sid/pedigree-member";

  private PedigreeExtensions() {}

  static List<JsonNode> all(JsonNode owner, String url) {
    List<JsonNode> found = new ArrayList<>();
    for (JsonNode extension : RepeatingElements.of(owner, "extension")) {
      if (extension.path("url").asText().equals(url)) {
        found.add(extension);
      }
    }
    return found;
  }

  static JsonNode first(JsonNode owner, String url) {
    List<JsonNode> found = all(owner, url);
    return found.isEmpty() ? MissingNode.getInstance() : found.get(0);
  }

  static Map<String, String> columns(JsonNode owner) {
    Map<String, String> columns = new LinkedHashMap<>();
    for (JsonNode column : all(owner, COLUMN)) {
      columns.put(
          first(column, "name").path("valueString").asText(),
          first(column, "value").path("valueString").asText());
    }
    return columns;
  }

  /** Whether a modifier extension is there, other than a known one that is switched off. */
  static boolean modify(JsonNode owner) {
    return modifiers(owner)
        .anyMatch(modifier -> !isKnown(modifier) || modifier.path("valueBoolean").asBoolean(true));
  }

  static boolean hasUnknownModifier(JsonNode owner) {
    return !modifiers(owner).allMatch(PedigreeExtensions::isKnown);
  }

  private static Stream<JsonNode> modifiers(JsonNode owner) {
    return StreamSupport.stream(
        RepeatingElements.of(owner, "modifierExtension").spliterator(), false);
  }

  /** STU3's notDone says that the history was not taken, and nothing about who the relative is. */
  private static boolean isKnown(JsonNode modifier) {
    return modifier
        .path("url")
        .asText()
        .equals(
            "http://hl7.org/fhir/3.0/StructureDefinition/extension-FamilyMemberHistory.notDone");
  }
}
