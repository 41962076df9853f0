package dev.kindred.api.rest;

import dev.kindred.fhir.record.DefinitionType;

/** The interactions of the RESTful API, with the method and path of each (FHIR http.html). */
public enum Interaction {
  CAPABILITIES("capabilities", "GET", "metadata"),
  SEARCH_SYSTEM("search-system", "GET", ""),
  SEARCH_SYSTEM_BY_POST("search-system", "POST", "_search"),
  HISTORY_SYSTEM("history-system", "GET", "_history"),
  SEARCH_COMPARTMENT("search-compartment", "GET", "Patient/{id}/*"),
  SEARCH_COMPARTMENT_BY_POST("search-compartment", "POST", "Patient/{id}/_search"),
  SEARCH_COMPARTMENT_TYPE("search-compartment", "GET", "Patient/{id}/{type}"),
  SEARCH_COMPARTMENT_TYPE_BY_POST("search-compartment", "POST", "Patient/{id}/{type}/_search"),
  TRANSACTION("transaction", "POST", ""),
  CONVERT("$convert", "POST", "$convert"),
  CREATE_DEFINITION("create", "POST", "{definition}"),
  CONDITIONAL_UPDATE_DEFINITION("update", "PUT", "{definition}"),
  CONDITIONAL_DELETE_DEFINITION("delete", "DELETE", "{definition}"),
  SEARCH_DEFINITIONS("search-type", "GET", "{definition}"),
  SEARCH_DEFINITIONS_BY_POST("search-type", "POST", "{definition}/_search"),
  READ_DEFINITION("read", "GET", "{definition}/{id}"),
  VREAD_DEFINITION("vread", "GET", "{definition}/{id}/_history/{versionId}"),
  UPDATE_DEFINITION("update", "PUT", "{definition}/{id}"),
  DELETE_DEFINITION("delete", "DELETE", "{definition}/{id}"),
  DEFINITION_STATUS("$status", "GET", "SearchParameter/{id}/$status"),
  VALIDATE_SYSTEM("$validate", "POST", "$validate"),
  VALIDATE_BUNDLE("$validate", "POST", "Bundle/$validate"),
  VALIDATE_DEFINITION("$validate", "POST", "{definition}/$validate"),
  VALIDATE_DEFINITION_INSTANCE("$validate", "POST", "{definition}/{id}/$validate"),
  VALIDATE_TYPE("$validate", "POST", "{type}/$validate"),
  VALIDATE_INSTANCE("$validate", "POST", "{type}/{id}/$validate"),
  VALIDATE_STORED("$validate", "GET", "{type}/{id}/$validate"),
  REDACT("$redact", "POST", "{type}/$redact"),
  REDACT_STORED("$redact", "GET", "{type}/{id}/$redact"),
  EXPAND("$expand", "GET", "ValueSet/$expand"),
  EXPAND_BY_POST("$expand", "POST", "ValueSet/$expand"),
  EXPAND_INSTANCE("$expand", "GET", "ValueSet/{id}/$expand"),
  EXPAND_INSTANCE_BY_POST("$expand", "POST", "ValueSet/{id}/$expand"),
  VALIDATE_CODE("$validate-code", "GET", "ValueSet/$validate-code"),
  VALIDATE_CODE_BY_POST("$validate-code", "POST", "ValueSet/$validate-code"),
  VALIDATE_CODE_INSTANCE("$validate-code", "GET", "ValueSet/{id}/$validate-code"),
  VALIDATE_CODE_INSTANCE_BY_POST("$validate-code", "POST", "ValueSet/{id}/$validate-code"),
  SEARCH_OPERATIONS("search-type", "GET", "OperationDefinition"),
  READ_OPERATION("read", "GET", "OperationDefinition/{id}"),
  FAMILY_HISTORY("$family-history", "GET", "Patient/{id}/$family-history"),
  FAMILY_HISTORY_BY_POST("$family-history", "POST", "Patient/{id}/$family-history"),
  FAMILY_HISTORY_OF_NAMED("$family-history", "GET", "Patient/$family-history"),
  FAMILY_HISTORY_OF_NAMED_BY_POST("$family-history", "POST", "Patient/$family-history"),
  PEDIGREE("$pedigree", "GET", "Patient/{id}/$pedigree"),
  PEDIGREE_OF_NAMED("$pedigree", "GET", "Patient/$pedigree"),
  PEDIGREE_OF_BUNDLE("$pedigree", "POST", "$pedigree"),
  IMPORT_PEDIGREE("$pedigree", "POST", "Patient/{id}/$pedigree"),
  IMPORT_PEDIGREE_OF_NAMED("$pedigree", "POST", "Patient/$pedigree"),
  FAMILY_TREE("$family-tree", "GET", "Patient/{id}/$family-tree"),
  FAMILY_TREE_BY_POST("$family-tree", "POST", "Patient/{id}/$family-tree"),
  FAMILY_TREE_OF_NAMED("$family-tree", "GET", "Patient/$family-tree"),
  FAMILY_TREE_OF_NAMED_BY_POST("$family-tree", "POST", "Patient/$family-tree"),
  FAMILY_TREE_OF_BUNDLE("$family-tree", "POST", "$family-tree"),
  CHANGES("$changes", "GET", "Patient/{id}/$changes"),
  CHANGES_OF("$changes", "GET", "Patient/$changes"),
  ERASE("$erase", "POST", "{type}/{id}/$erase"),
  ERASE_OF("$erase", "POST", "Patient/$erase"),
  SEARCH_AUDIT("search-type", "GET", "AuditEvent"),
  SEARCH_AUDIT_BY_POST("search-type", "POST", "AuditEvent/_search"),
  READ_AUDIT("read", "GET", "AuditEvent/{id}"),
  EXPORT("$export", "GET", "$export"),
  EXPORT_BY_POST("$export", "POST", "$export"),
  EXPORT_PATIENTS("$export", "GET", "Patient/$export"),
  EXPORT_PATIENTS_BY_POST("$export", "POST", "Patient/$export"),
  EXPORT_STATUS("$export", "GET", "$export-status/{id}"),
  EXPORT_CANCEL("$export", "DELETE", "$export-status/{id}"),
  EXPORT_FILE("$export", "GET", "$export-file/{id}/{type}"),
  EXPORT_DELETIONS("$export", "GET", "$export-deletions/{id}/{type}"),
  IMPORT("$import", "POST", "$import"),
  IMPORT_LIST("$import", "GET", "$import-status"),
  IMPORT_STATUS("$import", "GET", "$import-status/{id}"),
  CREATE("create", "POST", "{type}"),
  CONDITIONAL_UPDATE("update", "PUT", "{type}"),
  CONDITIONAL_PATCH("patch", "PATCH", "{type}"),
  CONDITIONAL_DELETE("delete", "DELETE", "{type}"),
  SEARCH_TYPE("search-type", "GET", "{type}"),
  SEARCH_TYPE_BY_POST("search-type", "POST", "{type}/_search"),
  HISTORY_TYPE("history-type", "GET", "{type}/_history"),
  READ("read", "GET", "{type}/{id}"),
  UPDATE("update", "PUT", "{type}/{id}"),
  PATCH("patch", "PATCH", "{type}/{id}"),
  DELETE("delete", "DELETE", "{type}/{id}"),
  HISTORY_INSTANCE("history-instance", "GET", "{type}/{id}/_history"),
  VREAD("vread", "GET", "{type}/{id}/_history/{versionId}");

  private final String code;
  private final String method;
  private final String template;

  Interaction(String code, String method, String template) {
    this.code = code;
    this.method = method;
    this.template = template;
  }

  /** Its name in a CapabilityStatement. */
  public String code() {
    return code;
  }

  public String method() {
    return method;
  }

  /** Its path below the base, with variables in braces. */
  public String template() {
    return template;
  }

  /** Whether it is one of the plain interactions on the records of a type. */
  public boolean isOnType() {
    return template.startsWith("{type}") && !isOperation();
  }

  /** Whether it is about resources of a {@link DefinitionType}, which are not records. */
  public boolean isOnDefinitions() {
    return template.startsWith("{definition}")
        || template.startsWith("ValueSet")
        || this == DEFINITION_STATUS;
  }

  public boolean isOperation() {
    return code.startsWith("$");
  }

  /** Whether it is {@code $validate} or {@code $redact}, which apply profiles and store nothing. */
  public boolean appliesProfiles() {
    return code.equals("$validate") || code.equals("$redact");
  }

  public boolean isInCompartment() {
    return code.equals("search-compartment");
  }

  public boolean isOnAudit() {
    return template.startsWith("AuditEvent");
  }

  public boolean isOnOperations() {
    return template.startsWith("OperationDefinition");
  }

  /** Whether it is {@code $pedigree} or {@code $family-tree}, whose replies are not resources. */
  public boolean drawsFamily() {
    return code.equals("$pedigree") || code.equals("$family-tree");
  }

  /** Whether the gateway answers it from all the records of a family. */
  public boolean gathersFamily() {
    return drawsFamily() || code.equals("$family-history");
  }

  public boolean importsPedigree() {
    return this == IMPORT_PEDIGREE || this == IMPORT_PEDIGREE_OF_NAMED;
  }

  public boolean isBulk() {
    return code.equals("$export") || code.equals("$import");
  }

  /** Whether its path names one record or definition. */
  public boolean isOnInstance() {
    return template.contains("/{id}") && !isInCompartment() && !isBulk();
  }

  /** Whether it may be an entry of a batch or a transaction. */
  public boolean fitsInBundle() {
    return this != TRANSACTION && this != CONVERT && !drawsFamily() && !isBulk();
  }

  /** Its place in the order in which a Bundle's entries run (FHIR http.html#trules). */
  public int turn() {
    return isSafe()
        ? 3
        : switch (method) {
          case "DELETE" -> 0;
          case "POST" -> 1;
          default -> 2;
        };
  }

  /** Whether it changes nothing, so that sending it twice does no harm. */
  public boolean isSafe() {
    return method.equals("GET")
        || takesForm()
        || (isOperation() && !isBulk() && !importsPedigree() && !code.equals("$erase"));
  }

  /** Whether its body, if it has one, is a resource or a patch. */
  public boolean takesResource() {
    return !method.equals("GET") && !method.equals("DELETE") && !takesForm();
  }

  /** Whether its body holds further parameters. */
  public boolean takesForm() {
    return template.endsWith("_search");
  }
}
