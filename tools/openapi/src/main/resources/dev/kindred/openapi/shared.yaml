# The parts of the document that do not follow from FHIR's definitions. <release> is R5 or R4.
openapi: 3.0.3
info:
  title: Kindred
  version: 0.1.0
  description: |
    A FHIR <release> server for a patient's family. All people in the examples are fictional.

    - The id and extensions of a primitive such as `birthDate` are an `Element` in the additional
      property `_birthDate`. Write back what you read, additional properties included.
    - A date may be partial (`1958`), and a decimal's digits count (`1.50`).
    - In a body sent as `application/json`, a property that is `[]` or `null` counts as absent.
      `application/fhir+json` allows neither.
    - FHIR XML works wherever FHIR JSON does, through `Content-Type` and `Accept`.
    - The schemas are <release>'s, and their descriptions are from HL7's FHIR specification (CC0).
servers:
  - url: http://127.0.0.1:8080
security:
  - bearer: []
tags:
  - {name: FamilyMemberHistory, description: The health of one relative.}
  - {name: RelatedPerson, description: A person around the patient.}
  - {name: Patient, description: The patient. A record may also refer to one that is stored elsewhere.}
  - {name: List, description: 'A whole family history, or why there is none.'}
  - {name: Family, description: 'A family as a whole: its history, pedigree and tree.'}
  - {name: System, description: 'Searches across types, Bundles, and what the server can do.'}
  - {name: Subscription, description: Notifications of changes to another service.}
  - {name: AuditEvent, description: Who read or changed whose records.}
  - {name: Bulk, description: Export and import of NDJSON.}
  - {name: SearchParameter, description: 'The built-in search parameters, and your own.'}
  - {name: StructureDefinition, description: Profiles and extensions.}
  - {name: ValueSet, description: Lists of codes.}
  - {name: CodeSystem, description: The definitions of codes.}
  - name: Releases
    description: >-
      The same records in earlier releases. These are the main routes; from DSTU2 on, a base also has
      the others that `/fhir` has, as its `metadata` lists them. `/openapi/r4` describes all of R4's,
      with its schemas.
components:
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
      bearerFormat: JWT
      description: >-
        An OAuth 2 access token with SMART scopes, from the provider that
        `/fhir/.well-known/smart-configuration` names. A server without a provider needs none.
  parameters:
    id:
      name: id
      in: path
      required: true
      description: The id of the resource, the patient or the job.
      schema: {type: string}
    versionId:
      name: versionId
      in: path
      required: true
      description: The number of a version.
      schema: {type: string}
    type:
      name: type
      in: path
      required: true
      description: DSTU1 and draft 0.4.0 have FamilyHistory in place of FamilyMemberHistory.
      schema: {type: string, enum: [FamilyMemberHistory, List, RelatedPerson, Patient, FamilyHistory]}
    If-Match:
      name: If-Match
      in: header
      description: >-
        The `ETag` of the version to replace, such as `W/"3"`; several, separated by commas; or `*`
        for any. If none of them is current, 412.
      schema: {type: string}
    If-None-Match:
      name: If-None-Match
      in: header
      description: The `ETag` of each version that the client has, separated by commas. While one is current, 304.
      schema: {type: string}
    If-None-Match.write:
      name: If-None-Match
      in: header
      description: With `*`, 412 if the record exists. With `ETag`s, 412 if one of them is current.
      schema: {type: string}
    If-Modified-Since:
      name: If-Modified-Since
      in: header
      description: A `Last-Modified`. Without a change in a later second, 304. Ignored beside `If-None-Match`.
      schema: {type: string}
    If-Unmodified-Since:
      name: If-Unmodified-Since
      in: header
      description: A `Last-Modified`. After a change in a later second, 412. Ignored beside `If-Match`.
      schema: {type: string}
    If-None-Exist:
      name: If-None-Exist
      in: header
      description: A search, such as `identifier=urn:mrn|7`. If it has a match, nothing is created.
      schema: {type: string}
    Idempotency-Key:
      name: Idempotency-Key
      in: header
      description: >-
        A new UUID for each write. A retry with the same key gets the first reply, with the header
        `Idempotent-Replayed`; another request under that key gets 422.
      schema: {type: string}
    Prefer.async:
      name: Prefer
      in: header
      required: true
      description: An export always runs in the background.
      schema: {type: string, default: respond-async}
    _count:
      name: _count
      in: query
      description: The size of a page; 50 without it. More than 1,000 counts as 1,000.
      schema: {type: integer, minimum: 0}
    _offset:
      name: _offset
      in: query
      description: How many results to pass over. To go further, follow the `next` links.
      schema: {type: integer, minimum: 0, maximum: 10000}
    _cursor:
      name: _cursor
      in: query
      description: The `_cursor` of the last page's `next` link. Keep the other parameters as they were.
      schema: {type: string}
    _sort:
      name: _sort
      in: query
      description: Search parameters, separated by commas. A leading `-` reverses one.
      schema: {type: string}
    _sort.history:
      name: _sort
      in: query
      description: With `_lastUpdated`, the oldest version comes first. Otherwise the newest does.
      schema: {type: string, enum: [-_lastUpdated, _lastUpdated, none]}
    _total:
      name: _total
      in: query
      description: Whether to count all matches.
      schema: {type: string, enum: [none, estimate, accurate]}
    _summary:
      name: _summary
      in: query
      description: Trims each resource. A trimmed one cannot be written back.
      schema: {type: string, enum: ['true', text, data, count, 'false']}
    _elements:
      name: _elements
      in: query
      description: The top-level elements to keep, separated by commas.
      schema: {type: string}
    _include:
      name: _include
      in: query
      description: Adds what the matches point at, such as `FamilyMemberHistory:patient`.
      schema: {type: array, items: {type: string}}
    _revinclude:
      name: _revinclude
      in: query
      description: Adds what points at the matches, such as `RelatedPerson:patient`.
      schema: {type: array, items: {type: string}}
    _list:
      name: _list
      in: query
      description: The id of a List whose items are searched.
      schema: {type: string}
    _type:
      name: _type
      in: query
      description: Resource types, separated by commas.
      schema: {type: string}
    _since:
      name: _since
      in: query
      description: Only what changed from this time on, such as `2024-05-01T00:00:00Z`.
      schema: {type: string}
  headers:
    Warning:
      description: What the format could not carry.
      schema: {type: string}
    ETag:
      required: true
      description: The version, such as `W/"3"`, for `If-Match`.
      schema: {type: string}
    Last-Modified:
      required: true
      description: The time of the version.
      schema: {type: string}
    Location:
      required: true
      description: The URL of the new version.
      schema: {type: string}
    Content-Location:
      required: true
      description: The URL of the job.
      schema: {type: string}
    Retry-After:
      description: The seconds to wait.
      schema: {type: string}
    X-Progress:
      description: How far the job is.
      schema: {type: string}
  responses:
    Error400:
      description: The body, a parameter or a header is invalid. Each issue names one fault.
      content:
        application/fhir+json:
          schema: {$ref: '#/components/schemas/OperationOutcome'}
    Error401:
      description: The token is missing or invalid.
      content:
        application/fhir+json:
          schema: {$ref: '#/components/schemas/OperationOutcome'}
    Error403:
      description: The token lacks a scope, or is for another patient.
      content:
        application/fhir+json:
          schema: {$ref: '#/components/schemas/OperationOutcome'}
    Error404:
      description: There is no such resource.
      content:
        application/fhir+json:
          schema: {$ref: '#/components/schemas/OperationOutcome'}
    Error409:
      description: The write conflicts with what is stored.
      content:
        application/fhir+json:
          schema: {$ref: '#/components/schemas/OperationOutcome'}
    Error410:
      description: It is gone.
      content:
        application/fhir+json:
          schema: {$ref: '#/components/schemas/OperationOutcome'}
    Error412:
      description: A condition such as `If-Match` does not hold, or a search had several matches.
      content:
        application/fhir+json:
          schema: {$ref: '#/components/schemas/OperationOutcome'}
    Error422:
      description: The request is well-formed, but breaks a profile or cannot be applied.
      content:
        application/fhir+json:
          schema: {$ref: '#/components/schemas/OperationOutcome'}
    Error:
      description: Any other fault. After a 503, wait for `Retry-After` seconds.
      content:
        application/fhir+json:
          schema: {$ref: '#/components/schemas/OperationOutcome'}
  schemas:
    Resource:
      type: object
      description: A resource of any type, whose elements are its additional properties.
      required: [resourceType]
      additionalProperties: true
      properties:
        resourceType: {type: string, description: The type of this resource}
        id: {type: string, description: The id of this resource}
      example: {resourceType: Patient, id: p1, gender: female}
    JsonPatch:
      type: array
      description: A JSON Patch (RFC 6902).
      items: {$ref: '#/components/schemas/JsonPatchOperation'}
      example: [{op: add, path: /language, value: en}]
    JsonPatchOperation:
      type: object
      description: One step of a JSON Patch.
      required: [op, path]
      properties:
        op: {type: string, enum: [add, remove, replace, move, copy, test], description: What to do}
        path: {type: string, description: A JSON Pointer to the target}
        from: {type: string, description: 'The source, for `move` and `copy`'}
        value: {description: 'Any JSON value, for `add`, `replace` and `test`'}
    ExportManifest:
      type: object
      description: The files of an export (HL7's Bulk Data guide).
      required: [transactionTime, request, requiresAccessToken, output, error]
      additionalProperties: true
      properties:
        transactionTime: {type: string, description: The `_since` for the next export}
        request: {type: string, description: The URL that started the export}
        requiresAccessToken: {type: boolean, description: Whether a download needs the token}
        output: {type: array, items: {$ref: '#/components/schemas/ExportFile'}, description: Records}
        deleted: {type: array, items: {$ref: '#/components/schemas/ExportFile'}, description: Deletions}
        error: {type: array, items: {$ref: '#/components/schemas/ExportFile'}, description: Always empty}
    ExportFile:
      type: object
      description: One NDJSON file of an export.
      required: [type, url, count]
      additionalProperties: true
      properties:
        type: {type: string, description: The type of the resources in it}
        url: {type: string, description: Where to download it}
        count: {type: integer, format: int64, description: The number of its lines}
    SmartConfiguration:
      type: object
      description: Where and how to get a token (SMART App Launch).
      required: [grant_types_supported, capabilities, code_challenge_methods_supported]
      additionalProperties: true
      properties:
        issuer: {type: string, description: "The OpenID provider, with `sso-openid-connect`"}
        jwks_uri: {type: string, description: Its signing keys}
        authorization_endpoint: {type: string, description: Where a user signs in}
        token_endpoint: {type: string, description: Where a client gets its token}
        grant_types_supported: {type: array, items: {type: string}, description: OAuth flows}
        scopes_supported: {type: array, items: {type: string}, description: SMART scopes}
        capabilities: {type: array, items: {type: string}, description: SMART capabilities}
        code_challenge_methods_supported: {type: array, items: {type: string}, description: For PKCE}
    Pedigree:
      type: object
      description: The biological family, as facts.
      required: [proband, people, links, unplaced, conditions, contradictions, notes, leftOut, emptyReasons]
      additionalProperties: true
      properties:
        proband: {type: string, description: "The id of the patient among `people`"}
        patient: {type: string, description: The reference to the patient}
        people: {type: array, items: {$ref: '#/components/schemas/PedigreePerson'}, description: Everyone}
        links: {type: array, items: {$ref: '#/components/schemas/PedigreeLink'}, description: How they are related}
        unplaced: {type: array, items: {$ref: '#/components/schemas/PedigreeUnplaced'}, description: Those who cannot be drawn}
        conditions: {type: array, items: {$ref: '#/components/schemas/PedigreeCondition'}, description: Who has each condition}
        contradictions: {type: array, items: {$ref: '#/components/schemas/FamilyRemark'}, description: What cannot all be true}
        notes: {type: array, items: {$ref: '#/components/schemas/FamilyRemark'}, description: Further remarks}
        leftOut: {type: array, items: {$ref: '#/components/schemas/PedigreeOmission'}, description: Records that were not used}
        emptyReasons: {type: array, items: {type: string}, description: Why a List has no relatives}
        security: {type: array, items: {$ref: '#/components/schemas/Coding'}, description: The highest security labels of its records}
        incomplete: {type: boolean, description: 'Tells staff that a label withholds some records from them, or anyone that a link `replaced-by` is not followed'}
    PedigreePerson:
      type: object
      description: One person of a pedigree.
      required: [id, sex, placed, added]
      additionalProperties: true
      properties:
        id: {type: string, description: An id within this reply}
        name: {type: string, description: The name}
        fileId: {type: string, description: The id in an imported file}
        relationship: {type: string, description: What the person is to the patient}
        sex: {type: string, description: "male, female, other or unknown"}
        placed: {type: boolean, description: Whether the person can be drawn}
        added: {type: boolean, description: Whether the person was added to connect others}
        blood: {type: boolean, description: Whether a blood relative; absent if that is not known}
        degree: {type: integer, description: The genetic degree}
        coefficient: {type: number, description: The coefficient of relationship}
        side: {type: string, description: "maternal, paternal, both or unknown"}
        born: {type: string, description: The date of birth}
        age: {allOf: [{$ref: '#/components/schemas/PedigreeAge'}], description: The age}
        deceased: {type: boolean, description: Whether dead}
        deceasedText: {type: string, description: "The words of `deceasedString`, understood or not"}
        died: {type: string, description: The date of death}
        ageAtDeath: {allOf: [{$ref: '#/components/schemas/PedigreeAge'}], description: The age at death}
        records: {type: array, items: {type: string}, description: The records that describe the person}
        dataAbsentReason: {type: string, description: Why nothing is known}
        procedures: {type: array, items: {$ref: '#/components/schemas/PedigreeFinding'}, description: Procedures}
        conditions: {type: array, items: {$ref: '#/components/schemas/PedigreeFinding'}, description: Diagnoses}
        negatedConditions: {type: array, items: {$ref: '#/components/schemas/PedigreeFinding'}, description: What the person is known not to have}
        uncountedConditions: {type: array, items: {$ref: '#/components/schemas/PedigreeFinding'}, description: "Conditions that are doubted, unknown or modified"}
    PedigreeAge:
      type: object
      description: An exact age, or a range.
      additionalProperties: true
      properties:
        years: {type: number, description: The exact age in years}
        low: {type: number, description: The least age}
        high: {type: number, description: The greatest age}
        estimated: {type: boolean, description: Whether it is an estimate}
    PedigreeFinding:
      type: object
      description: A condition or a procedure of one person.
      required: [text]
      additionalProperties: true
      properties:
        system: {type: string, description: The system of the code}
        code: {type: string, description: The code}
        text: {type: string, description: Its name}
        onset: {allOf: [{$ref: '#/components/schemas/PedigreeAge'}], description: The age at onset}
        onsetText: {type: string, description: The onset in words}
        group: {type: string, description: The name of its disease group}
        recordedAs: {type: string, description: "The record's words, where `text` differs"}
        laterality: {type: string, description: "left, right, both or contralateral"}
        counted: {type: boolean, description: False if it is no diagnosis that counts}
        reason: {type: string, description: Why it does not count}
        contributedToDeath: {type: boolean, description: Whether it contributed to death}
    PedigreeLink:
      type: object
      description: What `from` is to `to`.
      required: [type, from, to]
      additionalProperties: true
      properties:
        type: {type: string, description: "parent, either-parent, adoptive-parent, partner, former-partner, twin, identical-twin or fraternal-twin"}
        from: {type: string, description: The id of a person}
        to: {type: string, description: The id of a person}
    PedigreeUnplaced:
      type: object
      description: A relative who cannot be drawn.
      required: [person, relationship, reason]
      additionalProperties: true
      properties:
        person: {type: string, description: The id of the person}
        name: {type: string, description: The name}
        relationship: {type: string, description: What the person is to the patient}
        reason: {type: string, description: What is missing}
    PedigreeCondition:
      type: object
      description: A condition across the family.
      required: [text, proband, affected, relatives, notBlood]
      additionalProperties: true
      properties:
        system: {type: string, description: The system of the code}
        code: {type: string, description: The code}
        text: {type: string, description: Its name}
        proband: {type: boolean, description: Whether the patient has it}
        group: {type: string, description: The name of its disease group}
        counted: {type: boolean, description: False for words that are only shown as written}
        affected: {type: integer, description: The number of blood relatives who have it}
        youngestOnset: {allOf: [{$ref: '#/components/schemas/PedigreeAge'}], description: The earliest onset among them}
        relatives: {type: array, items: {$ref: '#/components/schemas/PedigreeGroup'}, description: The same by degree and side}
        notBlood: {type: array, items: {type: string}, description: The ids of those who have it and are not blood}
        bloodUnknown: {type: array, items: {type: string}, description: The ids of those who have it and may or may not be blood}
    PedigreeGroup:
      type: object
      description: The affected relatives of one degree and side.
      required: [degree, side, affected, people]
      additionalProperties: true
      properties:
        degree: {type: integer, description: The genetic degree}
        side: {type: string, description: "maternal, paternal, both or unknown"}
        affected: {type: integer, description: Their number}
        youngestOnset: {allOf: [{$ref: '#/components/schemas/PedigreeAge'}], description: The earliest onset}
        people: {type: array, items: {type: string}, description: Their ids}
    PedigreeOmission:
      type: object
      description: A record that was not used.
      required: [reason]
      additionalProperties: true
      properties:
        reason: {type: string, description: Why not}
        record: {type: string, description: Its reference}
    FamilyRemark:
      type: object
      description: A contradiction or a note.
      required: [code, text, people]
      additionalProperties: true
      properties:
        code: {type: string, description: Its kind}
        text: {type: string, description: What it says}
        people: {type: array, items: {type: string}, description: The ids of those concerned}
        records: {type: array, items: {type: string}, description: The records concerned}
    FamilyTree:
      type: object
      description: The people around a patient.
      required: [root, truncated, people, links, contradictions, notes]
      additionalProperties: true
      properties:
        root: {type: string, description: "The id of the patient among `people`"}
        truncated: {type: boolean, description: "Whether the tree goes on beyond `depth`"}
        people: {type: array, items: {$ref: '#/components/schemas/FamilyTreePerson'}, description: Everyone}
        links: {type: array, items: {$ref: '#/components/schemas/FamilyTreeLink'}, description: Their relationships}
        contradictions: {type: array, items: {$ref: '#/components/schemas/FamilyRemark'}, description: What cannot all be true}
        notes: {type: array, items: {$ref: '#/components/schemas/FamilyRemark'}, description: Further remarks}
        security: {type: array, items: {$ref: '#/components/schemas/Coding'}, description: The highest security labels of its records}
        incomplete: {type: boolean, description: 'Tells staff that a label withholds some records from them, or anyone that a link `replaced-by` is not followed'}
    FamilyTreePerson:
      type: object
      description: One person of a family tree.
      required: [id, sex, depth, generation]
      additionalProperties: true
      properties:
        id: {type: string, description: An id within this reply}
        name: {type: string, description: The name}
        patient: {type: string, description: The reference to the person as a patient}
        born: {type: string, description: The date of birth}
        records: {type: array, items: {type: string}, description: The records that describe the person}
        deceased: {type: boolean, description: Whether dead}
        sex: {type: string, description: "male, female, other or unknown"}
        depth: {type: integer, description: The number of relationships from the root}
        generation: {type: integer, description: The row in the drawing}
    FamilyTreeLink:
      type: object
      description: What `from` is to `to`.
      required: [from, to, relationship, kind, active, current, codes]
      additionalProperties: true
      properties:
        from: {type: string, description: The id of the related person}
        to: {type: string, description: The id of the patient}
        relationship: {type: string, description: The relationship in words}
        kind: {type: string, description: Its kind}
        active: {type: boolean, description: Whether its record is active}
        current: {type: boolean, description: Whether it holds today}
        codes: {type: array, items: {type: string}, description: Its codes}
        record: {type: string, description: The RelatedPerson}
        period: {allOf: [{$ref: '#/components/schemas/Period'}], description: When it held}
