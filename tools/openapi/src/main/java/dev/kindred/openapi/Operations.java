package dev.kindred.openapi;

import static dev.kindred.openapi.Description.FHIR_JSON;
import static dev.kindred.openapi.Description.FILE;
import static dev.kindred.openapi.Description.JSON;
import static dev.kindred.openapi.Description.TEXT;
import static dev.kindred.openapi.Schemas.ANY;

import dev.kindred.api.patch.Patch;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.OperationDefinition;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.eclipse.microprofile.openapi.models.parameters.Parameter;

/**
 * Describes each route. Its path, scopes and common errors are added by {@link ApiModel}, and an
 * operation's parameters by {@link OperationParameters}. An operation's id is a method's name in
 * generated clients, and so must never change.
 */
final class Operations {
  private static final String NDJSON = "application/fhir+ndjson";
  private static final String OUTCOME = "OperationOutcome";
  private static final String PARAMETERS = "Parameters";

  private static final String AUDIT = "AuditEvent";
  private static final String RETRY = "Idempotency-Key";
  private static final String MIXED = Schemas.STORED + "Bundle";

  private final Schemas schemas;
  private final Criteria criteria;
  private final String type;

  /** Takes the type that stands for {@code {type}} or {@code {definition}} in the route. */
  Operations(Schemas schemas, Criteria criteria, String type) {
    this.schemas = schemas;
    this.criteria = criteria;
    this.type = type;
  }

  Description describe(Interaction interaction) {
    return switch (interaction) {
      case CAPABILITIES ->
          op("getCapabilities", "Tell what this server can do")
              .with("_summary", "_elements")
              .reply(200, "The types, interactions and search parameters", "CapabilityStatement");
      case TRANSACTION ->
          op("runBundle", "Run a batch or a transaction")
              .with(RETRY)
              .body("Bundle")
              .reply(200, "The result of each entry, in the order of the request", "Bundle")
              .errors(409, 412, 422);
      case CONVERT ->
          op("convert", "Convert a resource between releases")
              .body(ANY)
              .reply(200, "The resource in the other release", ANY);

      case CREATE -> create(type);
      case READ -> read("read%s", "Read the current version", type);
      case VREAD -> read("vread%s", "Read one version", type);
      case UPDATE -> update("update%s", "Update or create by id", type);
      case CONDITIONAL_UPDATE ->
          update("update%sBySearch", "Update the one match, or create", type).with(conditions());
      case PATCH -> patch("patch%s", "Patch the current version");
      case CONDITIONAL_PATCH -> patch("patch%sBySearch", "Patch the one match").with(conditions());
      case DELETE -> delete("delete%s", "Delete by id");
      case CONDITIONAL_DELETE ->
          delete("delete%sBySearch", "Delete the one match").with(conditions());

      case SEARCH_TYPE -> linked(search("search%s", "Search", conditions(), MIXED));
      case SEARCH_TYPE_BY_POST -> form("search%sByPost", "Search with a form", MIXED);
      case SEARCH_SYSTEM -> acrossTypes("searchAll", "Search the types that have the parameters");
      case SEARCH_SYSTEM_BY_POST -> form("searchAllByPost", "Search all types with a form", MIXED);
      case SEARCH_COMPARTMENT -> acrossTypes("searchAllOfPatient", "Search a patient's records");
      case SEARCH_COMPARTMENT_BY_POST ->
          form("searchAllOfPatientByPost", "Search a patient's records with a form", MIXED);
      case SEARCH_COMPARTMENT_TYPE ->
          search("search%sOfPatient", "Search one patient's", conditions(), type + "Bundle")
              .with("_sort");
      case SEARCH_COMPARTMENT_TYPE_BY_POST ->
          form("search%sOfPatientByPost", "Search one patient's with a form", MIXED);
      case HISTORY_INSTANCE -> history("list%sVersions", "of one record", type + "Bundle");
      case HISTORY_TYPE -> history("listAll%sVersions", "of this type", type + "Bundle");
      case HISTORY_SYSTEM -> history("listAllVersions", "of all types", MIXED).with("_type");

      // A definition may lack elements that FHIR requires, so it has no schema of its own.
      case CREATE_DEFINITION -> create(ANY);
      case READ_DEFINITION -> read("read%s", "Read a definition", ANY);
      case VREAD_DEFINITION -> read("vread%s", "Read a definition, if at this version", ANY);
      case UPDATE_DEFINITION -> update("update%s", "Update or create by id", ANY);
      case CONDITIONAL_UPDATE_DEFINITION ->
          update("update%sBySearch", "Update the one match, or create", ANY).with(conditions());
      case DELETE_DEFINITION -> delete("delete%s", "Delete by id");
      case CONDITIONAL_DELETE_DEFINITION ->
          delete("delete%sBySearch", "Delete the one match").with(conditions());
      case SEARCH_DEFINITIONS -> search("search%s", "Search", conditions(), "Bundle");
      case SEARCH_DEFINITIONS_BY_POST -> form("search%sByPost", "Search with a form", "Bundle");
      case DEFINITION_STATUS ->
          op("getSearchParameterStatus", "Report the reindexing")
              .reply(200, "`status`, and a `base` for each type", PARAMETERS);

      case VALIDATE_SYSTEM -> validate("validate", "Validate a resource of any type").body(ANY);
      case VALIDATE_BUNDLE ->
          validate("validateBundle", "Validate a Bundle").tag("System").body("Bundle");
      case VALIDATE_TYPE -> validate("validate%s", "Validate without storing").body(type);
      case VALIDATE_DEFINITION -> validate("validate%s", "Validate without storing").body(ANY);
      case VALIDATE_INSTANCE ->
          validate("validate%sChange", "Validate a change").body(type).bodyIsOptional();
      case VALIDATE_DEFINITION_INSTANCE ->
          validate("validate%sChange", "Validate a change").body(ANY).bodyIsOptional();
      case VALIDATE_STORED -> validate("validateStored%s", "Validate a stored record");
      case REDACT -> redact("redact%s", "Redact a posted record").body(type);
      case REDACT_STORED -> redact("redactStored%s", "Read a record redacted");

      case EXPAND -> expand("expandByUrl");
      case EXPAND_INSTANCE -> expand("expandById");
      case EXPAND_BY_POST -> expand("expandByPost").body(PARAMETERS);
      case EXPAND_INSTANCE_BY_POST -> expand("expandByIdByPost").body(PARAMETERS).bodyIsOptional();
      case VALIDATE_CODE -> validateCode("validateCodeByUrl");
      case VALIDATE_CODE_INSTANCE -> validateCode("validateCodeById");
      case VALIDATE_CODE_BY_POST -> validateCode("validateCodeByPost").body(PARAMETERS);
      case VALIDATE_CODE_INSTANCE_BY_POST ->
          validateCode("validateCodeByIdByPost").body(PARAMETERS);

      case FAMILY_HISTORY -> familyHistory("getFamilyHistory");
      case FAMILY_HISTORY_BY_POST -> posted(familyHistory("getFamilyHistoryByPost"));
      case FAMILY_HISTORY_OF_NAMED -> familyHistory("findFamilyHistory");
      case FAMILY_HISTORY_OF_NAMED_BY_POST -> posted(familyHistory("findFamilyHistoryByPost"));
      case PEDIGREE -> pedigree("getPedigree");
      case PEDIGREE_OF_NAMED -> pedigree("findPedigree");
      case PEDIGREE_OF_BUNDLE -> ofBundle(pedigree("drawPedigree"));
      case IMPORT_PEDIGREE -> importPedigree("importPedigree");
      case IMPORT_PEDIGREE_OF_NAMED -> importPedigree("importPedigreeFor");
      case FAMILY_TREE -> familyTree("getFamilyTree");
      case FAMILY_TREE_BY_POST -> posted(familyTree("getFamilyTreeByPost"));
      case FAMILY_TREE_OF_NAMED -> familyTree("findFamilyTree");
      case FAMILY_TREE_OF_NAMED_BY_POST -> posted(familyTree("findFamilyTreeByPost"));
      case FAMILY_TREE_OF_BUNDLE -> ofBundle(familyTree("drawFamilyTree"));
      case SEARCH_OPERATIONS ->
          op("searchOperationDefinition", "List Kindred's own operations")
              .tag("System")
              .query("_id", "The definition's id.")
              .query("url", "Its canonical URL.")
              .query("code", "The operation's name, without `$`.")
              .reply(200, "The matches, on one page", "Bundle");
      case READ_OPERATION ->
          op("readOperationDefinition", "Read the definition of an operation")
              .tag("System")
              .reply(200, "The OperationDefinition", ANY);

      case CHANGES -> changes("getChanges");
      case CHANGES_OF -> changes("findChanges");
      case ERASE ->
          erase("erase%s", "Remove every version for good; of a Patient, the whole family");
      case ERASE_OF -> erase("eraseFamily", "Remove a patient's records for good").tag("Family");
      case SEARCH_AUDIT ->
          op("searchAuditEvent", "Search the audit trail")
              .with(criteria.of(AUDIT))
              .with("_sort", "_count", "_cursor")
              .reply(200, "A page of matches", AUDIT + "Bundle");
      case SEARCH_AUDIT_BY_POST ->
          new Operations(schemas, criteria, AUDIT)
              .form("search%sByPost", "Search the audit trail with a form", AUDIT + "Bundle");
      case READ_AUDIT -> op("readAuditEvent", "Read an entry").reply(200, "The entry", AUDIT);

      case EXPORT -> export("startExport", "all records");
      case EXPORT_BY_POST -> export("startExportByPost", "all records").body(PARAMETERS);
      case EXPORT_PATIENTS -> export("startPatientExport", "all patients' records");
      case EXPORT_PATIENTS_BY_POST ->
          export("startPatientExportByPost", "all patients' records").body(PARAMETERS);
      case EXPORT_STATUS ->
          bulk("getExport", "Poll an export")
              .reply(200, "The files of the finished export")
              .as(JSON, "ExportManifest")
              .reply(202, "It is still running")
              .headers("X-Progress", "Retry-After");
      case EXPORT_CANCEL ->
          bulk("cancelExport", "Cancel or discard an export").reply(202, "It is gone");
      case EXPORT_FILE ->
          bulk("download%sExport", "Download exported records")
              .reply(200, "One resource on each line")
              .as(NDJSON, FILE);
      case EXPORT_DELETIONS ->
          bulk("download%sDeletions", "Download exported deletions")
              .reply(200, "One Bundle on each line")
              .as(NDJSON, FILE);
      case IMPORT ->
          bulk("importRecords", "Import NDJSON")
              .body(NDJSON, FILE)
              .reply(200, "The counts, and each line that was refused", OUTCOME)
              .headers("Content-Location");
      case IMPORT_LIST ->
          bulk("listImports", "List the latest imports").reply(200, "Their counts", "Bundle");
      case IMPORT_STATUS ->
          bulk("getImport", "Poll an import")
              .reply(200, "The report of the finished import", OUTCOME)
              .reply(202, "It is still running")
              .headers("X-Progress");
      default -> asDefined(interaction);
    };
  }

  /** All that an operation needs, unless its replies call for more than its definition tells. */
  private Description asDefined(Interaction operation) {
    OperationDefinition definition = OperationDefinition.of(operation);
    String id =
        Pattern.compile("_(.)")
            .matcher(operation.name().toLowerCase(Locale.ROOT))
            .replaceAll(letter -> letter.group(1).toUpperCase(Locale.ROOT));
    Description description = op(id + "%s", definition.resource().path("description").asText());
    definition
        .parameters("out")
        .findFirst()
        .ifPresent(
            result ->
                description.reply(
                    200,
                    result.path("documentation").asText(),
                    result.path("type").asText().equals("Resource")
                        ? ANY
                        : result.path("type").asText()));
    if (operation.takesResource()) {
      description.body(ANY).bodyIsOptional();
    }
    return operation.isSafe() ? description : description.with(RETRY);
  }

  /** In the id, {@code %s} stands for the type. */
  private Description op(String id, String summary) {
    return new Description(schemas, id.replace("%s", type), summary);
  }

  private List<Parameter> conditions() {
    return criteria.of(type);
  }

  private Description create(String schema) {
    return op("create%s", "Create, under an id that the server chooses")
        .with("If-None-Exist", RETRY)
        .body(schema)
        .reply(201, "What was stored", schema)
        .headers("Location", "ETag", "Last-Modified")
        .reply(200, "The match of `If-None-Exist`; nothing was stored", schema)
        .headers("ETag")
        .errors(412, 422);
  }

  private Description read(String id, String summary, String schema) {
    return op(id, summary)
        .with("If-None-Match", "_summary", "_elements")
        .reply(200, "The resource", schema)
        .headers("ETag", "Last-Modified")
        .reply(304, "`If-None-Match` names this version")
        .errors(410);
  }

  private Description update(String id, String summary, String schema) {
    return op(id, summary)
        .with("If-Match", RETRY)
        .body(schema)
        .reply(200, "The new version", schema)
        .headers("ETag", "Last-Modified")
        .reply(201, "The resource, which is new", schema)
        .headers("Location", "ETag", "Last-Modified")
        .errors(409, 412, 422);
  }

  private Description patch(String id, String summary) {
    return op(id, summary)
        .with("If-Match", RETRY)
        .body(Patch.JSON_PATCH, "JsonPatch")
        .body(FHIR_JSON, PARAMETERS)
        .reply(200, "The new version", type)
        .headers("ETag", "Last-Modified")
        .errors(412, 422);
  }

  private Description delete(String id, String summary) {
    return op(id, summary)
        .with("If-Match", RETRY)
        .reply(204, "It is deleted, or was absent")
        .errors(412);
  }

  private Description search(String id, String summary, List<Parameter> by, String bundle) {
    return op(id, summary)
        .with(by)
        .with("_count", "_cursor", "_total", "_summary", "_elements")
        .reply(200, "A page of matches", bundle);
  }

  private static Description linked(Description search) {
    return search.with("_sort", "_list", "_include", "_revinclude");
  }

  private Description acrossTypes(String id, String summary) {
    return linked(search(id, summary, criteria.ofAllTypes(), MIXED)).with("_type").tag("System");
  }

  private Description form(String id, String summary, String bundle) {
    schemas.define(type + "SearchForm", () -> criteria.form(type));
    return op(id, summary)
        .note("Keeps the criteria out of the URL.")
        .body("application/x-www-form-urlencoded", type + "SearchForm")
        .reply(200, "A page of matches", bundle);
  }

  private Description history(String id, String scope, String bundle) {
    return op(id, "List the versions " + scope)
        .with("_since", "_count", "_cursor")
        .reply(200, "A page of versions, newest first; a deletion has no `resource`", bundle);
  }

  private Description validate(String id, String summary) {
    return op(id, summary).reply(200, "The findings; it is valid if none is an error", OUTCOME);
  }

  private Description redact(String id, String summary) {
    return op(id, summary).reply(200, "The record without what the profile prohibits", type);
  }

  private Description expand(String id) {
    return op(id, "List the codes of a value set")
        .reply(200, "The value set with its `expansion`", "ValueSet")
        .errors(422);
  }

  private Description validateCode(String id) {
    return op(id, "Tell whether a value set has a code")
        .reply(200, "`result`, with `display` or `message`", PARAMETERS);
  }

  private Description familyHistory(String id) {
    return op(id, "Gather all that is known of a patient's family")
        .tag("Family")
        .reply(200, "The patient, lists and relatives; its tags say how much is known", "Bundle");
  }

  private Description pedigree(String id) {
    return drawing(op(id, "Give the biological family"), "Pedigree")
        .as("text/plain", TEXT)
        .note("A `phenopacket` is JSON too, in GA4GH's schema for a Family.");
  }

  private Description familyTree(String id) {
    return drawing(op(id, "Give the people around a patient"), "FamilyTree");
  }

  private static Description drawing(Description family, String schema) {
    return family
        .tag("Family")
        .errors(422)
        .reply(200, "The family in the chosen `format`, or the `report`")
        .headers("Warning")
        .as(JSON, schema)
        .as("image/svg+xml", TEXT)
        .as(FHIR_JSON, OUTCOME);
  }

  private Description importPedigree(String id) {
    return op(id, "Import a PED or CanRisk file")
        .tag("Family")
        .with(RETRY)
        .body("text/plain", TEXT)
        .reply(200, "The counts, and what could not be kept", OUTCOME)
        .errors(422);
  }

  private static Description posted(Description operation) {
    return operation.body(PARAMETERS).bodyIsOptional();
  }

  private static Description ofBundle(Description drawing) {
    return drawing.note("Draws the posted records, and stores none.").body("Bundle");
  }

  private Description changes(String id) {
    return op(id, "List what changed in a family")
        .tag("Family")
        .note("An entry whose `request.method` is DELETE is a removal. After a 410, start anew.")
        .reply(200, "The changes, with a link `next` while there are more", MIXED)
        .errors(410);
  }

  private Description erase(String id, String summary) {
    return op(id, summary)
        .with(RETRY)
        .reply(200, "The numbers of `records` and `versions` that were erased", PARAMETERS);
  }

  private Description bulk(String id, String summary) {
    return op(id, summary).tag("Bulk");
  }

  private Description export(String id, String scope) {
    return bulk(id, "Start an export of " + scope)
        .with("Prefer.async")
        .reply(202, "It has started; poll `Content-Location`")
        .headers("Content-Location");
  }
}
