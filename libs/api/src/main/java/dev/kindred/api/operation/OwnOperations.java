package dev.kindred.api.operation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Interaction;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.StoredType;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** The OperationDefinitions of the operations that Kindred itself defines. */
public final class OwnOperations {
  public static final String URL = "https://kindred.example/fhir/OperationDefinition/";

  private static final String PATIENT =
      "patient 0..1 string The patient's id, reference or URL, where the path has no id";
  private static final String IDENTIFIER =
      "identifier 0..1 string In place of patient: system|value, for records that name their patient only so";
  private static final String ANONYMOUS = "anonymous 0..1 boolean Leaves out names and dates";
  private static final String REPORT =
      "report 0..1 boolean Answers with an OperationOutcome of what the reply would leave out";
  private static final String POSTED =
      "resource 0..1 Resource At the base: the Bundle to draw, as the body itself";

  private OwnOperations() {}

  public static List<ObjectNode> all() {
    List<String> patient = List.of("Patient");
    List<String> records = List.copyOf(StoredType.names());
    return List.of(
        define(
            "Patient-family-history",
            "family-history",
            patient,
            "The patient, the Lists, the relatives' histories and the related persons. The Bundle's tags say how much is known.",
            "Bundle",
            PATIENT,
            IDENTIFIER),
        define(
            "Patient-pedigree",
            "pedigree",
            patient,
            "The biological family. GET reads it. POST on a patient imports a PED or CanRisk file, and POST at the base draws a Bundle without storing it.",
            "Binary",
            PATIENT,
            IDENTIFIER,
            "format 0..1 code json, svg, ped, canrisk or phenopacket",
            ANONYMOUS,
            "condition 0..1 string What counts as affected in PED and Phenopackets: system|code, a code or a text",
            REPORT,
            "proband 0..1 string On an import: the patient's id in the PED file",
            POSTED),
        define(
            "Patient-family-tree",
            "family-tree",
            patient,
            "The people around a patient, from RelatedPerson and links of type seealso. POST at the base draws a Bundle without storing it.",
            "Binary",
            PATIENT,
            IDENTIFIER,
            "format 0..1 code json or svg",
            "depth 0..1 integer How many relationships away the tree reaches",
            ANONYMOUS,
            REPORT,
            POSTED),
        define(
            "Patient-changes",
            "changes",
            patient,
            "What changed in a family since a cursor, as a history Bundle. Its tag, and its link \"current\", hold the next cursor.",
            "Bundle",
            PATIENT,
            IDENTIFIER,
            "cursor 0..1 string From an earlier reply; without it, the changes start at the family's first",
            "_count 0..1 integer The most changes on a page",
            "_type 0..1 string The types to follow, separated by commas"),
        define(
            "Resource-erase",
            "erase",
            records,
            "Removes every version of a record for good. On a Patient, it removes all of that patient's records.",
            "Parameters",
            PATIENT,
            IDENTIFIER),
        define(
            "Resource-redact",
            "redact",
            records,
            "A record without the elements that a profile prohibits, tagged as redacted.",
            "Resource",
            "profile 1..1 canonical The profile whose prohibitions apply",
            "resource 0..1 Resource The record, unless the path names a stored one"),
        define(
            "SearchParameter-status",
            "status",
            List.of("SearchParameter"),
            "How far the records are indexed for a custom search parameter.",
            "Parameters"),
        define(
            "import",
            "import",
            List.of(),
            "Stores the records of a posted NDJSON body, and reports each line that is refused.",
            "Resource"));
  }

  /** Each input is its name, its cardinality, its type and its meaning. */
  private static ObjectNode define(
      String id, String code, List<String> types, String meaning, String result, String... inputs) {
    List<Interaction> routes =
        Arrays.stream(Interaction.values()).filter(each -> each.code().equals("$" + code)).toList();
    ObjectNode definition =
        Json.resource("OperationDefinition")
            .put("id", id)
            .put("url", URL + id)
            .put("name", camelCase(id))
            .put("status", "active")
            .put("kind", "operation")
            .put("description", meaning)
            .put(
                "affectsState",
                routes.stream().noneMatch(Interaction::isSafe) || code.equals("import"))
            .put("code", code);
    types.forEach(type -> definition.withArrayProperty("resource").add(type));
    definition
        .put("system", routes.stream().anyMatch(each -> each.template().startsWith("$")))
        .put("type", routes.stream().anyMatch(each -> each.template().matches("[^/$]+/\\$[^/]+")))
        .put("instance", routes.stream().anyMatch(Interaction::isOnInstance));
    for (String input : inputs) {
      addParameter(definition, "in", input);
    }
    addParameter(definition, "out", "return 1..1 " + result + " The reply's body");
    return definition;
  }

  private static void addParameter(ObjectNode definition, String use, String text) {
    String[] parts = text.split(" |\\.\\.", 5);
    definition
        .withArrayProperty("parameter")
        .addObject()
        .put("name", parts[0])
        .put("use", use)
        .put("min", Integer.parseInt(parts[1]))
        .put("max", parts[2])
        .put("documentation", parts[4])
        .put("type", parts[3]);
  }

  private static String camelCase(String id) {
    return Pattern.compile("(?:^|-)(.)")
        .matcher(id)
        .replaceAll(letter -> letter.group(1).toUpperCase(Locale.ROOT));
  }
}
