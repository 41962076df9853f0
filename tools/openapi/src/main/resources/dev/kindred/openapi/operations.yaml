# What the document says of each route. Its path, scopes and common errors follow from its row of
# Interaction, and an operation's parameters from its OperationDefinition.
#
#   id            a method's name in generated clients, so it must never change
#   tag           by default the route's type
#   query         optional text parameters of this route alone
#   with          parameters by their keys in shared.yaml; Type.* is all that a type is searched by.
#                 Generated clients depend on their order.
#   body          a schema, or one for each media type; optionalBody if it may be left out
#   replies       by status; `shared` is the error of that status in shared.yaml
#   r4            the keys that differ in R4's document, or `absent` if /fhir/r4 lacks the route
#
# A schema is a FHIR type, a union of resources.yaml, a Bundle of either (ListBundle), a search form
# (ListSearchForm), or in shared.yaml.
# `text` is a body that is not JSON, and `file` one that may be too large to hold.
#
# <type> is the route's type, and <schema> the schema of that. A definition may lack elements that
# FHIR requires, so its schema is Resource.

interactions:
  CAPABILITIES:
    id: getCapabilities
    summary: Tell what this server can do
    with: [_summary, _elements]
    replies:
      200: {text: 'The types, interactions and search parameters', body: CapabilityStatement}
  TRANSACTION:
    id: runBundle
    summary: Run a batch or a transaction
    with: [Idempotency-Key]
    body: Bundle
    replies:
      200: {text: 'The result of each entry, in the order of the request', body: Bundle}
      409: shared
      412: shared
      422: shared
  CONVERT:
    id: convert
    summary: Convert a resource between releases
    body: Resource
    replies:
      200: {text: The resource in the other release, body: Resource}

  CREATE: &create
    id: create<type>
    summary: Create, under an id that the server chooses
    with: [If-None-Exist, Idempotency-Key]
    body: <schema>
    replies:
      201: {text: What was stored, body: <schema>, headers: [Location, ETag, Last-Modified]}
      200: {text: The match of `If-None-Exist`; nothing was stored, body: <schema>, headers: [ETag]}
      412: shared
      422: shared
  READ: &read
    id: read<type>
    summary: Read the current version
    with: [If-None-Match, _summary, _elements, If-Modified-Since]
    replies:
      200: {text: The resource, body: <schema>, headers: [ETag, Last-Modified]}
      304: {text: The client has this version}
      410: shared
  VREAD: {<<: *read, id: vread<type>, summary: Read one version}
  UPDATE: &update
    id: update<type>
    summary: Update or create by id
    with: &versioned [If-Match, Idempotency-Key, If-None-Match.write, If-Unmodified-Since]
    body: <schema>
    replies:
      200: &newVersion {text: The new version, body: <schema>, headers: [ETag, Last-Modified]}
      201: {text: 'The resource, which is new', body: <schema>, headers: [Location, ETag, Last-Modified]}
      409: shared
      412: shared
      422: shared
  CONDITIONAL_UPDATE: &conditionalUpdate
    <<: *update
    id: update<type>BySearch
    summary: Update the one match, or create
    with: &conditions [If-Match, Idempotency-Key, <type>.*, If-None-Match.write, If-Unmodified-Since]
  PATCH: &patch
    id: patch<type>
    summary: Patch the current version
    with: *versioned
    body: {application/json-patch+json: JsonPatch, application/fhir+json: Parameters}
    replies: {200: *newVersion, 412: shared, 422: shared}
  CONDITIONAL_PATCH: {<<: *patch, id: patch<type>BySearch, summary: Patch the one match, with: *conditions}
  DELETE: &delete
    id: delete<type>
    summary: Delete by id
    with: *versioned
    replies:
      204: {text: 'It is deleted, or was absent'}
      412: shared
  CONDITIONAL_DELETE: &conditionalDelete
    <<: *delete
    id: delete<type>BySearch
    summary: Delete the one match
    with: *conditions

  SEARCH_TYPE:
    id: search<type>
    summary: Search
    with: [<type>.*, _count, _cursor, _total, _summary, _elements, _sort, _list, _include, _revinclude, _offset]
    replies: &matches
      200: {text: A page of matches, body: StoredResourceBundle}
  SEARCH_TYPE_BY_POST: &form
    id: search<type>ByPost
    summary: Search with a form
    note: Keeps the criteria out of the URL.
    body: {application/x-www-form-urlencoded: <type>SearchForm}
    replies: *matches
  SEARCH_SYSTEM: &searchAll
    id: searchAll
    summary: Search the types that have the parameters
    tag: System
    with: [System.*, _count, _cursor, _total, _summary, _elements, _sort, _list, _include, _revinclude, _type, _offset]
    replies: *matches
  SEARCH_SYSTEM_BY_POST: {<<: *form, id: searchAllByPost, summary: Search all types with a form}
  SEARCH_COMPARTMENT: {<<: *searchAll, id: searchAllOfPatient, summary: Search a patient's records}
  SEARCH_COMPARTMENT_BY_POST: {<<: *form, id: searchAllOfPatientByPost, summary: Search a patient's records with a form}
  SEARCH_COMPARTMENT_TYPE:
    id: search<type>OfPatient
    summary: Search one patient's
    with: [<type>.*, _count, _cursor, _total, _summary, _elements, _sort, _offset]
    replies:
      200: {text: A page of matches, body: <type>Bundle}
  SEARCH_COMPARTMENT_TYPE_BY_POST: {<<: *form, id: search<type>OfPatientByPost, summary: Search one patient's with a form}

  HISTORY_INSTANCE: &history
    id: list<type>Versions
    summary: List the versions of one record
    with: [_since, _count, _cursor, _sort.history, _offset]
    replies:
      200: &versions {text: 'A page of versions; a deletion has no `resource`', body: <type>Bundle}
  HISTORY_TYPE: {<<: *history, id: listAll<type>Versions, summary: List the versions of this type}
  HISTORY_SYSTEM:
    id: listAllVersions
    summary: List the versions of all types
    with: [_since, _count, _cursor, _type, _sort.history, _offset]
    replies:
      200: {<<: *versions, body: StoredResourceBundle}

  CREATE_DEFINITION: *create
  READ_DEFINITION: {<<: *read, summary: Read a definition}
  VREAD_DEFINITION: {<<: *read, id: vread<type>, summary: 'Read a definition, if at this version'}
  UPDATE_DEFINITION: *update
  CONDITIONAL_UPDATE_DEFINITION: *conditionalUpdate
  DELETE_DEFINITION: *delete
  CONDITIONAL_DELETE_DEFINITION: *conditionalDelete
  SEARCH_DEFINITIONS:
    id: search<type>
    summary: Search
    with: [<type>.*, _count, _cursor, _total, _summary, _elements, _offset]
    replies: &definitions
      200: {text: A page of matches, body: Bundle}
  SEARCH_DEFINITIONS_BY_POST: {<<: *form, replies: *definitions}
  DEFINITION_STATUS:
    id: getSearchParameterStatus
    summary: Report the reindexing
    replies:
      200: {text: '`status`, and a `base` for each type', body: Parameters}

  VALIDATE_STORED: &validate
    id: validateStored<type>
    summary: Validate a stored record
    replies:
      200: {text: The findings; it is valid if none is an error, body: OperationOutcome}
  VALIDATE_SYSTEM: {<<: *validate, id: validate, summary: Validate a resource of any type, body: Resource}
  VALIDATE_BUNDLE: {<<: *validate, id: validateBundle, summary: Validate a Bundle, tag: System, body: Bundle}
  VALIDATE_TYPE: &validateType {<<: *validate, id: validate<type>, summary: Validate without storing, body: <schema>}
  VALIDATE_DEFINITION: *validateType
  VALIDATE_INSTANCE: &validateChange
    <<: *validate
    id: validate<type>Change
    summary: Validate a change
    optionalBody: <schema>
  VALIDATE_DEFINITION_INSTANCE: *validateChange
  REDACT_STORED: &redact
    id: redactStored<type>
    summary: Read a record redacted
    replies:
      200: {text: The record without what the profile prohibits, body: <type>}
  REDACT: {<<: *redact, id: redact<type>, summary: Redact a posted record, body: <type>}

  META: &meta
    id: getMeta<type>
    summary: Read a record's profiles, security labels and tags
    replies:
      200: {text: The record's meta as `return`, body: Parameters}
  META_BY_POST: {<<: *meta, id: getMetaByPost<type>, optionalBody: Parameters}
  META_ADD: &metaAdd
    <<: *meta
    id: addMeta<type>
    summary: Add profiles, security labels and tags
    with: [Idempotency-Key]
    body: Parameters
  META_DELETE: {<<: *metaAdd, id: deleteMeta<type>, summary: 'Remove profiles, security labels and tags'}

  EXPAND: &expand
    id: expandByUrl
    summary: List the codes of a value set
    replies:
      200: {text: The value set with its `expansion`, body: ValueSet}
      422: shared
  EXPAND_INSTANCE: {<<: *expand, id: expandById}
  EXPAND_BY_POST: {<<: *expand, id: expandByPost, body: Parameters}
  EXPAND_INSTANCE_BY_POST: {<<: *expand, id: expandByIdByPost, optionalBody: Parameters}
  VALIDATE_CODE: &validateCode
    id: validateCodeByUrl
    summary: Tell whether a value set has a code
    replies:
      200: {text: '`result`, with `display` or `message`', body: Parameters}
  VALIDATE_CODE_INSTANCE: {<<: *validateCode, id: validateCodeById}
  VALIDATE_CODE_BY_POST: {<<: *validateCode, id: validateCodeByPost, body: Parameters}
  VALIDATE_CODE_INSTANCE_BY_POST: {<<: *validateCode, id: validateCodeByIdByPost, body: Parameters}

  EVERYTHING: &everything
    id: getEverything
    summary: List all of a patient's records
    tag: Family
    replies: *matches
  EVERYTHING_BY_POST: {<<: *everything, id: getEverythingByPost, optionalBody: Parameters}
  FAMILY_HISTORY: &familyHistory
    id: getFamilyHistory
    summary: Gather all that is known of a patient's family
    tag: Family
    replies:
      200: {text: 'The patient, lists and relatives; its tags say how much is known', body: Bundle}
  FAMILY_HISTORY_BY_POST: {<<: *familyHistory, id: getFamilyHistoryByPost, optionalBody: Parameters}
  FAMILY_HISTORY_OF_NAMED: {<<: *familyHistory, id: findFamilyHistory}
  FAMILY_HISTORY_OF_NAMED_BY_POST: {<<: *familyHistory, id: findFamilyHistoryByPost, optionalBody: Parameters}
  PEDIGREE: &pedigree
    id: getPedigree
    summary: Give the biological family
    tag: Family
    note: A `phenopacket` is JSON too, in GA4GH's schema for a Family.
    replies:
      422: shared
      200: &drawing
        text: The family in the chosen `format`, or the `report`
        headers: [Warning]
        body: {application/json: Pedigree, image/svg+xml: text, application/fhir+json: OperationOutcome, text/plain: text}
  PEDIGREE_OF_NAMED: {<<: *pedigree, id: findPedigree}
  PEDIGREE_OF_BUNDLE:
    <<: *pedigree
    id: drawPedigree
    note: A `phenopacket` is JSON too, in GA4GH's schema for a Family. Draws the posted records, and stores none.
    body: Bundle
  IMPORT_PEDIGREE: &importPedigree
    id: importPedigree
    summary: Import a PED or CanRisk file
    tag: Family
    with: [Idempotency-Key]
    body: {text/plain: text}
    replies:
      200: {text: 'The counts, and what could not be kept', body: OperationOutcome}
      422: shared
  IMPORT_PEDIGREE_OF_NAMED: {<<: *importPedigree, id: importPedigreeFor}
  FAMILY_TREE: &familyTree
    id: getFamilyTree
    summary: Give the people around a patient
    tag: Family
    replies:
      422: shared
      200:
        <<: *drawing
        body: {application/json: FamilyTree, image/svg+xml: text, application/fhir+json: OperationOutcome}
  FAMILY_TREE_BY_POST: {<<: *familyTree, id: getFamilyTreeByPost, optionalBody: Parameters}
  FAMILY_TREE_OF_NAMED: {<<: *familyTree, id: findFamilyTree}
  FAMILY_TREE_OF_NAMED_BY_POST: {<<: *familyTree, id: findFamilyTreeByPost, optionalBody: Parameters}
  FAMILY_TREE_OF_BUNDLE: {<<: *familyTree, id: drawFamilyTree, note: 'Draws the posted records, and stores none.', body: Bundle}
  CHANGES: &changes
    id: getChanges
    summary: List what changed in a family
    tag: Family
    note: An entry whose `request.method` is DELETE is a removal. After a 410, start anew.
    replies:
      200: {text: 'The changes, with a link `next` while there are more', body: StoredResourceBundle}
      410: shared
  CHANGES_OF: {<<: *changes, id: findChanges}
  CHANGES_OF_ALL: {<<: *changes, id: getAllChanges, summary: List what changed in the whole server, tag: System}

  CREATE_SUBSCRIPTION:
    id: createSubscription
    summary: Subscribe to changes
    tag: Subscription
    with: [Idempotency-Key]
    body: Subscription
    replies:
      201: &subscribed {text: 'What was stored, without its secrets', body: Subscription, headers: [Location, ETag, Last-Modified]}
      422: shared
  UPDATE_SUBSCRIPTION:
    id: updateSubscription
    summary: Update or create by id
    tag: Subscription
    with: *versioned
    body: Subscription
    replies: {200: *subscribed, 201: *subscribed, 412: shared, 422: shared}
  READ_SUBSCRIPTION:
    <<: *read
    id: readSubscription
    tag: Subscription
    replies:
      200: {text: 'The subscription, without its secrets', body: Subscription, headers: [ETag, Last-Modified]}
      304: {text: The client has this version}
  DELETE_SUBSCRIPTION: {<<: *delete, id: deleteSubscription, tag: Subscription}
  SEARCH_SUBSCRIPTIONS:
    id: searchSubscription
    summary: Search
    tag: Subscription
    with: [Subscription.*, _count, _cursor, _offset]
    replies: &subscriptions
      200: {text: A page of matches, body: SubscriptionBundle}
  SEARCH_SUBSCRIPTIONS_BY_POST:
    <<: *form
    id: searchSubscriptionByPost
    tag: Subscription
    body: {application/x-www-form-urlencoded: SubscriptionSearchForm}
    replies: *subscriptions
  SUBSCRIPTION_STATUS: &status
    id: getSubscriptionStatus
    summary: Tell the state of a subscription
    tag: Subscription
    replies:
      200: {text: 'A SubscriptionStatus for each, or in R4 a Parameters', body: Bundle}
  SUBSCRIPTION_STATUS_BY_POST: {<<: *status, id: getSubscriptionStatusByPost, optionalBody: Parameters}
  SUBSCRIPTIONS_STATUS: &statuses {<<: *status, id: listSubscriptionStatuses, summary: Tell the state of each subscription}
  SUBSCRIPTIONS_STATUS_BY_POST: {<<: *statuses, id: listSubscriptionStatusesByPost, optionalBody: Parameters}
  SUBSCRIPTION_EVENTS: &events
    id: getSubscriptionEvents
    summary: List a subscription's events again
    tag: Subscription
    replies:
      200: {text: 'A notification, with a link `next` while there are more', body: Bundle}
      410: shared
  SUBSCRIPTION_EVENTS_BY_POST: {<<: *events, id: getSubscriptionEventsByPost, optionalBody: Parameters}
  SEARCH_TOPICS:
    id: searchSubscriptionTopic
    summary: List the topics
    tag: Subscription
    query:
      url: The topic's canonical URL.
    replies:
      200: {text: The matches, body: Bundle}
    r4: absent
  READ_TOPIC:
    id: readSubscriptionTopic
    summary: Read a topic
    tag: Subscription
    replies:
      200: {text: The SubscriptionTopic, body: Resource}
    r4: absent

  ERASE: &erase
    id: erase<type>
    summary: Remove every version for good; of a Patient, the whole family
    with: [Idempotency-Key]
    replies:
      200: {text: The numbers of `records` and `versions` that were erased, body: Parameters}
  ERASE_OF: {<<: *erase, id: eraseFamily, summary: Remove a patient's records for good, tag: Family}
  MERGE: &merge
    id: mergePatients
    summary: Move all of one patient's records to another
    tag: Family
    body: Parameters
    replies:
      200: {text: 'The `input`, the `outcome` and the surviving Patient as `result`', body: Parameters}
      422: shared
  UNMERGE:
    <<: *merge
    id: unmergePatients
    summary: Undo a merge
    replies:
      200: {text: 'As of a merge, and each record that was `written-since`', body: Parameters}
      422: shared

  SEARCH_OPERATIONS:
    id: searchOperationDefinition
    summary: List Kindred's own operations
    tag: System
    query:
      _id: The definition's id.
      url: Its canonical URL.
      code: The operation's name, without `$`.
    replies:
      200: {text: 'The matches, on one page', body: Bundle}
  READ_OPERATION:
    id: readOperationDefinition
    summary: Read the definition of an operation
    tag: System
    replies:
      200: {text: The OperationDefinition, body: Resource}

  SEARCH_AUDIT:
    id: searchAuditEvent
    summary: Search the audit trail
    with: [AuditEvent.*, _sort, _count, _cursor, _offset]
    replies: &auditEvents
      200: {text: A page of matches, body: AuditEventBundle}
  SEARCH_AUDIT_BY_POST:
    <<: *form
    id: searchAuditEventByPost
    summary: Search the audit trail with a form
    body: {application/x-www-form-urlencoded: AuditEventSearchForm}
    replies: *auditEvents
  READ_AUDIT:
    id: readAuditEvent
    summary: Read an entry
    replies:
      200: {text: The entry, body: AuditEvent}

  EXPORT: &export
    id: startExport
    summary: Start an export of all records
    tag: Bulk
    with: [Prefer.async]
    replies:
      202: {text: It has started; poll `Content-Location`, headers: [Content-Location]}
  EXPORT_BY_POST: {<<: *export, id: startExportByPost, body: Parameters}
  EXPORT_PATIENTS: &exportPatients {<<: *export, id: startPatientExport, summary: Start an export of all patients' records}
  EXPORT_PATIENTS_BY_POST: {<<: *exportPatients, id: startPatientExportByPost, body: Parameters}
  EXPORT_STATUS:
    id: getExport
    summary: Poll an export
    tag: Bulk
    replies:
      200: {text: The files of the finished export, body: {application/json: ExportManifest}}
      202: {text: It is still running, headers: [X-Progress, Retry-After]}
  EXPORT_CANCEL:
    id: cancelExport
    summary: Cancel or discard an export
    tag: Bulk
    replies:
      202: {text: It is gone}
  EXPORT_FILE:
    id: download<type>Export
    summary: Download exported records
    tag: Bulk
    replies:
      200: {text: One resource on each line, body: {application/fhir+ndjson: file}}
  EXPORT_DELETIONS:
    id: download<type>Deletions
    summary: Download exported deletions
    tag: Bulk
    replies:
      200: {text: One Bundle on each line, body: {application/fhir+ndjson: file}}
  IMPORT:
    id: importRecords
    summary: Import NDJSON
    tag: Bulk
    body: {application/fhir+ndjson: file}
    replies:
      200: {text: 'The counts, and each line that was refused', body: OperationOutcome, headers: [Content-Location]}
  INGEST:
    id: ingestRecords
    summary: Keep the family data in another system's Bundle or NDJSON
    tag: Bulk
    body: {application/fhir+ndjson: file}
    replies:
      200: {text: 'The counts, and each resource that was refused', body: OperationOutcome, headers: [Content-Location]}
  IMPORT_LIST:
    id: listImports
    summary: List the latest imports
    tag: Bulk
    replies:
      200: {text: Their counts, body: Bundle}
  IMPORT_STATUS:
    id: getImport
    summary: Poll an import
    tag: Bulk
    replies:
      200: {text: The report of the finished import, body: OperationOutcome}
      202: {text: It is still running, headers: [X-Progress]}

smartConfiguration:
  id: getSmartConfiguration
  summary: Tell where to get a token
  tag: System
  note: A server that takes no tokens answers 404.
  replies:
    200: {text: "The OpenID provider's endpoints, and the scopes", body: {application/json: SmartConfiguration}}
    404: shared

# The main routes at the base of each earlier release, whose resources R5's schemas do not fit.
# Only R5's document has them.
earlierReleases:
  GET /metadata:
    id: getCapabilitiesIn<name>
    summary: List all routes in <release>
    tag: Releases
    replies:
      200: &resource {text: A resource as FHIR <version> defines it, body: {<mediaType>: Resource}}
  GET /{type}:
    id: searchIn<name>
    summary: Search in <release>
    tag: Releases
    query:
      patient: The patient; on a Patient or a FamilyHistory, see `metadata`.
    with: [_count, _cursor]
    replies: {200: *resource}
  POST /{type}:
    id: createIn<name>
    summary: Create in <release>
    tag: Releases
    with: [Idempotency-Key]
    body: Resource
    replies: {201: *resource}
  GET /{type}/{id}:
    id: readIn<name>
    summary: Read in <release>
    tag: Releases
    replies: {200: *resource, 410: shared}
  PUT /{type}/{id}:
    id: updateIn<name>
    summary: Update or create in <release>
    tag: Releases
    with: *versioned
    body: Resource
    replies:
      200: *resource
      201: {<<: *resource, text: 'The resource, which is new'}
      409: shared
      412: shared
