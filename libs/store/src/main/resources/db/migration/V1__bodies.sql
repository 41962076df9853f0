-- A body is JSON as it came, or, where that makes it small, packed: the byte 0, the JSON's length in
-- two bytes, and the JSON with a code for each phrase below. PostgreSQL compresses only rows over 2 kB,
-- and most records are smaller. See PackedBody, which reads the phrases from this file.

-- The length of a body's JSON. One that is too long to be packed is not fetched.
create function body_size(body bytea) returns int language sql immutable
  return case when octet_length(body) > 2000 or get_byte(body, 0) <> 0 then octet_length(body)
    else get_byte(body, 1) * 256 + get_byte(body, 2) end;

-- A body's JSON. The first 30 phrases have the bytes 2 to 31 as codes, and the others the byte 1 and
-- one from 33 up. Compact JSON has none of the bytes below 32.
create function body_text(body bytea) returns text language plpgsql immutable strict as $$
declare
  phrases constant text[] := array_remove(regexp_split_to_array($phrases$
    ","
    "},
    "}]},
    "}],
    "}}],
    "coding":[{"system":
    ","code":"
    ","display":"
    "text":"
    "code":{
    "extension":[{"url":
    "reference":"
    "status":"completed",
    "patient":{"reference":"Patient/
    "relationship":
    "http://terminology.hl7.org/CodeSystem/v3-RoleCode","code":"
    "http://hl7.org/fhir/administrative-gender","code":"
    "http://snomed.info/sct","code":"
    "http://terminology.hl7.org/CodeSystem/
    "http://hl7.org/fhir/StructureDefinition/
    "system":"http://unitsofmeasure.org","code":"
    "identifier":[{
    "system":
    "value":
    "name":
    "date":"
    "sex":{
    "condition":[{"code":{
    "onsetAge":{"value":
    "url":
    "meta":{
    "profile":[
    "tag":[{
    "security":[{
    "source":
    "language":"
    "text":{"status":"generated","div":"<div
    "http://www.w3.org/1999/xhtml\">
    "contained":[{"resourceType":"
    "id":"
    "status":"
    "display":"
    "code":"
    "type":
    "use":"
    "unit":"
    "period":{
    "start":"
    "end":"
    "low":{"value":
    "high":{"value":
    "valueReference":{"reference":"
    "valueCodeableConcept":{
    "valueCoding":{
    "valueString":"
    "valueCode":"
    "valueBoolean":
    "valueDateTime":"
    "valueAge":{"value":
    "instantiatesCanonical":[
    "dataAbsentReason":{
    "participant":[{
    "function":{
    "actor":{"reference":"
    "bornDate":"
    "bornPeriod":{
    "bornString":"
    "ageAge":{"value":
    "ageRange":{
    "ageString":"
    "estimatedAge":
    "deceasedBoolean":
    "deceasedAge":{"value":
    "deceasedRange":{
    "deceasedDate":"
    "deceasedDateTime":"
    "deceasedString":"
    "reason":[{
    "concept":{
    "note":[{"text":"
    "outcome":{
    "contributedToDeath":
    "onsetRange":{
    "onsetPeriod":{
    "onsetString":"
    "procedure":[{"code":{
    "performedAge":{"value":
    "performedDateTime":"
    "active":true,
    "family":"
    "given":["
    "telecom":[{
    "gender":"female",
    "gender":"male",
    "birthDate":"
    "address":[{
    "line":["
    "city":"
    "state":"
    "postalCode":"
    "country":"
    "communication":[{"language":{
    "link":[{"other":{"reference":"
    "status":"current",
    "mode":"snapshot",
    "title":"
    "subject":[{"reference":"Patient/
    "encounter":{"reference":"Encounter/
    "entry":[
    "item":{"reference":"FamilyMemberHistory/
    "emptyReason":{
    "http://loinc.org","code":"
    "http://hl7.org/fhir/sid/icd-10
    "http://hl7.org/fhir/
    "http://hl7.org/fhir/5.0/StructureDefinition/extension-
    "http://hl7.org/fhir/StructureDefinition/family-member-history-genetics-
    "https://smart-bear.eu/fhir/StructureDefinition/FamilyMemberHistoryEncounter",
    "urn:oid:
    "urn:uuid:
    "urn:ietf:bcp:47",
  $phrases$, '\s+'), '');
  json text;
begin
  if get_byte(body, 0) <> 0 then
    return convert_from(body, 'UTF8');
  end if;
  json := convert_from(substring(body from 4), 'UTF8');
  for i in 1 .. cardinality(phrases) loop
    json := replace(json, case when i <= 30 then chr(i + 1) else chr(1) || chr(i + 2) end, phrases[i]);
  end loop;
  return json;
end $$;
