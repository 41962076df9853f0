package dev.kindred.api.rest;

import static dev.kindred.api.rest.AnsweredBy.BOTH;
import static dev.kindred.api.rest.AnsweredBy.FMH;
import static dev.kindred.api.rest.AnsweredBy.GATEWAY;
import static dev.kindred.api.rest.AnsweredBy.OWNER;
import static dev.kindred.api.rest.AnsweredBy.RELATEDPERSON;
import static dev.kindred.api.rest.Interaction.Effect.READS;
import static dev.kindred.api.rest.Interaction.Effect.WRITES;
import static dev.kindred.api.rest.ReplyKind.ENTRIES;
import static dev.kindred.api.rest.ReplyKind.FILE;
import static dev.kindred.api.rest.ReplyKind.RESOURCE;
import static dev.kindred.api.rest.ReplyKind.RESULT;
import static dev.kindred.api.rest.ReplyKind.STREAM;
import static dev.kindred.api.rest.RequiredScopes.ANY_SCOPE;
import static dev.kindred.api.rest.RequiredScopes.ANY_SEARCH;
import static dev.kindred.api.rest.RequiredScopes.NO_TOKEN;
import static dev.kindred.api.rest.RequiredScopes.ofAllRecords;
import static dev.kindred.api.rest.RequiredScopes.ofAudit;
import static dev.kindred.api.rest.RequiredScopes.ofDefinition;
import static dev.kindred.api.rest.RequiredScopes.ofRecords;
import static dev.kindred.api.rest.RequiredScopes.ofSubscription;
import static dev.kindred.api.rest.RequiredScopes.ofType;
import static dev.kindred.api.rest.Target.AUDIT_EVENT;
import static dev.kindred.api.rest.Target.AUDIT_TRAIL;
import static dev.kindred.api.rest.Target.COMPARTMENT;
import static dev.kindred.api.rest.Target.DEFINITION;
import static dev.kindred.api.rest.Target.DEFINITIONS;
import static dev.kindred.api.rest.Target.JOB;
import static dev.kindred.api.rest.Target.OPERATION_DEFINITION;
import static dev.kindred.api.rest.Target.OPERATION_DEFINITIONS;
import static dev.kindred.api.rest.Target.PATIENT;
import static dev.kindred.api.rest.Target.PATIENTS;
import static dev.kindred.api.rest.Target.RECORD;
import static dev.kindred.api.rest.Target.SERVER;
import static dev.kindred.api.rest.Target.SUBSCRIPTION;
import static dev.kindred.api.rest.Target.SUBSCRIPTIONS;
import static dev.kindred.api.rest.Target.TOPIC;
import static dev.kindred.api.rest.Target.TOPICS;
import static dev.kindred.api.rest.Target.TYPE;
import static dev.kindred.fhir.record.StoredType.FAMILY_MEMBER_HISTORY;
import static dev.kindred.fhir.record.StoredType.RELATED_PERSON;

import dev.kindred.api.access.Activity;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.fhir.record.DefinitionType;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The one declaration of each interaction and operation (FHIR http.html). Routing, access, the
 * audit trail, {@code metadata} and OpenAPI all follow from these rows; see CONTRIBUTING.md.
 */
public enum Interaction {
  // code, request, target, reply, effect, scopes, audit activity, who answers
  // spotless:off
  CAPABILITIES("capabilities", "GET /metadata",
      SERVER, RESOURCE, READS, NO_TOKEN, Activity.OPERATION, GATEWAY),
  SEARCH_SYSTEM("search-system", "GET /",
      SERVER, ENTRIES, READS, ANY_SEARCH, Activity.SEARCH, GATEWAY),
  SEARCH_SYSTEM_BY_POST(SEARCH_SYSTEM, "POST /_search"),
  HISTORY_SYSTEM("history-system", "GET /_history",
      SERVER, ENTRIES, READS, ANY_SEARCH, Activity.HISTORY, GATEWAY),
  SEARCH_COMPARTMENT("search-compartment", "GET /Patient/{id}/*",
      COMPARTMENT, ENTRIES, READS, ANY_SEARCH, Activity.SEARCH, GATEWAY),
  SEARCH_COMPARTMENT_BY_POST(SEARCH_COMPARTMENT, "POST /Patient/{id}/_search"),
  SEARCH_COMPARTMENT_TYPE("search-compartment", "GET /Patient/{id}/{type}",
      COMPARTMENT, ENTRIES, READS, ofType("s"), Activity.SEARCH, GATEWAY),
  SEARCH_COMPARTMENT_TYPE_BY_POST(SEARCH_COMPARTMENT_TYPE, "POST /Patient/{id}/{type}/_search"),
  TRANSACTION("transaction", "POST /",
      SERVER, RESULT, WRITES, ANY_SCOPE, Activity.TRANSACTION, GATEWAY),
  CONVERT("$convert", "POST /$convert", SERVER, RESULT, READS, ANY_SCOPE, Activity.OPERATION, FMH),
  CREATE_DEFINITION("create", "POST /{definition}",
      DEFINITIONS, RESULT, WRITES, ofDefinition("c"), Activity.CREATE, FMH),
  CONDITIONAL_UPDATE_DEFINITION("update", "PUT /{definition}",
      DEFINITIONS, RESULT, WRITES, ofDefinition("u"), Activity.UPDATE, FMH),
  CONDITIONAL_DELETE_DEFINITION("delete", "DELETE /{definition}",
      DEFINITIONS, RESULT, WRITES, ofDefinition("d"), Activity.DELETE, FMH),
  SEARCH_DEFINITIONS("search-type", "GET /{definition}",
      DEFINITIONS, ENTRIES, READS, ANY_SCOPE, Activity.SEARCH, FMH),
  SEARCH_DEFINITIONS_BY_POST(SEARCH_DEFINITIONS, "POST /{definition}/_search"),
  READ_DEFINITION("read", "GET /{definition}/{id}",
      DEFINITION, RESOURCE, READS, ANY_SCOPE, Activity.READ, FMH),
  VREAD_DEFINITION("vread", "GET /{definition}/{id}/_history/{versionId}",
      DEFINITION, RESOURCE, READS, ANY_SCOPE, Activity.VREAD, FMH),
  UPDATE_DEFINITION("update", "PUT /{definition}/{id}",
      DEFINITION, RESULT, WRITES, ofDefinition("u"), Activity.UPDATE, FMH),
  DELETE_DEFINITION("delete", "DELETE /{definition}/{id}",
      DEFINITION, RESULT, WRITES, ofDefinition("d"), Activity.DELETE, FMH),
  // It counts all patients' records.
  DEFINITION_STATUS("$status", "GET /SearchParameter/{id}/$status",
      DEFINITION, RESULT, READS, ofDefinition(""), Activity.OPERATION, GATEWAY),
  VALIDATE_SYSTEM("$validate", "POST /$validate",
      SERVER, RESULT, READS, ANY_SCOPE, Activity.OPERATION, FMH),
  VALIDATE_BUNDLE(VALIDATE_SYSTEM, "POST /Bundle/$validate", SERVER),
  VALIDATE_DEFINITION("$validate", "POST /{definition}/$validate",
      DEFINITIONS, RESULT, READS, ANY_SCOPE, Activity.OPERATION, FMH),
  VALIDATE_DEFINITION_INSTANCE(VALIDATE_DEFINITION, "POST /{definition}/{id}/$validate", DEFINITION),
  VALIDATE_TYPE("$validate", "POST /{type}/$validate",
      TYPE, RESULT, READS, ofType(""), Activity.OPERATION, OWNER),
  VALIDATE_INSTANCE("$validate", "POST /{type}/{id}/$validate",
      RECORD, RESULT, READS, ofType("r"), Activity.OPERATION, OWNER),
  VALIDATE_STORED(VALIDATE_INSTANCE, "GET /{type}/{id}/$validate", RECORD),
  REDACT("$redact", "POST /{type}/$redact",
      TYPE, RESULT, READS, ofType(""), Activity.OPERATION, OWNER),
  REDACT_STORED("$redact", "GET /{type}/{id}/$redact",
      RECORD, RESULT, READS, ofType("r"), Activity.OPERATION, OWNER),
  META("$meta", "GET /{type}/{id}/$meta", RECORD, RESULT, READS, ofType("r"), Activity.READ, OWNER),
  META_BY_POST(META, "POST /{type}/{id}/$meta", RECORD),
  META_ADD("$meta-add", "POST /{type}/{id}/$meta-add",
      RECORD, RESULT, WRITES, ofType("ru"), Activity.PATCH, OWNER),
  META_DELETE("$meta-delete", "POST /{type}/{id}/$meta-delete",
      RECORD, RESULT, WRITES, ofType("ru"), Activity.PATCH, OWNER),

  EXPAND("$expand", "GET /ValueSet/$expand",
      DEFINITIONS, RESULT, READS, ANY_SCOPE, Activity.OPERATION, FMH),
  EXPAND_BY_POST(EXPAND, "POST /ValueSet/$expand", DEFINITIONS),
  EXPAND_INSTANCE(EXPAND, "GET /ValueSet/{id}/$expand", DEFINITION),
  EXPAND_INSTANCE_BY_POST(EXPAND, "POST /ValueSet/{id}/$expand", DEFINITION),
  VALIDATE_CODE("$validate-code", "GET /ValueSet/$validate-code",
      DEFINITIONS, RESULT, READS, ANY_SCOPE, Activity.OPERATION, FMH),
  VALIDATE_CODE_BY_POST(VALIDATE_CODE, "POST /ValueSet/$validate-code", DEFINITIONS),
  VALIDATE_CODE_INSTANCE(VALIDATE_CODE, "GET /ValueSet/{id}/$validate-code", DEFINITION),
  VALIDATE_CODE_INSTANCE_BY_POST(VALIDATE_CODE, "POST /ValueSet/{id}/$validate-code", DEFINITION),
  SEARCH_OPERATIONS("search-type", "GET /OperationDefinition",
      OPERATION_DEFINITIONS, ENTRIES, READS, ANY_SCOPE, Activity.SEARCH, GATEWAY),
  READ_OPERATION("read", "GET /OperationDefinition/{id}",
      OPERATION_DEFINITION, RESOURCE, READS, ANY_SCOPE, Activity.READ, GATEWAY),
  // The other types of a family are left out, with a warning, where the token lacks them.
  FAMILY_HISTORY("$family-history", "GET /Patient/{id}/$family-history",
      PATIENT, RESULT, READS, ofRecords(FAMILY_MEMBER_HISTORY, "s"), Activity.FAMILY_HISTORY, BOTH),
  FAMILY_HISTORY_BY_POST(FAMILY_HISTORY, "POST /Patient/{id}/$family-history", PATIENT),
  FAMILY_HISTORY_OF_NAMED(FAMILY_HISTORY, "GET /Patient/$family-history", PATIENTS),
  FAMILY_HISTORY_OF_NAMED_BY_POST(FAMILY_HISTORY, "POST /Patient/$family-history", PATIENTS),
  PEDIGREE("$pedigree", "GET /Patient/{id}/$pedigree",
      PATIENT, FILE, READS, ofRecords(FAMILY_MEMBER_HISTORY, "s"), Activity.PEDIGREE, BOTH),
  PEDIGREE_OF_NAMED(PEDIGREE, "GET /Patient/$pedigree", PATIENTS),
  PEDIGREE_OF_BUNDLE("$pedigree", "POST /$pedigree",
      SERVER, FILE, READS, ANY_SCOPE, Activity.PEDIGREE, FMH),
  IMPORT_PEDIGREE("$pedigree", "POST /Patient/{id}/$pedigree",
      PATIENT, FILE, WRITES, ofRecords(FAMILY_MEMBER_HISTORY, "cus"), Activity.PEDIGREE, FMH),
  IMPORT_PEDIGREE_OF_NAMED(IMPORT_PEDIGREE, "POST /Patient/$pedigree", PATIENTS),
  FAMILY_TREE("$family-tree", "GET /Patient/{id}/$family-tree",
      PATIENT, FILE, READS, ofRecords(RELATED_PERSON, "s"), Activity.FAMILY_TREE, RELATEDPERSON),
  FAMILY_TREE_BY_POST(FAMILY_TREE, "POST /Patient/{id}/$family-tree", PATIENT),
  FAMILY_TREE_OF_NAMED(FAMILY_TREE, "GET /Patient/$family-tree", PATIENTS),
  FAMILY_TREE_OF_NAMED_BY_POST(FAMILY_TREE, "POST /Patient/$family-tree", PATIENTS),
  FAMILY_TREE_OF_BUNDLE("$family-tree", "POST /$family-tree",
      SERVER, FILE, READS, ANY_SCOPE, Activity.FAMILY_TREE, RELATEDPERSON),
  CHANGES("$changes", "GET /Patient/{id}/$changes",
      PATIENT, RESULT, READS, ANY_SEARCH, Activity.CHANGES, BOTH),
  CHANGES_OF(CHANGES, "GET /Patient/$changes", PATIENTS),
  CHANGES_OF_ALL(CHANGES, "GET /$changes", SERVER),
  CREATE_SUBSCRIPTION("create", "POST /Subscription",
      SUBSCRIPTIONS, RESULT, WRITES, ofSubscription("c"), Activity.CREATE, FMH),
  SEARCH_SUBSCRIPTIONS("search-type", "GET /Subscription",
      SUBSCRIPTIONS, ENTRIES, READS, ofSubscription("s"), Activity.SEARCH, FMH),
  SEARCH_SUBSCRIPTIONS_BY_POST(SEARCH_SUBSCRIPTIONS, "POST /Subscription/_search"),
  READ_SUBSCRIPTION("read", "GET /Subscription/{id}",
      SUBSCRIPTION, RESOURCE, READS, ofSubscription("r"), Activity.READ, FMH),
  UPDATE_SUBSCRIPTION("update", "PUT /Subscription/{id}",
      SUBSCRIPTION, RESULT, WRITES, ofSubscription("u"), Activity.UPDATE, FMH),
  DELETE_SUBSCRIPTION("delete", "DELETE /Subscription/{id}",
      SUBSCRIPTION, RESULT, WRITES, ofSubscription("d"), Activity.DELETE, FMH),
  SUBSCRIPTION_STATUS("$status", "GET /Subscription/{id}/$status",
      SUBSCRIPTION, RESULT, READS, ofSubscription("r"), Activity.OPERATION, FMH),
  SUBSCRIPTION_STATUS_BY_POST(SUBSCRIPTION_STATUS, "POST /Subscription/{id}/$status", SUBSCRIPTION),
  SUBSCRIPTIONS_STATUS("$status", "GET /Subscription/$status",
      SUBSCRIPTIONS, RESULT, READS, ofSubscription("s"), Activity.OPERATION, FMH),
  SUBSCRIPTIONS_STATUS_BY_POST(SUBSCRIPTIONS_STATUS, "POST /Subscription/$status", SUBSCRIPTIONS),
  SUBSCRIPTION_EVENTS("$events", "GET /Subscription/{id}/$events",
      SUBSCRIPTION, RESULT, READS, ofSubscription("r"), Activity.EVENTS, GATEWAY),
  SUBSCRIPTION_EVENTS_BY_POST(SUBSCRIPTION_EVENTS, "POST /Subscription/{id}/$events", SUBSCRIPTION),
  SEARCH_TOPICS("search-type", "GET /SubscriptionTopic",
      TOPICS, ENTRIES, READS, ANY_SCOPE, Activity.SEARCH, GATEWAY),
  READ_TOPIC("read", "GET /SubscriptionTopic/{id}",
      TOPIC, RESOURCE, READS, ANY_SCOPE, Activity.READ, GATEWAY),
  ERASE("$erase", "POST /{type}/{id}/$erase",
      RECORD, RESULT, WRITES, RequiredScopes::toErase, Activity.ERASE, BOTH),
  ERASE_OF("$erase", "POST /Patient/$erase",
      PATIENTS, RESULT, WRITES, ofAllRecords("d"), Activity.ERASE, BOTH),
  MERGE("$merge", "POST /Patient/$merge",
      PATIENTS, RESULT, WRITES, RequiredScopes::toMerge, Activity.MERGE, GATEWAY),
  UNMERGE("$unmerge", "POST /Patient/$unmerge",
      PATIENTS, RESULT, WRITES, RequiredScopes::toMerge, Activity.UNMERGE, GATEWAY),
  EVERYTHING("$everything", "GET /Patient/{id}/$everything",
      PATIENT, ENTRIES, READS, ANY_SEARCH, Activity.SEARCH, BOTH),
  EVERYTHING_BY_POST(EVERYTHING, "POST /Patient/{id}/$everything", PATIENT),

  SEARCH_AUDIT("search-type", "GET /AuditEvent",
      AUDIT_TRAIL, RESULT, READS, ofAudit("s"), Activity.SEARCH, BOTH),
  SEARCH_AUDIT_BY_POST(SEARCH_AUDIT, "POST /AuditEvent/_search"),
  READ_AUDIT("read", "GET /AuditEvent/{id}",
      AUDIT_EVENT, RESULT, READS, ofAudit("r"), Activity.READ, BOTH),
  // Bulk Data has GET start a job, which changes no record.
  EXPORT("$export", "GET /$export", SERVER, STREAM, READS, ANY_SEARCH, Activity.EXPORT, GATEWAY),
  EXPORT_BY_POST("$export", "POST /$export",
      SERVER, STREAM, WRITES, ANY_SEARCH, Activity.EXPORT, GATEWAY),
  EXPORT_PATIENTS(EXPORT, "GET /Patient/$export", PATIENTS),
  EXPORT_PATIENTS_BY_POST(EXPORT_BY_POST, "POST /Patient/$export", PATIENTS),
  EXPORT_STATUS("$export", "GET /$export-status/{id}",
      JOB, STREAM, READS, ANY_SEARCH, Activity.EXPORT, GATEWAY),
  EXPORT_CANCEL("$export", "DELETE /$export-status/{id}",
      JOB, STREAM, WRITES, ANY_SEARCH, Activity.EXPORT, GATEWAY),
  EXPORT_FILE("$export", "GET /$export-file/{id}/{type}",
      JOB, STREAM, READS, ofType("s"), Activity.EXPORT, GATEWAY),
  EXPORT_DELETIONS(EXPORT_FILE, "GET /$export-deletions/{id}/{type}", JOB),
  // An import may create, replace and delete any record, and its report quotes refused lines.
  IMPORT("$import", "POST /$import",
      SERVER, STREAM, WRITES, ofAllRecords("cud"), Activity.IMPORT, GATEWAY),
  INGEST("$ingest", "POST /$ingest",
      SERVER, STREAM, WRITES, ofAllRecords("cud"), Activity.INGEST, GATEWAY),
  IMPORT_LIST("$import", "GET /$import-status",
      JOB, STREAM, READS, ofAllRecords("crud"), Activity.IMPORT, GATEWAY),
  IMPORT_STATUS("$import", "GET /$import-status/{id}",
      JOB, STREAM, READS, ofAllRecords("crud"), Activity.IMPORT, GATEWAY),
  CREATE("create", "POST /{type}",
      TYPE, RESULT, WRITES, RequiredScopes::toCreate, Activity.CREATE, OWNER),
  CONDITIONAL_UPDATE("update", "PUT /{type}",
      TYPE, RESULT, WRITES, ofType("us"), Activity.UPDATE, OWNER),
  CONDITIONAL_PATCH("patch", "PATCH /{type}",
      TYPE, RESULT, WRITES, ofType("us"), Activity.PATCH, OWNER),
  CONDITIONAL_DELETE("delete", "DELETE /{type}",
      TYPE, RESULT, WRITES, ofType("ds"), Activity.DELETE, OWNER),
  SEARCH_TYPE("search-type", "GET /{type}",
      TYPE, ENTRIES, READS, ofType("s"), Activity.SEARCH, OWNER),
  SEARCH_TYPE_BY_POST(SEARCH_TYPE, "POST /{type}/_search"),
  HISTORY_TYPE("history-type", "GET /{type}/_history",
      TYPE, ENTRIES, READS, ofType("s"), Activity.HISTORY, OWNER),
  READ("read", "GET /{type}/{id}", RECORD, RESOURCE, READS, ofType("r"), Activity.READ, OWNER),
  UPDATE("update", "PUT /{type}/{id}", RECORD, RESULT, WRITES, ofType("u"), Activity.UPDATE, OWNER),
  PATCH("patch", "PATCH /{type}/{id}", RECORD, RESULT, WRITES, ofType("u"), Activity.PATCH, OWNER),
  DELETE("delete", "DELETE /{type}/{id}",
      RECORD, RESULT, WRITES, ofType("d"), Activity.DELETE, OWNER),
  HISTORY_INSTANCE("history-instance", "GET /{type}/{id}/_history",
      RECORD, ENTRIES, READS, ofType("r"), Activity.HISTORY, OWNER),
  VREAD("vread", "GET /{type}/{id}/_history/{versionId}",
      RECORD, RESOURCE, READS, ofType("r"), Activity.VREAD, OWNER);
  // spotless:on

  /** What a request does to what is stored. */
  enum Effect {
    /** Nothing, so that it may be sent twice, and stops when its client hangs up. */
    READS,
    WRITES
  }

  private record Declaration(
      String code,
      ReplyKind reply,
      Effect effect,
      RequiredScopes scopes,
      Activity activity,
      AnsweredBy answeredBy) {}

  @SuppressWarnings("ImmutableEnumChecker") // Its scopes are a pure function.
  private final Declaration declared;

  private final Interaction primary;
  private final String method;
  private final String template;
  private final Target target;
  private final boolean takesForm;

  Interaction(
      String code,
      String request,
      Target target,
      ReplyKind reply,
      Effect effect,
      RequiredScopes scopes,
      Activity activity,
      AnsweredBy answeredBy) {
    this(
        new Declaration(code, reply, effect, scopes, activity, answeredBy),
        null,
        request,
        target,
        false);
  }

  /** A further route to the same interaction, and so to the same handler. */
  Interaction(Interaction primary, String request, Target target) {
    this(primary.declared, primary, request, target, false);
  }

  /** The same search, with its parameters in a posted form. */
  Interaction(Interaction search, String request) {
    this(search.declared, search, request, search.target, true);
  }

  Interaction(
      Declaration declared,
      @Nullable Interaction primary,
      String request,
      Target target,
      boolean takesForm) {
    String[] parts = request.split(" /", 2);
    this.declared = declared;
    this.primary = primary == null ? this : primary;
    this.method = parts[0];
    this.template = parts[1];
    this.target = target;
    this.takesForm = takesForm;
  }

  /** Its name in a CapabilityStatement. That of an operation starts with a dollar sign. */
  public String code() {
    return declared.code();
  }

  public String method() {
    return method;
  }

  /** Its path below the base, with variables in braces. */
  public String template() {
    return template;
  }

  public Target target() {
    return target;
  }

  public ReplyKind reply() {
    return declared.reply();
  }

  RequiredScopes scopes() {
    return declared.scopes();
  }

  /** Of one whose path has no variable. A service asks them of each step that it takes for it. */
  public List<RequiredScope> requiredScopes() {
    return Route.of(method, template).requiredScopes(Map.of());
  }

  public Activity activity() {
    return declared.activity();
  }

  public AnsweredBy answeredBy() {
    return declared.answeredBy();
  }

  /** The row under which its handler is registered: itself, unless it is a further route. */
  public Interaction primary() {
    return primary;
  }

  public boolean isSafe() {
    return declared.effect() == READS;
  }

  public boolean isOperation() {
    return code().startsWith("$");
  }

  /** Whether it is one of the plain interactions on the records of a type. */
  public boolean isOnType() {
    return (target == TYPE || target == RECORD) && !isOperation();
  }

  /** Whether it is about resources of a {@link DefinitionType}, which are not records. */
  public boolean isOnDefinitions() {
    return target == DEFINITIONS || target == DEFINITION;
  }

  public boolean isOnSubscriptions() {
    return target == SUBSCRIPTIONS || target == SUBSCRIPTION;
  }

  public boolean isOnAudit() {
    return target == AUDIT_TRAIL || target == AUDIT_EVENT;
  }

  /** Whether its path names one record or definition. */
  public boolean isOnInstance() {
    return target.isInstance();
  }

  /** Whether it may be an entry of a batch or a transaction. */
  public boolean fitsInBundle() {
    return this != TRANSACTION
        && this != CONVERT
        && !isOnSubscriptions()
        && reply() != FILE
        && reply() != STREAM;
  }

  /** Its place in the order in which a Bundle's entries run (FHIR http.html#trules). */
  public int processingOrder() {
    return isSafe()
        ? 3
        : switch (method) {
          case "DELETE" -> 0;
          case "POST" -> 1;
          default -> 2;
        };
  }

  /** Whether its body, if it has one, is a resource or a patch. */
  public boolean takesResource() {
    return !method.equals("GET") && !method.equals("DELETE") && !takesForm;
  }

  /** Whether its body may be of any size, so that its handler reads it as it comes. */
  public boolean takesUpload() {
    return this == IMPORT || this == INGEST;
  }

  /** Whether its body holds further parameters. */
  public boolean takesForm() {
    return takesForm;
  }
}
