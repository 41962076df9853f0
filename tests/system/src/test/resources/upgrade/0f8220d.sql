-- A fictional database, as 0f8220d wrote it.
SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA fmh;
CREATE SCHEMA relatedperson;
CREATE TYPE fmh.imported_version AS (
	place bigint,
	pk bigint,
	type smallint,
	id text COLLATE pg_catalog."C",
	version bigint,
	updated timestamp with time zone,
	change smallint,
	patient text COLLATE pg_catalog."C",
	body bytea,
	keys text,
	vals text,
	is_current boolean,
	departs_from text COLLATE pg_catalog."C"
);
CREATE TYPE relatedperson.imported_version AS (
	place bigint,
	pk bigint,
	type smallint,
	id text COLLATE pg_catalog."C",
	version bigint,
	updated timestamp with time zone,
	change smallint,
	patient text COLLATE pg_catalog."C",
	body bytea,
	keys text,
	vals text,
	is_current boolean,
	departs_from text COLLATE pg_catalog."C"
);
CREATE FUNCTION fmh.activate(new_revision bigint, parameters text) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
declare
  raised constant int := next_generation();
begin
  if raised is null then
    return false;
  end if;
  update catalog set revision = new_revision;
  delete from indexed_parameter where (type, code, fingerprint) not in (
    select * from json_to_recordset(parameters::json) p (type smallint, code text, fingerprint text));
  insert into indexed_parameter (type, code, fingerprint, since)
    select p.*, raised from json_to_recordset(parameters::json) p (type smallint, code text, fingerprint text)
    on conflict do nothing;
  perform start_reindex(type, raised, '{}')
    from (select distinct type from indexed_parameter where since = raised) changed;
  return true;
end $$;
CREATE FUNCTION fmh.adopt_bases(new_bases text[], types smallint[]) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
declare
  old_bases text[];
  changed text[];
  raised int;
begin
  select bases into old_bases from catalog for update;
  changed := array(
    select base from unnest(old_bases || new_bases) base group by base having count(*) = 1);
  if old_bases is not null and changed <> '{}' then
    raised := next_generation();
    if raised is null then
      return false;
    end if;
    perform start_reindex(type, raised, changed) from unnest(types) type;
  end if;
  update catalog set bases = new_bases where bases is distinct from new_bases;
  return true;
end $$;
CREATE FUNCTION fmh.body_size(body bytea) RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN CASE WHEN ((octet_length(body) > 2000) OR (get_byte(body, 0) <> 0)) THEN octet_length(body) ELSE ((get_byte(body, 1) * 256) + get_byte(body, 2)) END;
CREATE FUNCTION fmh.body_text(body bytea) RETURNS text
    LANGUAGE plpgsql IMMUTABLE STRICT
    AS $_$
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
end $_$;
CREATE FUNCTION fmh.claim_key(given text, place integer, request text, keep_millis bigint) RETURNS bytea
    LANGUAGE plpgsql
    AS $$
begin
  if key_is_taken(given, request) then
    return '\x00';
  end if;
  insert into kept_reply (key, slot, fingerprint, expires)
    values (given::uuid, place, request::uuid, clock_timestamp() + keep_millis * interval '1 millisecond')
    on conflict (key, slot) do update
      set fingerprint = excluded.fingerprint, expires = excluded.expires, reply = null, records = null
      where kept_reply.expires <= now();
  if found then
    return null;
  end if;
  return (select case when fingerprint is null then '\x01' when fingerprint <> request::uuid then '\x00' else reply end
          from kept_reply where key = given::uuid and slot = place);
end $$;
CREATE FUNCTION fmh.content_digest(body bytea) RETURNS bytea
    LANGUAGE sql STABLE STRICT
    RETURN sha256(convert_to(((((fmh.body_text(body))::jsonb - '@original'::text) - '@kept'::text))::text, 'UTF8'::name));
CREATE FUNCTION fmh.erase_resources(by_subject text, by_client text, of_type smallint, of_id text, of_patient text, OUT erased_records integer, OUT erased_versions integer) RETURNS record
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_custom_plan'
    AS $$
declare
  touched bigint[];
  doomed bigint[];
  leaving record;
begin
  if of_patient is null then
    touched := array(select pk from resource where type = of_type and id = of_id for update);
  else
    touched := array(
      select pk from resource where pk = any (array(select pk from resource_version where patient = of_patient))
      order by type, id for update);
  end if;
  doomed := array(select pk from resource where pk = any (touched) and (of_patient is null or patient = of_patient));
  for leaving in
    select type, id, patient from resource
    where pk = any (doomed) and body is not null and patient is not null order by pk
  loop
    insert into departure values (next_seq(leaving.patient), leaving.type, leaving.patient, leaving.id);
  end loop;
  insert into audit (activity, type, patient, subject, client, records)
    select 14, type, patient, by_subject, by_client, string_agg(distinct id, ' ')
    from resource_version where pk = any (touched) and (pk = any (doomed) or patient = of_patient)
    group by type, patient;
  if not found then
    insert into audit (activity, type, patient, subject, client, records)
      values (14, of_type, of_patient, by_subject, by_client, of_id);
  end if;
  update kept_reply set fingerprint = null, reply = null, records = null
    where records && array(select type || '/' || id collate "default" from resource where pk = any (touched));
  delete from rehearsed
    where (type = of_type and id = of_id) or (type, id) in (select type, id from resource where pk = any (touched));
  delete from superseded where pk = any (touched) and (pk = any (doomed) or patient = of_patient);
  get diagnostics erased_versions = row_count;
  delete from resource where pk = any (doomed);
  get diagnostics erased_records = row_count;
  erased_versions := erased_versions + erased_records;
  update export_page p set (pks, versions, records) = (
      select coalesce(array_agg(l.pk order by l.pk), '{}'), coalesce(array_agg(l.version order by l.pk), '{}'), count(*)
      from unnest(p.pks, p.versions) l (pk, version)
      where l.pk <> all (touched) or exists (select from resource_version v where v.pk = l.pk and v.version = l.version))
    where p.pks && touched;
end $$;
CREATE FUNCTION fmh.import_resources(dry_run uuid, indexed_under integer, types smallint[], ids text[], versions bigint[], times timestamp with time zone[], patients text[], bodies bytea[], key_lists text[], value_lists text[], by_subject text, by_client text) RETURNS integer[]
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_custom_plan'
    AS $$
declare
  arrived constant timestamptz := date_trunc('milliseconds', clock_timestamp());
  pks bigint[];
  verdicts int[];
  fresh imported_version[];
begin
  perform require_generation(indexed_under);
  -- A record that appears after this makes the insert fail, and the caller tries again.
  if dry_run is null then
    pks := array(select (select r.pk from resource r where r.type = l.type and r.id = l.id for update)
                 from unnest(types, ids) l (type, id));
  else
    pks := array(select (select r.pk from resource r where r.type = l.type and r.id = l.id)
                 from unnest(types, ids) l (type, id));
  end if;
  verdicts := array(
    select least(
      case when l.pk is not null then (
        select min(case
          when v.body is distinct from l.body and content_digest(v.body) is distinct from content_digest(l.body) then 2
          when v.updated <> l.updated then 1 else 0 end)
        from resource_version v
        where v.pk = l.pk and v.version between coalesce(l.version, 1) and coalesce(l.version, 1e18::bigint)) end,
      case when dry_run is not null then (
        select min(case
          when v.digest is distinct from content_digest(l.body) then 2
          when v.updated <> l.updated then 1 else 0 end)
        from rehearsed v
        where v.job = dry_run and v.type = l.type and v.id = l.id
          and v.version between coalesce(l.version, 1) and coalesce(l.version, 1e18::bigint)) end)
    from unnest(pks, types, ids, versions, times, bodies) l (pk, type, id, version, updated, body));
  if dry_run is not null then
    insert into rehearsed (job, type, id, version, updated, digest)
      select dry_run, l.type, l.id, coalesce(l.version, 1), coalesce(l.updated, arrived), content_digest(l.body)
      from unnest(verdicts, types, ids, versions, times, bodies) l (verdict, type, id, version, updated, body)
      where l.verdict is null;
    return verdicts;
  end if;
  fresh := array(
    select row(
      l.place, l.pk, l.type, l.id, coalesce(l.version, 1), coalesce(l.updated, arrived),
      case when l.body is null then 5 when l.version > 1 then 3 else 2 end,
      case when l.body is null then old.patient else l.patient end, l.body, l.keys, l.vals,
      coalesce(l.version, 1) = greatest(old.version, 1, max(l.version) over (partition by l.type, l.id collate "C"))
        and coalesce(l.version, 1) is distinct from old.version,
      case when old.live and old.patient is distinct from l.patient then old.patient end)::imported_version
    from unnest(verdicts, pks, types, ids, versions, times, patients, bodies, key_lists, value_lists)
           with ordinality l (verdict, pk, type, id, version, updated, patient, body, keys, vals, place)
      left join lateral (
        select r.version, r.patient, r.body is not null as live from resource r where r.pk = l.pk limit 1) old on true
    where l.verdict is null);
  if cardinality(fresh) > 0 then
    perform store_versions(indexed_under, fresh);
    insert into audit (activity, type, patient, subject, client, records)
      select 13, v.type, side.key, by_subject, by_client, string_agg(v.id || '/' || v.version, ' ')
      from unnest(fresh) v,
           lateral (select v.patient union select v.departs_from where v.is_current and v.departs_from is not null) side (key)
      group by v.type, side.key;
  end if;
  return verdicts;
end $$;
CREATE FUNCTION fmh.keep_reply(given text, place integer, result bytea, touched text) RETURNS boolean
    LANGUAGE sql
    AS $$
  update kept_reply set reply = result, records = string_to_array(touched, ' ')
    where key = given::uuid and slot = place returning true
$$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE fmh.kept_reply (
    key uuid NOT NULL,
    fingerprint uuid,
    expires timestamp with time zone NOT NULL,
    slot integer NOT NULL,
    reply bytea,
    records text[]
);
CREATE FUNCTION fmh.key_is_taken(given text, request text) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN (EXISTS (SELECT FROM fmh.kept_reply WHERE ((kept_reply.key = (key_is_taken.given)::uuid) AND (kept_reply.fingerprint <> (key_is_taken.request)::uuid) AND (kept_reply.expires > now()))));
CREATE FUNCTION fmh.make_mark(family_key text, place bigint) RETURNS bigint
    LANGUAGE plpgsql
    AS $$
begin
  if place > 0 then
    insert into sync_mark (patient, seq) values (family_key, place) on conflict do nothing;
  end if;
  return mark_at(family_key, place);
end $$;
CREATE TABLE fmh.sync_mark (
    seq bigint NOT NULL,
    token bigint DEFAULT ((random() * ('9000000000000000000'::numeric)::double precision))::bigint NOT NULL,
    patient text NOT NULL COLLATE pg_catalog."C"
);
CREATE FUNCTION fmh.mark_at(family_key text, place bigint) RETURNS bigint
    LANGUAGE sql STABLE
    RETURN (CASE WHEN (place = 0) THEN (0)::bigint ELSE (SELECT sync_mark.token FROM fmh.sync_mark WHERE ((sync_mark.patient = mark_at.family_key) AND (sync_mark.seq = mark_at.place))) END # ((((SELECT pg_database.oid FROM pg_database WHERE (pg_database.datname = current_database())))::bigint << 31) | (('fmh.sync_mark'::regclass)::oid)::bigint));
CREATE FUNCTION fmh.mentions(body bytea, bases text[]) RETURNS boolean
    LANGUAGE sql STRICT
    AS $$
  select exists (
    select from unnest(bases) base
    where strpos(lower(body_text(body) collate "C"), lower(base collate "C")) > 0)
$$;
CREATE FUNCTION fmh.next_generation() RETURNS integer
    LANGUAGE plpgsql
    SET lock_timeout TO '2s'
    AS $$
declare
  raised int;
begin
  perform pg_advisory_xact_lock('catalog'::regclass::oid::bigint);
  update catalog set generation = generation + 1 returning generation into raised;
  return raised;
exception when lock_not_available then
  return null;
end $$;
CREATE FUNCTION fmh.next_seq(family_key text) RETURNS bigint
    LANGUAGE plpgsql STRICT
    AS $$
declare
  raised bigint;
begin
  insert into family values (family_key, 1)
    on conflict (patient) do update set seq = family.seq + 1
    returning seq into raised;
  return raised;
end $$;
CREATE TABLE fmh.superseded (
    pk bigint NOT NULL,
    version bigint NOT NULL,
    updated timestamp with time zone NOT NULL,
    type smallint NOT NULL,
    change smallint NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    patient text COLLATE pg_catalog."C",
    body bytea
);
CREATE FUNCTION fmh.patient_before(record_pk bigint, deletion bigint) RETURNS text
    LANGUAGE sql STABLE
    RETURN (SELECT superseded.patient FROM fmh.superseded WHERE ((superseded.pk = patient_before.record_pk) AND (superseded.version < patient_before.deletion) AND (superseded.body IS NOT NULL)) ORDER BY superseded.version DESC LIMIT 1);
CREATE FUNCTION fmh.reindex_resources(indexed_under integer, pks bigint[], patients text[], key_lists text[], value_lists text[], rekeyed bigint[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
declare
  moved record;
begin
  update resource r set generation = indexed_under, keys = n.keys::bigint[], vals = n.vals::jsonb
    from unnest(pks, key_lists, value_lists) n (pk, keys, vals)
    where r.pk = n.pk and (r.vals, r.keys) is distinct from (n.vals::jsonb, n.keys::bigint[]);
  update superseded s set patient = (
      select b.patient from superseded b
      where b.pk = s.pk and b.version < s.version and b.body is not null order by b.version desc limit 1)
    where s.pk = any(rekeyed) and s.body is null;
  select pks || array_agg(r.pk), patients || array_agg((
      select b.patient from superseded b where b.pk = r.pk and b.body is not null order by b.version desc limit 1))
    into pks, patients
    from resource r where r.pk = any(rekeyed) and r.body is null;
  insert into family
    select distinct key collate "C", 0
    from unnest(pks, patients) n (pk, patient) join resource r using (pk), unnest(array[r.patient, n.patient]) key
    where r.patient is distinct from n.patient and key is not null order by 1
    on conflict (patient) do update set seq = family.seq;
  for moved in
    select r.pk, r.type, r.id, r.body is not null as live, r.patient as old_patient, n.patient as new_patient
    from unnest(pks, patients) n (pk, patient) join resource r using (pk)
    where r.patient is distinct from n.patient
  loop
    update resource set patient = moved.new_patient, seq = next_seq(moved.new_patient) where pk = moved.pk;
    if moved.live and moved.old_patient is not null then
      insert into departure values (next_seq(moved.old_patient), moved.type, moved.old_patient, moved.id);
    end if;
  end loop;
end $$;
CREATE FUNCTION fmh.require_generation(indexed_under integer) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
  perform pg_advisory_xact_lock_shared('catalog'::regclass::oid::bigint);
  -- A statement of its own, since a statement's snapshot is older than the locks it takes.
  if indexed_under <> (select generation from catalog) then
    raise exception 'the catalog has changed' using errcode = 'KD001';
  end if;
end $$;
CREATE FUNCTION fmh.start_reindex(of_type smallint, generation integer, changed_bases text[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
  insert into reindex
    values (of_type, generation, 0, 0, coalesce((select max(pk) from resource), 0), 0, changed_bases)
    on conflict (type) do update
      set wanted = excluded.wanted, done_pk = 0, last_pk = excluded.last_pk, examined = 0,
          bases = array(select distinct unnest(reindex.bases || excluded.bases));
  update indexed_parameter p set failed = 0
    from reindex r where r.type = of_type and p.type = of_type and p.since > r.complete;
end $$;
CREATE FUNCTION fmh.store_versions(indexed_under integer, fresh fmh.imported_version[]) RETURNS void
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_custom_plan'
    AS $$
declare
  reordered bigint[];
begin
  insert into family
    select key, count(*)
    from unnest(fresh) v, unnest(array[v.patient, case when v.body is not null then v.departs_from end]) key
    where v.is_current and key is not null group by key order by key
    on conflict (patient) do update set seq = family.seq + excluded.seq;
  insert into superseded
    select r.pk, r.version, r.updated, r.type, r.change, r.id, r.patient, r.body
    from resource r where r.pk = any (array(select v.pk from unnest(fresh) v where v.is_current and v.pk is not null));
  -- A step for each rise of a counter above: an arrival, and before it perhaps a departure.
  with step as (
    select v.*, side.arrives, side.key,
           (select f.seq from family f where f.patient = side.key)
             + 1 - row_number() over (partition by side.key order by v.place desc) as seq
    from unnest(fresh) v,
         lateral (values (true, v.patient), (false, case when v.body is not null then v.departs_from end)) side (arrives, key)
    where v.is_current and (side.arrives or side.key is not null)
  ), departed as (
    insert into departure select s.seq, s.type, s.key, s.id from step s where s.key = s.departs_from
  ), replaced as (
    update resource r
      set version = s.version, updated = s.updated, imported = now(), seq = s.seq, generation = indexed_under,
          change = s.change, patient = s.patient, body = s.body, keys = s.keys::bigint[], vals = s.vals::jsonb
      from step s where s.arrives and s.pk is not null and r.pk = s.pk
  )
  insert into resource (version, updated, imported, seq, generation, type, change, id, patient, body, keys, vals)
    select s.version, s.updated, now(), s.seq, indexed_under, s.type, s.change, s.id, s.patient, s.body,
           s.keys::bigint[], s.vals::jsonb
    from step s where s.arrives and s.pk is null order by s.place;
  insert into superseded
    select (select r.pk from resource r where r.type = v.type and r.id = v.id),
           v.version, v.updated, v.type, v.change, v.id, v.patient, v.body
    from unnest(fresh) v where not v.is_current;
  -- A deletion has the patient of the version before it, whichever of the two came first.
  reordered := array(
    select (select r.pk from resource r where r.type = v.type and r.id = v.id)
    from unnest(fresh) v where v.pk is not null or v.body is null);
  update superseded d set patient = patient_before(d.pk, d.version)
    where d.pk = any (reordered) and d.body is null;
  update resource d set patient = patient_before(d.pk, d.version), seq = null
    where d.pk = any (reordered) and d.body is null and d.patient is distinct from patient_before(d.pk, d.version);
end $$;
CREATE FUNCTION fmh.write_resources(confined_to text, indexed_under integer, actions text[], types smallint[], ids text[], demands text[], expected bigint[], patients text[], bodies bytea[], key_lists text[], value_lists text[], by_subject text, by_client text, in_company boolean) RETURNS TABLE(write integer, refusal text, made smallint, new_version bigint, new_updated timestamp with time zone)
    LANGUAGE plpgsql
    AS $$
declare
  writes constant int := cardinality(ids);
  old record;
  old_pks bigint[];
  old_patients text[];
  old_live boolean[];
  new_patient text;
  new_seq bigint;
begin
  if in_company then
    perform set_config('lock_timeout', '100ms', true);
  end if;
  if 'delete' <> any(actions) then
    perform require_generation(indexed_under);
  end if;
  for i in 1 .. writes loop
    write := i;
    old_live[i] := false;
    new_version := 0;
    if actions[i] <> 'create' then
      select r.pk, r.version, r.patient, r.body is not null as live into old
        from resource r where r.type = types[i] and r.id = ids[i] for update;
      if found then
        old_pks[i] := old.pk;
        old_patients[i] := old.patient;
        old_live[i] := old.live;
        new_version := old.version;
      end if;
    end if;
    if confined_to is not null and (
        (actions[i] <> 'delete' and patients[i] is distinct from confined_to)
        or (actions[i] <> 'create' and old_patients[i] is distinct from confined_to
            and not (old_pks[i] is null and types[i] = 4 and 'Patient/' || ids[i] = confined_to))) then
      refusal := 'forbidden';
    elsif (demands[i] = 'VERSION' and (old_pks[i] is null or new_version <> expected[i]))
        or (demands[i] = 'PRESENT' and not old_live[i])
        or (demands[i] = 'ABSENT' and old_live[i]) then
      refusal := 'precondition';
    end if;
    if refusal is not null then
      return next;
      return;
    end if;
  end loop;
  if writes > 1 or old_patients[1] <> patients[1] then
    insert into family
      select distinct key, 0 from unnest(patients || old_patients) key where key is not null order by key
      on conflict (patient) do update set seq = family.seq;
  end if;
  for i in 1 .. writes loop
    write := i;
    new_updated := date_trunc('milliseconds', clock_timestamp());
    if actions[i] = 'delete' and not old_live[i] then
      made := null;
      return next;
      continue;
    end if;
    made := case
      when actions[i] = 'create' then 1
      when not old_live[i] then 2
      when actions[i] = 'put' then 3
      when actions[i] = 'patch' then 4
      else 5 end;
    new_patient := case when actions[i] = 'delete' then old_patients[i] else patients[i] end;
    new_seq := next_seq(new_patient);
    if old_pks[i] is null then
      new_version := 1;
      insert into resource (version, updated, seq, generation, type, change, id, patient, body, keys, vals)
        values (1, new_updated, new_seq, indexed_under, types[i], made, ids[i], new_patient, bodies[i],
                key_lists[i]::bigint[], value_lists[i]::jsonb);
    else
      insert into superseded
        select r.pk, r.version, r.updated, r.type, r.change, r.id, r.patient, r.body
        from resource r where r.pk = old_pks[i];
      -- A record's versions keep their order in time even if the clock steps back.
      update resource r
        set version = r.version + 1, updated = greatest(new_updated, r.updated + interval '1 millisecond'),
            seq = new_seq, generation = indexed_under, change = made, patient = new_patient,
            body = bodies[i], keys = key_lists[i]::bigint[], vals = value_lists[i]::jsonb
        where r.pk = old_pks[i]
        returning r.version, r.updated into new_version, new_updated;
      if old_live[i] and old_patients[i] is not null and old_patients[i] is distinct from patients[i] then
        insert into departure values (
          case when actions[i] = 'delete' then new_seq else next_seq(old_patients[i]) end,
          types[i], old_patients[i], ids[i]);
      end if;
    end if;
    insert into audit (activity, type, patient, subject, client, records)
      values (made, types[i], new_patient, by_subject, by_client, ids[i] || '/' || new_version);
    if old_live[i] and old_patients[i] is not null and old_patients[i] is distinct from new_patient then
      insert into audit (activity, type, patient, subject, client, records)
        values (made, types[i], old_patients[i], by_subject, by_client, ids[i] || '/' || new_version);
    end if;
    return next;
  end loop;
end $$;
CREATE FUNCTION relatedperson.activate(new_revision bigint, parameters text) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
declare
  raised constant int := next_generation();
begin
  if raised is null then
    return false;
  end if;
  update catalog set revision = new_revision;
  delete from indexed_parameter where (type, code, fingerprint) not in (
    select * from json_to_recordset(parameters::json) p (type smallint, code text, fingerprint text));
  insert into indexed_parameter (type, code, fingerprint, since)
    select p.*, raised from json_to_recordset(parameters::json) p (type smallint, code text, fingerprint text)
    on conflict do nothing;
  perform start_reindex(type, raised, '{}')
    from (select distinct type from indexed_parameter where since = raised) changed;
  return true;
end $$;
CREATE FUNCTION relatedperson.adopt_bases(new_bases text[], types smallint[]) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
declare
  old_bases text[];
  changed text[];
  raised int;
begin
  select bases into old_bases from catalog for update;
  changed := array(
    select base from unnest(old_bases || new_bases) base group by base having count(*) = 1);
  if old_bases is not null and changed <> '{}' then
    raised := next_generation();
    if raised is null then
      return false;
    end if;
    perform start_reindex(type, raised, changed) from unnest(types) type;
  end if;
  update catalog set bases = new_bases where bases is distinct from new_bases;
  return true;
end $$;
CREATE FUNCTION relatedperson.body_size(body bytea) RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN CASE WHEN ((octet_length(body) > 2000) OR (get_byte(body, 0) <> 0)) THEN octet_length(body) ELSE ((get_byte(body, 1) * 256) + get_byte(body, 2)) END;
CREATE FUNCTION relatedperson.body_text(body bytea) RETURNS text
    LANGUAGE plpgsql IMMUTABLE STRICT
    AS $_$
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
end $_$;
CREATE FUNCTION relatedperson.claim_key(given text, place integer, request text, keep_millis bigint) RETURNS bytea
    LANGUAGE plpgsql
    AS $$
begin
  if key_is_taken(given, request) then
    return '\x00';
  end if;
  insert into kept_reply (key, slot, fingerprint, expires)
    values (given::uuid, place, request::uuid, clock_timestamp() + keep_millis * interval '1 millisecond')
    on conflict (key, slot) do update
      set fingerprint = excluded.fingerprint, expires = excluded.expires, reply = null, records = null
      where kept_reply.expires <= now();
  if found then
    return null;
  end if;
  return (select case when fingerprint is null then '\x01' when fingerprint <> request::uuid then '\x00' else reply end
          from kept_reply where key = given::uuid and slot = place);
end $$;
CREATE FUNCTION relatedperson.content_digest(body bytea) RETURNS bytea
    LANGUAGE sql STABLE STRICT
    RETURN sha256(convert_to(((((relatedperson.body_text(body))::jsonb - '@original'::text) - '@kept'::text))::text, 'UTF8'::name));
CREATE FUNCTION relatedperson.erase_resources(by_subject text, by_client text, of_type smallint, of_id text, of_patient text, OUT erased_records integer, OUT erased_versions integer) RETURNS record
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_custom_plan'
    AS $$
declare
  touched bigint[];
  doomed bigint[];
  leaving record;
begin
  if of_patient is null then
    touched := array(select pk from resource where type = of_type and id = of_id for update);
  else
    touched := array(
      select pk from resource where pk = any (array(select pk from resource_version where patient = of_patient))
      order by type, id for update);
  end if;
  doomed := array(select pk from resource where pk = any (touched) and (of_patient is null or patient = of_patient));
  for leaving in
    select type, id, patient from resource
    where pk = any (doomed) and body is not null and patient is not null order by pk
  loop
    insert into departure values (next_seq(leaving.patient), leaving.type, leaving.patient, leaving.id);
  end loop;
  insert into audit (activity, type, patient, subject, client, records)
    select 14, type, patient, by_subject, by_client, string_agg(distinct id, ' ')
    from resource_version where pk = any (touched) and (pk = any (doomed) or patient = of_patient)
    group by type, patient;
  if not found then
    insert into audit (activity, type, patient, subject, client, records)
      values (14, of_type, of_patient, by_subject, by_client, of_id);
  end if;
  update kept_reply set fingerprint = null, reply = null, records = null
    where records && array(select type || '/' || id collate "default" from resource where pk = any (touched));
  delete from rehearsed
    where (type = of_type and id = of_id) or (type, id) in (select type, id from resource where pk = any (touched));
  delete from superseded where pk = any (touched) and (pk = any (doomed) or patient = of_patient);
  get diagnostics erased_versions = row_count;
  delete from resource where pk = any (doomed);
  get diagnostics erased_records = row_count;
  erased_versions := erased_versions + erased_records;
  update export_page p set (pks, versions, records) = (
      select coalesce(array_agg(l.pk order by l.pk), '{}'), coalesce(array_agg(l.version order by l.pk), '{}'), count(*)
      from unnest(p.pks, p.versions) l (pk, version)
      where l.pk <> all (touched) or exists (select from resource_version v where v.pk = l.pk and v.version = l.version))
    where p.pks && touched;
end $$;
CREATE FUNCTION relatedperson.import_resources(dry_run uuid, indexed_under integer, types smallint[], ids text[], versions bigint[], times timestamp with time zone[], patients text[], bodies bytea[], key_lists text[], value_lists text[], by_subject text, by_client text) RETURNS integer[]
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_custom_plan'
    AS $$
declare
  arrived constant timestamptz := date_trunc('milliseconds', clock_timestamp());
  pks bigint[];
  verdicts int[];
  fresh imported_version[];
begin
  perform require_generation(indexed_under);
  -- A record that appears after this makes the insert fail, and the caller tries again.
  if dry_run is null then
    pks := array(select (select r.pk from resource r where r.type = l.type and r.id = l.id for update)
                 from unnest(types, ids) l (type, id));
  else
    pks := array(select (select r.pk from resource r where r.type = l.type and r.id = l.id)
                 from unnest(types, ids) l (type, id));
  end if;
  verdicts := array(
    select least(
      case when l.pk is not null then (
        select min(case
          when v.body is distinct from l.body and content_digest(v.body) is distinct from content_digest(l.body) then 2
          when v.updated <> l.updated then 1 else 0 end)
        from resource_version v
        where v.pk = l.pk and v.version between coalesce(l.version, 1) and coalesce(l.version, 1e18::bigint)) end,
      case when dry_run is not null then (
        select min(case
          when v.digest is distinct from content_digest(l.body) then 2
          when v.updated <> l.updated then 1 else 0 end)
        from rehearsed v
        where v.job = dry_run and v.type = l.type and v.id = l.id
          and v.version between coalesce(l.version, 1) and coalesce(l.version, 1e18::bigint)) end)
    from unnest(pks, types, ids, versions, times, bodies) l (pk, type, id, version, updated, body));
  if dry_run is not null then
    insert into rehearsed (job, type, id, version, updated, digest)
      select dry_run, l.type, l.id, coalesce(l.version, 1), coalesce(l.updated, arrived), content_digest(l.body)
      from unnest(verdicts, types, ids, versions, times, bodies) l (verdict, type, id, version, updated, body)
      where l.verdict is null;
    return verdicts;
  end if;
  fresh := array(
    select row(
      l.place, l.pk, l.type, l.id, coalesce(l.version, 1), coalesce(l.updated, arrived),
      case when l.body is null then 5 when l.version > 1 then 3 else 2 end,
      case when l.body is null then old.patient else l.patient end, l.body, l.keys, l.vals,
      coalesce(l.version, 1) = greatest(old.version, 1, max(l.version) over (partition by l.type, l.id collate "C"))
        and coalesce(l.version, 1) is distinct from old.version,
      case when old.live and old.patient is distinct from l.patient then old.patient end)::imported_version
    from unnest(verdicts, pks, types, ids, versions, times, patients, bodies, key_lists, value_lists)
           with ordinality l (verdict, pk, type, id, version, updated, patient, body, keys, vals, place)
      left join lateral (
        select r.version, r.patient, r.body is not null as live from resource r where r.pk = l.pk limit 1) old on true
    where l.verdict is null);
  if cardinality(fresh) > 0 then
    perform store_versions(indexed_under, fresh);
    insert into audit (activity, type, patient, subject, client, records)
      select 13, v.type, side.key, by_subject, by_client, string_agg(v.id || '/' || v.version, ' ')
      from unnest(fresh) v,
           lateral (select v.patient union select v.departs_from where v.is_current and v.departs_from is not null) side (key)
      group by v.type, side.key;
  end if;
  return verdicts;
end $$;
CREATE FUNCTION relatedperson.keep_reply(given text, place integer, result bytea, touched text) RETURNS boolean
    LANGUAGE sql
    AS $$
  update kept_reply set reply = result, records = string_to_array(touched, ' ')
    where key = given::uuid and slot = place returning true
$$;
CREATE TABLE relatedperson.kept_reply (
    key uuid NOT NULL,
    fingerprint uuid,
    expires timestamp with time zone NOT NULL,
    slot integer NOT NULL,
    reply bytea,
    records text[]
);
CREATE FUNCTION relatedperson.key_is_taken(given text, request text) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN (EXISTS (SELECT FROM relatedperson.kept_reply WHERE ((kept_reply.key = (key_is_taken.given)::uuid) AND (kept_reply.fingerprint <> (key_is_taken.request)::uuid) AND (kept_reply.expires > now()))));
CREATE FUNCTION relatedperson.make_mark(family_key text, place bigint) RETURNS bigint
    LANGUAGE plpgsql
    AS $$
begin
  if place > 0 then
    insert into sync_mark (patient, seq) values (family_key, place) on conflict do nothing;
  end if;
  return mark_at(family_key, place);
end $$;
CREATE TABLE relatedperson.sync_mark (
    seq bigint NOT NULL,
    token bigint DEFAULT ((random() * ('9000000000000000000'::numeric)::double precision))::bigint NOT NULL,
    patient text NOT NULL COLLATE pg_catalog."C"
);
CREATE FUNCTION relatedperson.mark_at(family_key text, place bigint) RETURNS bigint
    LANGUAGE sql STABLE
    RETURN (CASE WHEN (place = 0) THEN (0)::bigint ELSE (SELECT sync_mark.token FROM relatedperson.sync_mark WHERE ((sync_mark.patient = mark_at.family_key) AND (sync_mark.seq = mark_at.place))) END # ((((SELECT pg_database.oid FROM pg_database WHERE (pg_database.datname = current_database())))::bigint << 31) | (('relatedperson.sync_mark'::regclass)::oid)::bigint));
CREATE FUNCTION relatedperson.mentions(body bytea, bases text[]) RETURNS boolean
    LANGUAGE sql STRICT
    AS $$
  select exists (
    select from unnest(bases) base
    where strpos(lower(body_text(body) collate "C"), lower(base collate "C")) > 0)
$$;
CREATE FUNCTION relatedperson.next_generation() RETURNS integer
    LANGUAGE plpgsql
    SET lock_timeout TO '2s'
    AS $$
declare
  raised int;
begin
  perform pg_advisory_xact_lock('catalog'::regclass::oid::bigint);
  update catalog set generation = generation + 1 returning generation into raised;
  return raised;
exception when lock_not_available then
  return null;
end $$;
CREATE FUNCTION relatedperson.next_seq(family_key text) RETURNS bigint
    LANGUAGE plpgsql STRICT
    AS $$
declare
  raised bigint;
begin
  insert into family values (family_key, 1)
    on conflict (patient) do update set seq = family.seq + 1
    returning seq into raised;
  return raised;
end $$;
CREATE TABLE relatedperson.superseded (
    pk bigint NOT NULL,
    version bigint NOT NULL,
    updated timestamp with time zone NOT NULL,
    type smallint NOT NULL,
    change smallint NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    patient text COLLATE pg_catalog."C",
    body bytea
);
CREATE FUNCTION relatedperson.patient_before(record_pk bigint, deletion bigint) RETURNS text
    LANGUAGE sql STABLE
    RETURN (SELECT superseded.patient FROM relatedperson.superseded WHERE ((superseded.pk = patient_before.record_pk) AND (superseded.version < patient_before.deletion) AND (superseded.body IS NOT NULL)) ORDER BY superseded.version DESC LIMIT 1);
CREATE FUNCTION relatedperson.reindex_resources(indexed_under integer, pks bigint[], patients text[], key_lists text[], value_lists text[], rekeyed bigint[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
declare
  moved record;
begin
  update resource r set generation = indexed_under, keys = n.keys::bigint[], vals = n.vals::jsonb
    from unnest(pks, key_lists, value_lists) n (pk, keys, vals)
    where r.pk = n.pk and (r.vals, r.keys) is distinct from (n.vals::jsonb, n.keys::bigint[]);
  update superseded s set patient = (
      select b.patient from superseded b
      where b.pk = s.pk and b.version < s.version and b.body is not null order by b.version desc limit 1)
    where s.pk = any(rekeyed) and s.body is null;
  select pks || array_agg(r.pk), patients || array_agg((
      select b.patient from superseded b where b.pk = r.pk and b.body is not null order by b.version desc limit 1))
    into pks, patients
    from resource r where r.pk = any(rekeyed) and r.body is null;
  insert into family
    select distinct key collate "C", 0
    from unnest(pks, patients) n (pk, patient) join resource r using (pk), unnest(array[r.patient, n.patient]) key
    where r.patient is distinct from n.patient and key is not null order by 1
    on conflict (patient) do update set seq = family.seq;
  for moved in
    select r.pk, r.type, r.id, r.body is not null as live, r.patient as old_patient, n.patient as new_patient
    from unnest(pks, patients) n (pk, patient) join resource r using (pk)
    where r.patient is distinct from n.patient
  loop
    update resource set patient = moved.new_patient, seq = next_seq(moved.new_patient) where pk = moved.pk;
    if moved.live and moved.old_patient is not null then
      insert into departure values (next_seq(moved.old_patient), moved.type, moved.old_patient, moved.id);
    end if;
  end loop;
end $$;
CREATE FUNCTION relatedperson.require_generation(indexed_under integer) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
  perform pg_advisory_xact_lock_shared('catalog'::regclass::oid::bigint);
  -- A statement of its own, since a statement's snapshot is older than the locks it takes.
  if indexed_under <> (select generation from catalog) then
    raise exception 'the catalog has changed' using errcode = 'KD001';
  end if;
end $$;
CREATE FUNCTION relatedperson.start_reindex(of_type smallint, generation integer, changed_bases text[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
  insert into reindex
    values (of_type, generation, 0, 0, coalesce((select max(pk) from resource), 0), 0, changed_bases)
    on conflict (type) do update
      set wanted = excluded.wanted, done_pk = 0, last_pk = excluded.last_pk, examined = 0,
          bases = array(select distinct unnest(reindex.bases || excluded.bases));
  update indexed_parameter p set failed = 0
    from reindex r where r.type = of_type and p.type = of_type and p.since > r.complete;
end $$;
CREATE FUNCTION relatedperson.store_versions(indexed_under integer, fresh relatedperson.imported_version[]) RETURNS void
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_custom_plan'
    AS $$
declare
  reordered bigint[];
begin
  insert into family
    select key, count(*)
    from unnest(fresh) v, unnest(array[v.patient, case when v.body is not null then v.departs_from end]) key
    where v.is_current and key is not null group by key order by key
    on conflict (patient) do update set seq = family.seq + excluded.seq;
  insert into superseded
    select r.pk, r.version, r.updated, r.type, r.change, r.id, r.patient, r.body
    from resource r where r.pk = any (array(select v.pk from unnest(fresh) v where v.is_current and v.pk is not null));
  -- A step for each rise of a counter above: an arrival, and before it perhaps a departure.
  with step as (
    select v.*, side.arrives, side.key,
           (select f.seq from family f where f.patient = side.key)
             + 1 - row_number() over (partition by side.key order by v.place desc) as seq
    from unnest(fresh) v,
         lateral (values (true, v.patient), (false, case when v.body is not null then v.departs_from end)) side (arrives, key)
    where v.is_current and (side.arrives or side.key is not null)
  ), departed as (
    insert into departure select s.seq, s.type, s.key, s.id from step s where s.key = s.departs_from
  ), replaced as (
    update resource r
      set version = s.version, updated = s.updated, imported = now(), seq = s.seq, generation = indexed_under,
          change = s.change, patient = s.patient, body = s.body, keys = s.keys::bigint[], vals = s.vals::jsonb
      from step s where s.arrives and s.pk is not null and r.pk = s.pk
  )
  insert into resource (version, updated, imported, seq, generation, type, change, id, patient, body, keys, vals)
    select s.version, s.updated, now(), s.seq, indexed_under, s.type, s.change, s.id, s.patient, s.body,
           s.keys::bigint[], s.vals::jsonb
    from step s where s.arrives and s.pk is null order by s.place;
  insert into superseded
    select (select r.pk from resource r where r.type = v.type and r.id = v.id),
           v.version, v.updated, v.type, v.change, v.id, v.patient, v.body
    from unnest(fresh) v where not v.is_current;
  -- A deletion has the patient of the version before it, whichever of the two came first.
  reordered := array(
    select (select r.pk from resource r where r.type = v.type and r.id = v.id)
    from unnest(fresh) v where v.pk is not null or v.body is null);
  update superseded d set patient = patient_before(d.pk, d.version)
    where d.pk = any (reordered) and d.body is null;
  update resource d set patient = patient_before(d.pk, d.version), seq = null
    where d.pk = any (reordered) and d.body is null and d.patient is distinct from patient_before(d.pk, d.version);
end $$;
CREATE FUNCTION relatedperson.write_resources(confined_to text, indexed_under integer, actions text[], types smallint[], ids text[], demands text[], expected bigint[], patients text[], bodies bytea[], key_lists text[], value_lists text[], by_subject text, by_client text, in_company boolean) RETURNS TABLE(write integer, refusal text, made smallint, new_version bigint, new_updated timestamp with time zone)
    LANGUAGE plpgsql
    AS $$
declare
  writes constant int := cardinality(ids);
  old record;
  old_pks bigint[];
  old_patients text[];
  old_live boolean[];
  new_patient text;
  new_seq bigint;
begin
  if in_company then
    perform set_config('lock_timeout', '100ms', true);
  end if;
  if 'delete' <> any(actions) then
    perform require_generation(indexed_under);
  end if;
  for i in 1 .. writes loop
    write := i;
    old_live[i] := false;
    new_version := 0;
    if actions[i] <> 'create' then
      select r.pk, r.version, r.patient, r.body is not null as live into old
        from resource r where r.type = types[i] and r.id = ids[i] for update;
      if found then
        old_pks[i] := old.pk;
        old_patients[i] := old.patient;
        old_live[i] := old.live;
        new_version := old.version;
      end if;
    end if;
    if confined_to is not null and (
        (actions[i] <> 'delete' and patients[i] is distinct from confined_to)
        or (actions[i] <> 'create' and old_patients[i] is distinct from confined_to
            and not (old_pks[i] is null and types[i] = 4 and 'Patient/' || ids[i] = confined_to))) then
      refusal := 'forbidden';
    elsif (demands[i] = 'VERSION' and (old_pks[i] is null or new_version <> expected[i]))
        or (demands[i] = 'PRESENT' and not old_live[i])
        or (demands[i] = 'ABSENT' and old_live[i]) then
      refusal := 'precondition';
    end if;
    if refusal is not null then
      return next;
      return;
    end if;
  end loop;
  if writes > 1 or old_patients[1] <> patients[1] then
    insert into family
      select distinct key, 0 from unnest(patients || old_patients) key where key is not null order by key
      on conflict (patient) do update set seq = family.seq;
  end if;
  for i in 1 .. writes loop
    write := i;
    new_updated := date_trunc('milliseconds', clock_timestamp());
    if actions[i] = 'delete' and not old_live[i] then
      made := null;
      return next;
      continue;
    end if;
    made := case
      when actions[i] = 'create' then 1
      when not old_live[i] then 2
      when actions[i] = 'put' then 3
      when actions[i] = 'patch' then 4
      else 5 end;
    new_patient := case when actions[i] = 'delete' then old_patients[i] else patients[i] end;
    new_seq := next_seq(new_patient);
    if old_pks[i] is null then
      new_version := 1;
      insert into resource (version, updated, seq, generation, type, change, id, patient, body, keys, vals)
        values (1, new_updated, new_seq, indexed_under, types[i], made, ids[i], new_patient, bodies[i],
                key_lists[i]::bigint[], value_lists[i]::jsonb);
    else
      insert into superseded
        select r.pk, r.version, r.updated, r.type, r.change, r.id, r.patient, r.body
        from resource r where r.pk = old_pks[i];
      -- A record's versions keep their order in time even if the clock steps back.
      update resource r
        set version = r.version + 1, updated = greatest(new_updated, r.updated + interval '1 millisecond'),
            seq = new_seq, generation = indexed_under, change = made, patient = new_patient,
            body = bodies[i], keys = key_lists[i]::bigint[], vals = value_lists[i]::jsonb
        where r.pk = old_pks[i]
        returning r.version, r.updated into new_version, new_updated;
      if old_live[i] and old_patients[i] is not null and old_patients[i] is distinct from patients[i] then
        insert into departure values (
          case when actions[i] = 'delete' then new_seq else next_seq(old_patients[i]) end,
          types[i], old_patients[i], ids[i]);
      end if;
    end if;
    insert into audit (activity, type, patient, subject, client, records)
      values (made, types[i], new_patient, by_subject, by_client, ids[i] || '/' || new_version);
    if old_live[i] and old_patients[i] is not null and old_patients[i] is distinct from new_patient then
      insert into audit (activity, type, patient, subject, client, records)
        values (made, types[i], old_patients[i], by_subject, by_client, ids[i] || '/' || new_version);
    end if;
    return next;
  end loop;
end $$;
CREATE SEQUENCE fmh.audit_turn
    START WITH 0
    INCREMENT BY 1
    MINVALUE 0
    MAXVALUE 1023
    CACHE 1
    CYCLE;
CREATE TABLE fmh.audit (
    id bigint DEFAULT ((((EXTRACT(epoch FROM clock_timestamp()) * (1000000)::numeric))::bigint << 10) | nextval('fmh.audit_turn'::regclass)) NOT NULL,
    activity smallint NOT NULL,
    type smallint,
    status smallint,
    patient text COLLATE pg_catalog."C",
    subject text COLLATE pg_catalog."C",
    client text COLLATE pg_catalog."C",
    records text COLLATE pg_catalog."C"
);
CREATE TABLE fmh.catalog (
    single boolean DEFAULT true NOT NULL,
    generation integer NOT NULL,
    revision bigint NOT NULL,
    bases text[],
    CONSTRAINT catalog_single_check CHECK (single)
);
CREATE TABLE fmh.decision (
    id uuid NOT NULL,
    decided timestamp with time zone DEFAULT now() NOT NULL,
    committed boolean NOT NULL
);
CREATE TABLE fmh.definition (
    reference text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    version bigint NOT NULL,
    updated timestamp with time zone NOT NULL,
    release text NOT NULL,
    heading text,
    resource bytea
);
CREATE TABLE fmh.departure (
    seq bigint NOT NULL,
    type smallint NOT NULL,
    patient text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE fmh.export_job (
    id uuid NOT NULL,
    started timestamp with time zone DEFAULT date_trunc('milliseconds'::text, clock_timestamp()) NOT NULL,
    scanned bigint NOT NULL,
    attempts integer NOT NULL,
    finished boolean NOT NULL,
    failed boolean NOT NULL,
    confined_to text,
    owner text NOT NULL,
    request text NOT NULL
);
CREATE TABLE fmh.export_listing (
    job uuid NOT NULL
);
CREATE TABLE fmh.export_page (
    job uuid NOT NULL,
    first_pk bigint NOT NULL,
    bytes bigint NOT NULL,
    records integer NOT NULL,
    type smallint NOT NULL,
    deletions boolean NOT NULL,
    pks bigint[] NOT NULL,
    versions bigint[] NOT NULL
);
CREATE TABLE fmh.family (
    patient text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL
)
WITH (fillfactor='80');
CREATE TABLE fmh.flyway_schema_history (
    installed_rank integer NOT NULL,
    version character varying(50),
    description character varying(200) NOT NULL,
    type character varying(20) NOT NULL,
    script character varying(1000) NOT NULL,
    checksum integer,
    installed_by character varying(100) NOT NULL,
    installed_on timestamp without time zone DEFAULT now() NOT NULL,
    execution_time integer NOT NULL,
    success boolean NOT NULL
);
CREATE TABLE fmh.import_job (
    id uuid NOT NULL,
    touched timestamp with time zone NOT NULL,
    lines bigint NOT NULL,
    ended boolean NOT NULL,
    state text NOT NULL
);
CREATE TABLE fmh.import_refusals (
    job uuid NOT NULL,
    first_line bigint NOT NULL,
    issues bytea NOT NULL,
    blanked boolean DEFAULT false NOT NULL
);
CREATE TABLE fmh.indexed_parameter (
    type smallint NOT NULL,
    code text NOT NULL COLLATE pg_catalog."C",
    fingerprint text NOT NULL,
    since integer NOT NULL,
    failed bigint DEFAULT 0 NOT NULL
);
CREATE TABLE fmh.origin (
    created timestamp with time zone
);
CREATE TABLE fmh.rehearsed (
    job uuid NOT NULL,
    version bigint NOT NULL,
    updated timestamp with time zone NOT NULL,
    noted timestamp with time zone DEFAULT now() NOT NULL,
    type smallint NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    digest bytea
);
CREATE TABLE fmh.reindex (
    type smallint NOT NULL,
    wanted integer NOT NULL,
    complete integer NOT NULL,
    done_pk bigint NOT NULL,
    last_pk bigint NOT NULL,
    examined bigint NOT NULL,
    bases text[] NOT NULL
);
CREATE TABLE fmh.resource (
    pk bigint NOT NULL,
    version bigint NOT NULL,
    updated timestamp with time zone NOT NULL,
    seq bigint,
    generation integer NOT NULL,
    type smallint NOT NULL,
    change smallint NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    patient text COLLATE pg_catalog."C",
    body bytea,
    keys bigint[],
    vals jsonb,
    imported timestamp with time zone
);
ALTER TABLE fmh.resource ALTER COLUMN pk ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME fmh.resource_pk_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE VIEW fmh.resource_version AS
 SELECT resource.pk,
    resource.version,
    resource.updated,
    resource.type,
    resource.change,
    resource.id,
    resource.patient,
    resource.body,
    COALESCE(fmh.body_size(resource.body), 0) AS size
   FROM fmh.resource
UNION ALL
 SELECT superseded.pk,
    superseded.version,
    superseded.updated,
    superseded.type,
    superseded.change,
    superseded.id,
    superseded.patient,
    superseded.body,
    COALESCE(fmh.body_size(superseded.body), 0) AS size
   FROM fmh.superseded;
CREATE SEQUENCE relatedperson.audit_turn
    START WITH 0
    INCREMENT BY 1
    MINVALUE 0
    MAXVALUE 1023
    CACHE 1
    CYCLE;
CREATE TABLE relatedperson.audit (
    id bigint DEFAULT ((((EXTRACT(epoch FROM clock_timestamp()) * (1000000)::numeric))::bigint << 10) | nextval('relatedperson.audit_turn'::regclass)) NOT NULL,
    activity smallint NOT NULL,
    type smallint,
    status smallint,
    patient text COLLATE pg_catalog."C",
    subject text COLLATE pg_catalog."C",
    client text COLLATE pg_catalog."C",
    records text COLLATE pg_catalog."C"
);
CREATE TABLE relatedperson.catalog (
    single boolean DEFAULT true NOT NULL,
    generation integer NOT NULL,
    revision bigint NOT NULL,
    bases text[],
    CONSTRAINT catalog_single_check CHECK (single)
);
CREATE TABLE relatedperson.decision (
    id uuid NOT NULL,
    decided timestamp with time zone DEFAULT now() NOT NULL,
    committed boolean NOT NULL
);
CREATE TABLE relatedperson.definition (
    reference text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    version bigint NOT NULL,
    updated timestamp with time zone NOT NULL,
    release text NOT NULL,
    heading text,
    resource bytea
);
CREATE TABLE relatedperson.departure (
    seq bigint NOT NULL,
    type smallint NOT NULL,
    patient text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE relatedperson.export_job (
    id uuid NOT NULL,
    started timestamp with time zone DEFAULT date_trunc('milliseconds'::text, clock_timestamp()) NOT NULL,
    scanned bigint NOT NULL,
    attempts integer NOT NULL,
    finished boolean NOT NULL,
    failed boolean NOT NULL,
    confined_to text,
    owner text NOT NULL,
    request text NOT NULL
);
CREATE TABLE relatedperson.export_listing (
    job uuid NOT NULL
);
CREATE TABLE relatedperson.export_page (
    job uuid NOT NULL,
    first_pk bigint NOT NULL,
    bytes bigint NOT NULL,
    records integer NOT NULL,
    type smallint NOT NULL,
    deletions boolean NOT NULL,
    pks bigint[] NOT NULL,
    versions bigint[] NOT NULL
);
CREATE TABLE relatedperson.family (
    patient text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL
)
WITH (fillfactor='80');
CREATE TABLE relatedperson.flyway_schema_history (
    installed_rank integer NOT NULL,
    version character varying(50),
    description character varying(200) NOT NULL,
    type character varying(20) NOT NULL,
    script character varying(1000) NOT NULL,
    checksum integer,
    installed_by character varying(100) NOT NULL,
    installed_on timestamp without time zone DEFAULT now() NOT NULL,
    execution_time integer NOT NULL,
    success boolean NOT NULL
);
CREATE TABLE relatedperson.import_job (
    id uuid NOT NULL,
    touched timestamp with time zone NOT NULL,
    lines bigint NOT NULL,
    ended boolean NOT NULL,
    state text NOT NULL
);
CREATE TABLE relatedperson.import_refusals (
    job uuid NOT NULL,
    first_line bigint NOT NULL,
    issues bytea NOT NULL,
    blanked boolean DEFAULT false NOT NULL
);
CREATE TABLE relatedperson.indexed_parameter (
    type smallint NOT NULL,
    code text NOT NULL COLLATE pg_catalog."C",
    fingerprint text NOT NULL,
    since integer NOT NULL,
    failed bigint DEFAULT 0 NOT NULL
);
CREATE TABLE relatedperson.origin (
    created timestamp with time zone
);
CREATE TABLE relatedperson.rehearsed (
    job uuid NOT NULL,
    version bigint NOT NULL,
    updated timestamp with time zone NOT NULL,
    noted timestamp with time zone DEFAULT now() NOT NULL,
    type smallint NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    digest bytea
);
CREATE TABLE relatedperson.reindex (
    type smallint NOT NULL,
    wanted integer NOT NULL,
    complete integer NOT NULL,
    done_pk bigint NOT NULL,
    last_pk bigint NOT NULL,
    examined bigint NOT NULL,
    bases text[] NOT NULL
);
CREATE TABLE relatedperson.resource (
    pk bigint NOT NULL,
    version bigint NOT NULL,
    updated timestamp with time zone NOT NULL,
    seq bigint,
    generation integer NOT NULL,
    type smallint NOT NULL,
    change smallint NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    patient text COLLATE pg_catalog."C",
    body bytea,
    keys bigint[],
    vals jsonb,
    imported timestamp with time zone
);
ALTER TABLE relatedperson.resource ALTER COLUMN pk ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME relatedperson.resource_pk_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE VIEW relatedperson.resource_version AS
 SELECT resource.pk,
    resource.version,
    resource.updated,
    resource.type,
    resource.change,
    resource.id,
    resource.patient,
    resource.body,
    COALESCE(relatedperson.body_size(resource.body), 0) AS size
   FROM relatedperson.resource
UNION ALL
 SELECT superseded.pk,
    superseded.version,
    superseded.updated,
    superseded.type,
    superseded.change,
    superseded.id,
    superseded.patient,
    superseded.body,
    COALESCE(relatedperson.body_size(superseded.body), 0) AS size
   FROM relatedperson.superseded;
INSERT INTO fmh.audit VALUES (1841754417445137408, 2, 1, NULL, 'Patient/ann', 'backend', 'backend', 'mother/1');
INSERT INTO fmh.audit VALUES (1841754417530607617, 2, 1, NULL, 'Patient/ann', 'backend', 'backend', 'father/1');
INSERT INTO fmh.audit VALUES (1841754417558328322, 2, 1, NULL, 'Patient/ann', 'backend', 'backend', 'deleted/1');
INSERT INTO fmh.audit VALUES (1841754417579616259, 2, 1, NULL, 'Patient/ann', 'backend', 'backend', 'moved/1');
INSERT INTO fmh.audit VALUES (1841754417645477892, 2, 2, NULL, 'Patient/ann', 'backend', 'backend', 'list/1');
INSERT INTO fmh.audit VALUES (1841754417799340037, 2, 1, NULL, 'Patient/ann', 'backend', 'backend', 'r4/1');
INSERT INTO fmh.audit VALUES (1841754418058309638, 13, 1, NULL, 'Patient/cleo', 'backend', 'backend', 'imported/3');
INSERT INTO fmh.audit VALUES (1841754418969844743, 11, 1, NULL, 'Patient/ann', 'backend', 'backend', 'mother/1 father/1 deleted/1 moved/1 r4/1');
INSERT INTO fmh.audit VALUES (1841754418970213384, 11, 2, NULL, 'Patient/ann', 'backend', 'backend', 'list/1');
INSERT INTO fmh.audit VALUES (1841754419019015177, 6, 1, NULL, 'Patient/ann', 'backend', 'backend', 'mother/1');
INSERT INTO fmh.audit VALUES (1841754419049365514, 3, 1, NULL, 'Patient/ann', 'backend', 'backend', 'mother/2');
INSERT INTO fmh.audit VALUES (1841754419070480395, 5, 1, NULL, 'Patient/ann', 'backend', 'backend', 'deleted/2');
INSERT INTO fmh.audit VALUES (1841754419097142284, 3, 1, NULL, 'Patient/bea', 'backend', 'backend', 'moved/2');
INSERT INTO fmh.audit VALUES (1841754419097348109, 3, 1, NULL, 'Patient/ann', 'backend', 'backend', 'moved/2');
INSERT INTO fmh.audit VALUES (1841754419157982222, 2, 1, NULL, 'Patient/ann', 'backend', 'backend', 'erased/1');
INSERT INTO fmh.audit VALUES (1841754419196038159, 14, 1, NULL, 'Patient/ann', 'backend', 'backend', 'erased');
INSERT INTO fmh.audit VALUES (1841754419277304848, 3, 1, 410, NULL, 'backend', 'backend', 'erased');
INSERT INTO fmh.audit VALUES (1841754419666087953, 1, 1, NULL, 'Patient/bea', 'backend', 'backend', '01a2c437-7c3e-7000-bba6-dbc82312d351/1');
INSERT INTO fmh.audit VALUES (1841754419732685842, 1, 2, NULL, 'Patient/ann', 'backend', 'backend', '01a2c437-7cd9-7000-a8cd-d3512b86088f/1');
INSERT INTO fmh.audit VALUES (1841754419840379923, 8, 2, NULL, 'Patient/ann', 'backend', 'backend', 'list/1 01a2c437-7cd9-7000-a8cd-d3512b86088f/1');
INSERT INTO fmh.audit VALUES (1841754419847249940, 8, 1, NULL, 'Patient/ann', 'backend', 'backend', 'mother/2 father/1');
INSERT INTO fmh.audit VALUES (1841754419907470357, 8, 1, NULL, 'Patient/ann', 'backend', 'backend', 'mother/2');
INSERT INTO fmh.audit VALUES (1841754420041479190, 9, 1, NULL, 'Patient/bea', 'backend', 'backend', '01a2c437-7c3e-7000-bba6-dbc82312d351/1 moved/2');
INSERT INTO fmh.audit VALUES (1841754420041568279, 9, 1, NULL, 'Patient/ann', 'backend', 'backend', 'deleted/2');
INSERT INTO fmh.audit VALUES (1841754420046468120, 9, 2, NULL, 'Patient/ann', 'backend', 'backend', '01a2c437-7cd9-7000-a8cd-d3512b86088f/1 list/1');
INSERT INTO fmh.audit VALUES (1841754420797706265, 3, 1, 410, NULL, 'backend', 'backend', 'erased');
INSERT INTO fmh.audit VALUES (1841754420854146074, 6, 1, NULL, 'Patient/bea', 'backend', 'backend', '01a2c437-7c3e-7000-bba6-dbc82312d351');
INSERT INTO fmh.audit VALUES (1841754420888945691, 6, 2, NULL, 'Patient/ann', 'backend', 'backend', '01a2c437-7cd9-7000-a8cd-d3512b86088f');
INSERT INTO fmh.audit VALUES (1841754420905115676, 6, 1, NULL, 'Patient/ann', 'backend', 'backend', 'mother/2');
INSERT INTO fmh.audit VALUES (1841754420943842333, 9, 1, NULL, 'Patient/ann', 'backend', 'backend', 'mother/2 mother/1');
INSERT INTO fmh.audit VALUES (1841754420963675166, 6, 1, NULL, 'Patient/ann', 'backend', 'backend', 'father/1');
INSERT INTO fmh.audit VALUES (1841754420989398047, 9, 1, NULL, 'Patient/ann', 'backend', 'backend', 'father/1');
INSERT INTO fmh.audit VALUES (1841754421010584608, 6, 1, 410, 'Patient/ann', 'backend', 'backend', 'deleted');
INSERT INTO fmh.audit VALUES (1841754421038457889, 9, 1, NULL, 'Patient/ann', 'backend', 'backend', 'deleted/2 deleted/1');
INSERT INTO fmh.audit VALUES (1841754421058913314, 6, 1, NULL, 'Patient/bea', 'backend', 'backend', 'moved/2');
INSERT INTO fmh.audit VALUES (1841754421087854627, 9, 1, NULL, 'Patient/bea', 'backend', 'backend', 'moved/2');
INSERT INTO fmh.audit VALUES (1841754421087933476, 9, 1, NULL, 'Patient/ann', 'backend', 'backend', 'moved/1');
INSERT INTO fmh.audit VALUES (1841754421105024037, 6, 1, NULL, 'Patient/ann', 'backend', 'backend', 'r4/1');
INSERT INTO fmh.audit VALUES (1841754421128393766, 9, 1, NULL, 'Patient/ann', 'backend', 'backend', 'r4/1');
INSERT INTO fmh.audit VALUES (1841754421143067687, 6, 1, 404, NULL, 'backend', 'backend', 'erased');
INSERT INTO fmh.audit VALUES (1841754421160817704, 9, 1, 404, NULL, 'backend', 'backend', 'erased');
INSERT INTO fmh.audit VALUES (1841754421185844265, 6, 1, NULL, 'Patient/cleo', 'backend', 'backend', 'imported/3');
INSERT INTO fmh.audit VALUES (1841754421214634026, 9, 1, NULL, 'Patient/cleo', 'backend', 'backend', 'imported/3');
INSERT INTO fmh.audit VALUES (1841754421234691115, 6, 1, NULL, 'Patient/ann', 'backend', 'backend', 'r4/1');
INSERT INTO fmh.audit VALUES (1841754421295493164, 6, 1, NULL, 'Patient/ann', 'backend', 'backend', 'mother/2');
INSERT INTO fmh.audit VALUES (1841754421504004141, 11, 1, NULL, 'Patient/ann', 'backend', 'backend', 'mother/2');
INSERT INTO fmh.audit VALUES (1841754421504120878, 11, 2, NULL, 'Patient/ann', 'backend', 'backend', '01a2c437-7cd9-7000-a8cd-d3512b86088f/1');
INSERT INTO fmh.audit VALUES (1841754421549883439, 8, 1, NULL, 'Patient/ann', 'backend', 'backend', 'mother/2 father/1 r4/1');
INSERT INTO fmh.audit VALUES (1841754421553407024, 8, 2, NULL, 'Patient/ann', 'backend', 'backend', 'list/1 01a2c437-7cd9-7000-a8cd-d3512b86088f/1');
INSERT INTO fmh.audit VALUES (1841754421590707249, 8, 1, NULL, 'Patient/ann', 'backend', 'backend', 'mother/2');
INSERT INTO fmh.audit VALUES (1841754421590784050, 8, 1, NULL, 'Patient/bea', 'backend', 'backend', 'moved/2 01a2c437-7c3e-7000-bba6-dbc82312d351/1');
INSERT INTO fmh.audit VALUES (1841754421590796339, 8, 1, NULL, 'Patient/cleo', 'backend', 'backend', 'imported/3');
INSERT INTO fmh.audit VALUES (1841754421744715828, 8, 1, NULL, 'Patient/ann', 'backend', 'backend', 'r4/1');
INSERT INTO fmh.audit VALUES (1841754421748268085, 8, 2, NULL, 'Patient/ann', 'backend', 'backend', 'list/1 01a2c437-7cd9-7000-a8cd-d3512b86088f/1');
INSERT INTO fmh.audit VALUES (1841754421775205430, 8, 1, NULL, 'Patient/bea', 'backend', 'backend', '01a2c437-7c3e-7000-bba6-dbc82312d351/1');
INSERT INTO fmh.audit VALUES (1841754422103487543, 9, 2, NULL, 'Patient/ann', 'backend', 'backend', 'list/1');
INSERT INTO fmh.audit VALUES (1841754422131509304, 9, 1, NULL, 'Patient/bea', 'backend', 'backend', 'moved/2');
INSERT INTO fmh.audit VALUES (1841754422131608633, 9, 1, NULL, 'Patient/ann', 'backend', 'backend', 'deleted/2 mother/2');
INSERT INTO fmh.audit VALUES (1841754422660826170, 6, NULL, 401, NULL, NULL, NULL, NULL);
INSERT INTO fmh.audit VALUES (1841754422833452091, 8, 1, NULL, 'Patient/ann', 'backend', 'backend', 'mother/2');
INSERT INTO fmh.catalog VALUES (true, 3, 2, '{https://clinic.example/family/fhir,https://clinic.example/family/fhir/0.4.0,https://clinic.example/family/fhir/0.5.0,https://clinic.example/family/fhir/dstu1,https://clinic.example/family/fhir/dstu2,https://clinic.example/family/fhir/r4,https://clinic.example/family/fhir/r4b,https://clinic.example/family/fhir/r5,https://clinic.example/family/fhir/stu3}');
INSERT INTO fmh.decision VALUES ('4a6988e2-b16f-4974-b721-bddb51fcc96e', '2026-12-29 23:51:40.444509+00', true);
INSERT INTO fmh.definition VALUES ('StructureDefinition/known', 'StructureDefinition', 1, 1, '2026-12-29 23:51:43.036+00', 'R5', '{"resourceType":"StructureDefinition","id":"known","url":"https://clinic.example/known-relative","name":"Trial","status":"active","kind":"resource","type":"RelatedPerson"}', '\x789c7d50414ec3400cfc8bcf6dd22450c49eb97043502e200e6ee23456379bc8eb145095bfe36d410284387a666ccfcc1184e230494d9bf791c0c183ca54eb2474432d07561e022c801ba3f661784d434f8ae08e70208946df26ae30dc63d4c7b141a58494ab72bd2cca6579bd292b7759b88b2a5b55eb27981730893745a73a4697e7b5b74775466fd88f9ef2d39ba59047e503d9dd807d72b611466f6354d4291a80f5a760cf217dfc4a62086ea38af1e05af49116d090f0014f691cd44348340735a99e73dfa77fd4dc59a653e22dc6ef159cdd9ad9ce5f6583ecf2b663c9ff282bff7da8e1b625a1a0c9bdb5469e7a9bc03d1fcfb5fe58c8b849d296496c7744edfe57f46cde8af9659e3f00ca539d0c');
INSERT INTO fmh.definition VALUES ('SearchParameter/called', 'SearchParameter', 2, 1, '2026-12-29 23:51:43.288+00', 'R5', '{"resourceType":"SearchParameter","id":"called","status":"active","code":"called","type":"string","base":["FamilyMemberHistory","Patient"]}', '\x789c6d8fcb0ac2400c457fa5645d8b1d1f683f40742114d48de2229d061de88b4c2a96eabf9baa0b172ecf7d90dc1e987cddb2a57dd71024b023647b4d91b1242186105caeb2c5a2a05c495584a4871bb17775b519cc58f502bd1c9a1c8506c58ccd7c149b9159eecd2499c5c9741299c5e208cf10bca0b45e4368c5dd48bbb6cee9f7867c5ef1c2aeba2867e8954fb0c2d215dd96ca8c78edbcd4dca99ba238aa04ce21d0bdd139c35f5aff938e2a5d153c826fe58df07c01b2c555d8');
INSERT INTO fmh.departure VALUES (8, 1, 'Patient/ann', 'deleted');
INSERT INTO fmh.departure VALUES (9, 1, 'Patient/ann', 'moved');
INSERT INTO fmh.departure VALUES (11, 1, 'Patient/ann', 'erased');
INSERT INTO fmh.family VALUES ('Patient/cleo', 1);
INSERT INTO fmh.family VALUES ('Patient/bea', 2);
INSERT INTO fmh.family VALUES ('Patient/ann', 12);
INSERT INTO fmh.flyway_schema_history VALUES (0, NULL, '<< Flyway Schema Creation >>', 'SCHEMA', '"fmh"', NULL, 'kindred', '2026-12-29 23:51:33.182961', 0, true);
INSERT INTO fmh.flyway_schema_history VALUES (1, '1', 'bodies', 'SQL', 'db/migration/V1__bodies.sql', 448569352, 'kindred', '2026-12-29 23:51:33.27855', 15, true);
INSERT INTO fmh.flyway_schema_history VALUES (2, '2', 'resources', 'SQL', 'db/migration/V2__resources.sql', -534257337, 'kindred', '2026-12-29 23:51:33.352353', 62, true);
INSERT INTO fmh.flyway_schema_history VALUES (3, '3', 'decisions', 'SQL', 'db/migration/V3__decisions.sql', 105372265, 'kindred', '2026-12-29 23:51:33.445053', 6, true);
INSERT INTO fmh.flyway_schema_history VALUES (4, '4', 'definitions', 'SQL', 'db/migration/V4__definitions.sql', 1412306863, 'kindred', '2026-12-29 23:51:33.466808', 41, true);
INSERT INTO fmh.flyway_schema_history VALUES (5, '5', 'bulk', 'SQL', 'db/migration/V5__bulk.sql', -216758389, 'kindred', '2026-12-29 23:51:33.533386', 53, true);
INSERT INTO fmh.flyway_schema_history VALUES (6, '6', 'sync', 'SQL', 'db/migration/V6__sync.sql', 1059512330, 'kindred', '2026-12-29 23:51:33.620658', 27, true);
INSERT INTO fmh.flyway_schema_history VALUES (7, '7', 'audit', 'SQL', 'db/migration/V7__audit.sql', -365328027, 'kindred', '2026-12-29 23:51:33.66869', 27, true);
INSERT INTO fmh.import_job VALUES ('01a2c437-7613-7000-aec5-1c8bd8636964', '2026-12-29 23:51:38.921425+00', 1, true, '{"id":"01a2c437-7613-7000-aec5-1c8bd8636964","dryRun":false,"stored":1,"unchanged":0,"refused":0,"ended":true}');
INSERT INTO fmh.indexed_parameter VALUES (1, 'called', '1ad0dac78b62299e05672934c1aa7d0b1f91f746036fbb724415d67c1fc03122', 3, 0);
INSERT INTO fmh.kept_reply VALUES ('369f41c8-bc06-ff83-2b9f-5298e6007578', NULL, '2026-12-30 23:51:39.952272+00', 0, NULL, NULL);
INSERT INTO fmh.kept_reply VALUES ('7d8f932a-83a4-6f4e-cfd2-c8a944d0a4fc', '88eb36e8-5c37-315e-8444-bdf8ce24996b', '2026-12-30 23:51:40.446442+00', 0, '\x7b22737461747573223a3230302c227265636f726473223a22312f30316132633433372d376333652d373030302d626261362d646263383233313264333531222c2268656164657273223a7b22436f6e74656e742d54797065223a226170706c69636174696f6e2f6f637465742d73747265616d227d2c226c656e67746873223a5b3736325d7d0a7b2273746f726564223a747275652c226c696e6b73223a7b2275726e3a757569643a62613235633134322d633366352d346434652d393735662d666636666362636631653862223a2246616d696c794d656d626572486973746f72792f30316132633433372d376333652d373030302d626261362d646263383233313264333531227d2c22706c61636573223a5b315d2c226c656e67746873223a5b3630305d7d0a7b227265736f75726365223a7b227265736f7572636554797065223a2246616d696c794d656d626572486973746f7279222c226964223a2230316132633433372d376333652d373030302d626261362d646263383233313264333531222c226d657461223a7b2276657273696f6e4964223a2231222c226c61737455706461746564223a22323032362d31322d32395432333a35313a34302e3435345a227d2c22737461747573223a22636f6d706c65746564222c2270617469656e74223a7b227265666572656e6365223a2250617469656e742f626561227d2c2272656c6174696f6e73686970223a7b22636f64696e67223a5b7b2273797374656d223a22687474703a2f2f7465726d696e6f6c6f67792e686c372e6f72672f436f646553797374656d2f76332d526f6c65436f6465222c22636f6465223a224d5448227d5d7d7d2c2266756c6c55726c223a2268747470733a2f2f636c696e69632e6578616d706c652f66616d696c792f666869722f46616d696c794d656d626572486973746f72792f30316132633433372d376333652d373030302d626261362d646263383233313264333531222c22726573706f6e7365223a7b22737461747573223a223230312043726561746564222c226c6f636174696f6e223a2246616d696c794d656d626572486973746f72792f30316132633433372d376333652d373030302d626261362d6462633832333132643335312f5f686973746f72792f31222c2265746167223a22572f5c22315c22222c226c6173744d6f646966696564223a22323032362d31322d32395432333a35313a34305a227d7d', '{1/01a2c437-7c3e-7000-bba6-dbc82312d351}');
INSERT INTO fmh.kept_reply VALUES ('e07a3894-ce95-24ba-dafe-25f0c3c02cc7', '0bc79655-2720-ac80-dbe4-f7f09e67293c', '2026-12-30 23:51:40.51344+00', 0, '\x7b22737461747573223a3230312c227265636f726473223a22322f30316132633433372d376364392d373030302d613863642d643335313262383630383866222c2268656164657273223a7b2245546167223a22572f5c22315c22222c224c6173742d4d6f646966696564223a225475652c2032392044656320323032362032333a35313a343020474d54222c224c6f636174696f6e223a2268747470733a2f2f636c696e69632e6578616d706c652f66616d696c792f666869722f4c6973742f30316132633433372d376364392d373030302d613863642d6433353132623836303838662f5f686973746f72792f31222c22436f6e74656e742d4c6f636174696f6e223a2268747470733a2f2f636c696e69632e6578616d706c652f66616d696c792f666869722f4c6973742f30316132633433372d376364392d373030302d613863642d6433353132623836303838662f5f686973746f72792f31227d2c226c656e67746873223a5b3231305d7d0a7b227265736f7572636554797065223a224c697374222c226964223a2230316132633433372d376364392d373030302d613863642d643335313262383630383866222c226d657461223a7b2276657273696f6e4964223a2231222c226c61737455706461746564223a22323032362d31322d32395432333a35313a34302e3531395a227d2c22737461747573223a2263757272656e74222c226d6f6465223a22736e617073686f74222c227375626a656374223a5b7b227265666572656e6365223a2250617469656e742f616e6e227d5d7d', '{2/01a2c437-7cd9-7000-a8cd-d3512b86088f}');
INSERT INTO fmh.origin VALUES ('2026-12-29 23:51:33.554895+00');
INSERT INTO fmh.reindex VALUES (1, 3, 3, 10, 10, 7, '{}');
INSERT INTO fmh.resource OVERRIDING SYSTEM VALUE VALUES (2, 1, '2026-12-29 23:51:38.369+00', 2, 1, 1, 2, 'father', 'Patient/ann', '\x0000de7b0e0f616e6e03107b0711465448040c2275726e3a6578616d706c653a780276616c7565446563696d616c223a312e35307d5d7d', '{-4991216187160418521,-4786000765193159636}', '{"degree": [{"h": 1, "l": 1}], "status": [{"c": "completed", "s": " d"}], "patient": [{"r": "ann", "y": "Patient"}], "relationship": [{"c": "FTH", "s": " a"}]}', NULL);
INSERT INTO fmh.resource OVERRIDING SYSTEM VALUE VALUES (5, 1, '2026-12-29 23:51:38.481+00', 5, 1, 2, 2, 'list', 'Patient/ann', '\x00004e7b016a016b016d616e6e227d5d7d', '{818153264082685049,-3239315746895760478,4808562652496613168}', '{"status": [{"c": "current", "s": " elist-status"}], "patient": [{"r": "ann", "y": "Patient"}], "subject": [{"r": "ann", "y": "Patient"}]}', NULL);
INSERT INTO fmh.resource OVERRIDING SYSTEM VALUE VALUES (6, 1, '2026-12-29 23:51:38.631+00', 6, 1, 1, 2, 'r4', 'Patient/ann', '\x0000d37b0e0f616e6e03107b07114d47524d544804015001510a53637265656e696e67227d7d5d7d', '{-4991216187160418521,274181986618391651}', '{"degree": [{"h": 2, "l": 2}], "status": [{"c": "completed", "s": " d"}], "patient": [{"r": "ann", "y": "Patient"}], "relationship": [{"c": "MGRMTH", "s": " a"}]}', NULL);
INSERT INTO fmh.resource OVERRIDING SYSTEM VALUE VALUES (7, 3, '2020-01-03 00:00:00.123456+00', 1, 1, 1, 3, 'imported', 'Patient/cleo', '\x0000a57b0e0f636c656f03107b07114d5448227d5d7d7d', '{-4991216187160418521,1988126658305824677}', '{"degree": [{"h": 1, "l": 1}], "status": [{"c": "completed", "s": " d"}], "patient": [{"r": "cleo", "y": "Patient"}], "relationship": [{"c": "MTH", "s": " a"}]}', '2026-12-29 23:51:38.873369+00');
INSERT INTO fmh.resource OVERRIDING SYSTEM VALUE VALUES (3, 2, '2026-12-29 23:51:39.872+00', 8, 2147483647, 1, 5, 'deleted', 'Patient/ann', NULL, NULL, NULL, NULL);
INSERT INTO fmh.resource OVERRIDING SYSTEM VALUE VALUES (4, 2, '2026-12-29 23:51:39.898+00', 1, 1, 1, 3, 'moved', 'Patient/bea', '\x0000a47b0e0f62656103107b07114d5448227d5d7d7d', '{-4991216187160418521,1988126658305824677}', '{"degree": [{"h": 1, "l": 1}], "status": [{"c": "completed", "s": " d"}], "patient": [{"r": "bea", "y": "Patient"}], "relationship": [{"c": "MTH", "s": " a"}]}', NULL);
INSERT INTO fmh.resource OVERRIDING SYSTEM VALUE VALUES (9, 1, '2026-12-29 23:51:40.454+00', 2, 1, 1, 1, '01a2c437-7c3e-7000-bba6-dbc82312d351', 'Patient/bea', '\x0000a47b0e0f62656103107b07114d5448227d5d7d7d', '{-4991216187160418521,1988126658305824677}', '{"degree": [{"h": 1, "l": 1}], "status": [{"c": "completed", "s": " d"}], "patient": [{"r": "bea", "y": "Patient"}], "relationship": [{"c": "MTH", "s": " a"}]}', NULL);
INSERT INTO fmh.resource OVERRIDING SYSTEM VALUE VALUES (10, 1, '2026-12-29 23:51:40.519+00', 12, 1, 2, 1, '01a2c437-7cd9-7000-a8cd-d3512b86088f', 'Patient/ann', '\x00004e7b016a016b016d616e6e227d5d7d', '{818153264082685049,-3239315746895760478,4808562652496613168}', '{"status": [{"c": "current", "s": " elist-status"}], "patient": [{"r": "ann", "y": "Patient"}], "subject": [{"r": "ann", "y": "Patient"}]}', NULL);
INSERT INTO fmh.resource OVERRIDING SYSTEM VALUE VALUES (1, 2, '2026-12-29 23:51:39.85+00', 7, 3, 1, 3, 'mother', 'Patient/ann', '\x0001057b0e0f616e6e03107b07114d5448041a225a6fc3ab0264617465223a22323032342d30322d30365432303a30303a30302d30383a303002636f6e646974696f6e223a5b7b0b0a4272656173742063616e636572227d7d5d7d', '{-4991216187160418521,-4252150134289425298,1988126658305824677,5016729712912408746,-7507605095667781953}', '{"code": [{"t": "breast cancer"}], "date": [{"h": 1707278401000000, "l": 1707278400000000}], "called": [{"f": "zoe", "x": "Zoë"}], "degree": [{"h": 1, "l": 1}], "status": [{"c": "completed", "s": " d"}], "patient": [{"r": "ann", "y": "Patient"}], "relationship": [{"c": "MTH", "s": " a"}]}', NULL);
INSERT INTO fmh.superseded VALUES (1, 1, '2026-12-29 23:51:38.283+00', 1, 2, 'mother', 'Patient/ann', '\x0000d57b0e0f616e6e03107b07114d5448041a225a6fc3ab0264617465223a22323032342d30322d30365432303a30303a30302d30383a3030227d');
INSERT INTO fmh.superseded VALUES (3, 1, '2026-12-29 23:51:38.396+00', 1, 2, 'deleted', 'Patient/ann', '\x0000a47b0e0f616e6e03107b071142524f227d5d7d7d');
INSERT INTO fmh.superseded VALUES (4, 1, '2026-12-29 23:51:38.417+00', 1, 2, 'moved', 'Patient/ann', '\x0000a47b0e0f616e6e03107b0711534953227d5d7d7d');
INSERT INTO fmh.sync_mark VALUES (6, 8484404150469050368, 'Patient/ann');
INSERT INTO fmh.sync_mark VALUES (12, 7074194530140841984, 'Patient/ann');
INSERT INTO relatedperson.audit VALUES (1841754416994594816, 2, 4, NULL, 'Patient/ann', 'backend', 'backend', 'ann/1');
INSERT INTO relatedperson.audit VALUES (1841754417614727169, 2, 3, NULL, 'Patient/ann', 'backend', 'backend', 'guardian/1');
INSERT INTO relatedperson.audit VALUES (1841754417828384770, 2, 4, NULL, 'Patient/bea', 'backend', 'backend', 'bea/1');
INSERT INTO relatedperson.audit VALUES (1841754417854238723, 2, 3, NULL, 'Patient/bea', 'backend', 'backend', 'beas-mother/1');
INSERT INTO relatedperson.audit VALUES (1841754417915951108, 3, 4, NULL, 'Patient/ann', 'user-ann', 'backend', 'ann/2');
INSERT INTO relatedperson.audit VALUES (1841754418912859141, 11, 3, NULL, 'Patient/ann', 'backend', 'backend', 'guardian/1');
INSERT INTO relatedperson.audit VALUES (1841754418913054726, 11, 4, NULL, 'Patient/ann', 'backend', 'backend', 'ann/2');
INSERT INTO relatedperson.audit VALUES (1841754419624330247, 1, 3, NULL, 'Patient/ann', 'backend', 'backend', '01a2c437-7c2f-7000-baf0-8e18207df02a/1');
INSERT INTO relatedperson.audit VALUES (1841754419862747144, 8, 3, NULL, 'Patient/ann', 'backend', 'backend', 'guardian/1 01a2c437-7c2f-7000-baf0-8e18207df02a/1');
INSERT INTO relatedperson.audit VALUES (1841754420708663305, 9, 3, NULL, 'Patient/ann', 'backend', 'backend', '01a2c437-7c2f-7000-baf0-8e18207df02a/1 guardian/1');
INSERT INTO relatedperson.audit VALUES (1841754420708773898, 9, 3, NULL, 'Patient/bea', 'backend', 'backend', 'beas-mother/1');
INSERT INTO relatedperson.audit VALUES (1841754420762769419, 9, 4, NULL, 'Patient/ann', 'backend', 'backend', 'ann/2 ann/1');
INSERT INTO relatedperson.audit VALUES (1841754420762854412, 9, 4, NULL, 'Patient/bea', 'backend', 'backend', 'bea/1');
INSERT INTO relatedperson.audit VALUES (1841754420838382605, 6, 3, NULL, 'Patient/ann', 'backend', 'backend', '01a2c437-7c2f-7000-baf0-8e18207df02a');
INSERT INTO relatedperson.audit VALUES (1841754421332473870, 7, 4, NULL, 'Patient/ann', 'backend', 'backend', 'ann/1');
INSERT INTO relatedperson.audit VALUES (1841754421415598095, 18, 4, NULL, 'Patient/ann', 'backend', 'backend', 'ann/2');
INSERT INTO relatedperson.audit VALUES (1841754421415683088, 18, 3, NULL, 'Patient/ann', 'backend', 'backend', 'guardian/1 01a2c437-7c2f-7000-baf0-8e18207df02a/1');
INSERT INTO relatedperson.audit VALUES (1841754421415702545, 18, 4, NULL, NULL, 'backend', 'backend', NULL);
INSERT INTO relatedperson.audit VALUES (1841754421415712786, 18, 4, NULL, 'Patient/bea', 'backend', 'backend', 'bea/1');
INSERT INTO relatedperson.audit VALUES (1841754421415725075, 18, 3, NULL, 'Patient/bea', 'backend', 'backend', 'beas-mother/1');
INSERT INTO relatedperson.audit VALUES (1841754421415734292, 18, 3, NULL, 'RelatedPerson/guardian', 'backend', 'backend', NULL);
INSERT INTO relatedperson.audit VALUES (1841754421415744533, 18, 3, NULL, 'RelatedPerson/01a2c437-7c2f-7000-baf0-8e18207df02a', 'backend', 'backend', NULL);
INSERT INTO relatedperson.audit VALUES (1841754421415754774, 18, 3, NULL, 'RelatedPerson/beas-mother', 'backend', 'backend', NULL);
INSERT INTO relatedperson.audit VALUES (1841754421486902295, 11, 3, NULL, 'Patient/ann', 'backend', 'backend', '01a2c437-7c2f-7000-baf0-8e18207df02a/1');
INSERT INTO relatedperson.audit VALUES (1841754421562764312, 8, 3, NULL, 'Patient/ann', 'backend', 'backend', 'guardian/1 01a2c437-7c2f-7000-baf0-8e18207df02a/1');
INSERT INTO relatedperson.audit VALUES (1841754421748741145, 8, 3, NULL, 'Patient/ann', 'backend', 'backend', 'guardian/1 01a2c437-7c2f-7000-baf0-8e18207df02a/1');
INSERT INTO relatedperson.audit VALUES (1841754422032309274, 9, 4, NULL, 'Patient/ann', 'backend', 'backend', 'ann/2 ann/1');
INSERT INTO relatedperson.audit VALUES (1841754422032920603, 9, 4, NULL, 'Patient/bea', 'backend', 'backend', 'bea/1');
INSERT INTO relatedperson.audit VALUES (1841754422039779356, 9, 3, NULL, 'Patient/bea', 'backend', 'backend', 'beas-mother/1');
INSERT INTO relatedperson.audit VALUES (1841754422039865373, 9, 3, NULL, 'Patient/ann', 'backend', 'backend', 'guardian/1');
INSERT INTO relatedperson.audit VALUES (1841754422469863454, 10, NULL, 401, NULL, NULL, NULL, NULL);
INSERT INTO relatedperson.catalog VALUES (true, 1, 0, '{https://clinic.example/family/fhir,https://clinic.example/family/fhir/0.4.0,https://clinic.example/family/fhir/0.5.0,https://clinic.example/family/fhir/dstu1,https://clinic.example/family/fhir/dstu2,https://clinic.example/family/fhir/r4,https://clinic.example/family/fhir/r4b,https://clinic.example/family/fhir/r5,https://clinic.example/family/fhir/stu3}');
INSERT INTO relatedperson.family VALUES ('Patient/bea', 2);
INSERT INTO relatedperson.family VALUES ('Patient/ann', 4);
INSERT INTO relatedperson.flyway_schema_history VALUES (0, NULL, '<< Flyway Schema Creation >>', 'SCHEMA', '"relatedperson"', NULL, 'kindred', '2026-12-29 23:51:33.142191', 0, true);
INSERT INTO relatedperson.flyway_schema_history VALUES (1, '1', 'bodies', 'SQL', 'db/migration/V1__bodies.sql', 448569352, 'kindred', '2026-12-29 23:51:33.222356', 18, true);
INSERT INTO relatedperson.flyway_schema_history VALUES (2, '2', 'resources', 'SQL', 'db/migration/V2__resources.sql', -534257337, 'kindred', '2026-12-29 23:51:33.296389', 53, true);
INSERT INTO relatedperson.flyway_schema_history VALUES (3, '3', 'decisions', 'SQL', 'db/migration/V3__decisions.sql', 105372265, 'kindred', '2026-12-29 23:51:33.395492', 10, true);
INSERT INTO relatedperson.flyway_schema_history VALUES (4, '4', 'definitions', 'SQL', 'db/migration/V4__definitions.sql', 1412306863, 'kindred', '2026-12-29 23:51:33.422374', 41, true);
INSERT INTO relatedperson.flyway_schema_history VALUES (5, '5', 'bulk', 'SQL', 'db/migration/V5__bulk.sql', -216758389, 'kindred', '2026-12-29 23:51:33.492627', 51, true);
INSERT INTO relatedperson.flyway_schema_history VALUES (6, '6', 'sync', 'SQL', 'db/migration/V6__sync.sql', 1059512330, 'kindred', '2026-12-29 23:51:33.575087', 24, true);
INSERT INTO relatedperson.flyway_schema_history VALUES (7, '7', 'audit', 'SQL', 'db/migration/V7__audit.sql', -365328027, 'kindred', '2026-12-29 23:51:33.615718', 24, true);
INSERT INTO relatedperson.kept_reply VALUES ('7d8f932a-83a4-6f4e-cfd2-c8a944d0a4fc', '88eb36e8-5c37-315e-8444-bdf8ce24996b', '2026-12-30 23:51:40.401254+00', 0, '\x7b22737461747573223a3230302c227265636f726473223a22332f30316132633433372d376332662d373030302d626166302d386531383230376466303261222c2268656164657273223a7b22436f6e74656e742d54797065223a226170706c69636174696f6e2f6f637465742d73747265616d227d2c226c656e67746873223a5b3731395d7d0a7b2273746f726564223a747275652c226c696e6b73223a7b2275726e3a757569643a32303535333935642d353438372d343164362d626362662d386338333462363239363837223a2252656c61746564506572736f6e2f30316132633433372d376332662d373030302d626166302d386531383230376466303261227d2c22706c61636573223a5b305d2c226c656e67746873223a5b3536335d7d0a7b227265736f75726365223a7b227265736f7572636554797065223a2252656c61746564506572736f6e222c226964223a2230316132633433372d376332662d373030302d626166302d386531383230376466303261222c226d657461223a7b2276657273696f6e4964223a2231222c226c61737455706461746564223a22323032362d31322d32395432333a35313a34302e3431335a227d2c2270617469656e74223a7b227265666572656e6365223a2250617469656e742f616e6e227d2c2272656c6174696f6e73686970223a5b7b22636f64696e67223a5b7b2273797374656d223a22687474703a2f2f7465726d696e6f6c6f67792e686c372e6f72672f436f646553797374656d2f76332d526f6c65436f6465222c22636f6465223a224d5448227d5d7d5d7d2c2266756c6c55726c223a2268747470733a2f2f636c696e69632e6578616d706c652f66616d696c792f666869722f52656c61746564506572736f6e2f30316132633433372d376332662d373030302d626166302d386531383230376466303261222c22726573706f6e7365223a7b22737461747573223a223230312043726561746564222c226c6f636174696f6e223a2252656c61746564506572736f6e2f30316132633433372d376332662d373030302d626166302d3865313832303764663032612f5f686973746f72792f31222c2265746167223a22572f5c22315c22222c226c6173744d6f646966696564223a22323032362d31322d32395432333a35313a34305a227d7d', '{3/01a2c437-7c2f-7000-baf0-8e18207df02a}');
INSERT INTO relatedperson.origin VALUES ('2026-12-29 23:51:33.515941+00');
INSERT INTO relatedperson.resource OVERRIDING SYSTEM VALUE VALUES (2, 1, '2026-12-29 23:51:38.451+00', 2, 1, 3, 2, 'guardian', 'Patient/ann', '\x0000917b0f616e6e03105b7b07114d5448227d5d7d5d7d', '{7557703130380308331}', '{"degree": [{"h": 1, "l": 1}], "patient": [{"r": "ann", "y": "Patient"}], "relationship": [{"c": "MTH", "s": " a"}]}', NULL);
INSERT INTO relatedperson.resource OVERRIDING SYSTEM VALUE VALUES (3, 1, '2026-12-29 23:51:38.66+00', 1, 1, 4, 2, 'bea', 'Patient/bea', '\x7b2267656e646572223a2266656d616c65227d', '{5218558447950037890,3884739283643411582}', '{"gender": [{"c": "female", "s": " c"}], "deceased": [{"c": "false"}]}', NULL);
INSERT INTO relatedperson.resource OVERRIDING SYSTEM VALUE VALUES (4, 1, '2026-12-29 23:51:38.685+00', 2, 1, 3, 2, 'beas-mother', 'Patient/bea', '\x0000917b0f62656103105b7b07114d5448227d5d7d5d7d', '{7557703130380308331}', '{"degree": [{"h": 1, "l": 1}], "patient": [{"r": "bea", "y": "Patient"}], "relationship": [{"c": "MTH", "s": " a"}]}', NULL);
INSERT INTO relatedperson.resource OVERRIDING SYSTEM VALUE VALUES (1, 2, '2026-12-29 23:51:38.743+00', 3, 1, 4, 3, 'ann', 'Patient/ann', '\x0000767b2267656e646572223a22756e6b6e6f776e026e616d65223a5b7b0a416e6e2046696374696f6e616c05016950617469656e742f62656103012e22736565616c736f227d5d7d', '{3144239420330388776,-5091865068805187232,-683684229726148987,7615829538330056796,-5192476818174874126,6991562696807058228,3762824761400155411,-3870330974953914348,-9021285898165100958,3884739283643411582}', '{"link": [{"r": "bea", "y": "Patient"}], "name": [{"f": "ann fictional", "x": "Ann Fictional"}], "gender": [{"c": "unknown", "s": " c"}], "deceased": [{"c": "false"}], "phonetic": [{"p": ["AN", "FKXN"]}]}', NULL);
INSERT INTO relatedperson.resource OVERRIDING SYSTEM VALUE VALUES (5, 1, '2026-12-29 23:51:40.413+00', 4, 1, 3, 1, '01a2c437-7c2f-7000-baf0-8e18207df02a', 'Patient/ann', '\x0000917b0f616e6e03105b7b07114d5448227d5d7d5d7d', '{7557703130380308331}', '{"degree": [{"h": 1, "l": 1}], "patient": [{"r": "ann", "y": "Patient"}], "relationship": [{"c": "MTH", "s": " a"}]}', NULL);
INSERT INTO relatedperson.superseded VALUES (1, 1, '2026-12-29 23:51:37.843+00', 4, 2, 'ann', 'Patient/ann', '\x0000367b2267656e646572223a22756e6b6e6f776e026e616d65223a5b7b0a416e6e2046696374696f6e616c227d5d7d');
INSERT INTO relatedperson.sync_mark VALUES (3, 7162835522695441408, 'Patient/ann');
INSERT INTO relatedperson.sync_mark VALUES (4, 2098007911208571648, 'Patient/ann');
SELECT pg_catalog.setval('fmh.audit_turn', 59, true);
SELECT pg_catalog.setval('fmh.resource_pk_seq', 10, true);
SELECT pg_catalog.setval('relatedperson.audit_turn', 30, true);
SELECT pg_catalog.setval('relatedperson.resource_pk_seq', 5, true);
ALTER TABLE ONLY fmh.audit
    ADD CONSTRAINT audit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY fmh.catalog
    ADD CONSTRAINT catalog_pkey PRIMARY KEY (single);
ALTER TABLE ONLY fmh.decision
    ADD CONSTRAINT decision_pkey PRIMARY KEY (id);
ALTER TABLE ONLY fmh.definition
    ADD CONSTRAINT definition_pkey PRIMARY KEY (reference);
ALTER TABLE ONLY fmh.definition
    ADD CONSTRAINT definition_revision_key UNIQUE (revision);
ALTER TABLE ONLY fmh.departure
    ADD CONSTRAINT departure_pkey PRIMARY KEY (patient, seq);
ALTER TABLE ONLY fmh.export_job
    ADD CONSTRAINT export_job_pkey PRIMARY KEY (id);
ALTER TABLE ONLY fmh.export_listing
    ADD CONSTRAINT export_listing_pkey PRIMARY KEY (job);
ALTER TABLE ONLY fmh.export_page
    ADD CONSTRAINT export_page_pkey PRIMARY KEY (job, type, deletions, first_pk);
ALTER TABLE ONLY fmh.family
    ADD CONSTRAINT family_pkey PRIMARY KEY (patient);
ALTER TABLE ONLY fmh.flyway_schema_history
    ADD CONSTRAINT flyway_schema_history_pk PRIMARY KEY (installed_rank);
ALTER TABLE ONLY fmh.import_job
    ADD CONSTRAINT import_job_pkey PRIMARY KEY (id);
ALTER TABLE ONLY fmh.import_refusals
    ADD CONSTRAINT import_refusals_pkey PRIMARY KEY (job, first_line);
ALTER TABLE ONLY fmh.indexed_parameter
    ADD CONSTRAINT indexed_parameter_pkey PRIMARY KEY (type, code);
ALTER TABLE ONLY fmh.kept_reply
    ADD CONSTRAINT kept_reply_pkey PRIMARY KEY (key, slot);
ALTER TABLE ONLY fmh.rehearsed
    ADD CONSTRAINT rehearsed_pkey PRIMARY KEY (job, type, id, version);
ALTER TABLE ONLY fmh.reindex
    ADD CONSTRAINT reindex_pkey PRIMARY KEY (type);
ALTER TABLE ONLY fmh.resource
    ADD CONSTRAINT resource_pkey PRIMARY KEY (pk);
ALTER TABLE ONLY fmh.resource
    ADD CONSTRAINT resource_type_id_key UNIQUE (type, id);
ALTER TABLE ONLY fmh.superseded
    ADD CONSTRAINT superseded_pkey PRIMARY KEY (pk, version);
ALTER TABLE ONLY fmh.sync_mark
    ADD CONSTRAINT sync_mark_pkey PRIMARY KEY (patient, seq);
ALTER TABLE ONLY relatedperson.audit
    ADD CONSTRAINT audit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY relatedperson.catalog
    ADD CONSTRAINT catalog_pkey PRIMARY KEY (single);
ALTER TABLE ONLY relatedperson.decision
    ADD CONSTRAINT decision_pkey PRIMARY KEY (id);
ALTER TABLE ONLY relatedperson.definition
    ADD CONSTRAINT definition_pkey PRIMARY KEY (reference);
ALTER TABLE ONLY relatedperson.definition
    ADD CONSTRAINT definition_revision_key UNIQUE (revision);
ALTER TABLE ONLY relatedperson.departure
    ADD CONSTRAINT departure_pkey PRIMARY KEY (patient, seq);
ALTER TABLE ONLY relatedperson.export_job
    ADD CONSTRAINT export_job_pkey PRIMARY KEY (id);
ALTER TABLE ONLY relatedperson.export_listing
    ADD CONSTRAINT export_listing_pkey PRIMARY KEY (job);
ALTER TABLE ONLY relatedperson.export_page
    ADD CONSTRAINT export_page_pkey PRIMARY KEY (job, type, deletions, first_pk);
ALTER TABLE ONLY relatedperson.family
    ADD CONSTRAINT family_pkey PRIMARY KEY (patient);
ALTER TABLE ONLY relatedperson.flyway_schema_history
    ADD CONSTRAINT flyway_schema_history_pk PRIMARY KEY (installed_rank);
ALTER TABLE ONLY relatedperson.import_job
    ADD CONSTRAINT import_job_pkey PRIMARY KEY (id);
ALTER TABLE ONLY relatedperson.import_refusals
    ADD CONSTRAINT import_refusals_pkey PRIMARY KEY (job, first_line);
ALTER TABLE ONLY relatedperson.indexed_parameter
    ADD CONSTRAINT indexed_parameter_pkey PRIMARY KEY (type, code);
ALTER TABLE ONLY relatedperson.kept_reply
    ADD CONSTRAINT kept_reply_pkey PRIMARY KEY (key, slot);
ALTER TABLE ONLY relatedperson.rehearsed
    ADD CONSTRAINT rehearsed_pkey PRIMARY KEY (job, type, id, version);
ALTER TABLE ONLY relatedperson.reindex
    ADD CONSTRAINT reindex_pkey PRIMARY KEY (type);
ALTER TABLE ONLY relatedperson.resource
    ADD CONSTRAINT resource_pkey PRIMARY KEY (pk);
ALTER TABLE ONLY relatedperson.resource
    ADD CONSTRAINT resource_type_id_key UNIQUE (type, id);
ALTER TABLE ONLY relatedperson.superseded
    ADD CONSTRAINT superseded_pkey PRIMARY KEY (pk, version);
ALTER TABLE ONLY relatedperson.sync_mark
    ADD CONSTRAINT sync_mark_pkey PRIMARY KEY (patient, seq);
CREATE INDEX audit_by_client ON fmh.audit USING btree (client) WHERE (client IS NOT NULL);
CREATE INDEX audit_by_patient ON fmh.audit USING btree (patient) WHERE (patient IS NOT NULL);
CREATE INDEX audit_by_subject ON fmh.audit USING btree (subject) WHERE (subject IS NOT NULL);
CREATE INDEX decision_by_time ON fmh.decision USING btree (decided);
CREATE INDEX flyway_schema_history_s_idx ON fmh.flyway_schema_history USING btree (success);
CREATE INDEX import_job_by_time ON fmh.import_job USING btree (touched);
CREATE INDEX kept_reply_by_expiry ON fmh.kept_reply USING btree (expires);
CREATE INDEX kept_reply_by_record ON fmh.kept_reply USING gin (records) WITH (fastupdate=off);
CREATE INDEX rehearsed_by_time ON fmh.rehearsed USING btree (noted);
CREATE INDEX resource_by_key ON fmh.resource USING gin (keys) WITH (fastupdate=off);
CREATE INDEX resource_by_patient ON fmh.resource USING btree (patient, type, pk);
CREATE INDEX resource_by_update ON fmh.resource USING btree (type, updated, pk);
CREATE INDEX superseded_by_patient ON fmh.superseded USING btree (patient);
CREATE INDEX superseded_by_update ON fmh.superseded USING btree (type, updated, pk);
CREATE INDEX audit_by_client ON relatedperson.audit USING btree (client) WHERE (client IS NOT NULL);
CREATE INDEX audit_by_patient ON relatedperson.audit USING btree (patient) WHERE (patient IS NOT NULL);
CREATE INDEX audit_by_subject ON relatedperson.audit USING btree (subject) WHERE (subject IS NOT NULL);
CREATE INDEX decision_by_time ON relatedperson.decision USING btree (decided);
CREATE INDEX flyway_schema_history_s_idx ON relatedperson.flyway_schema_history USING btree (success);
CREATE INDEX import_job_by_time ON relatedperson.import_job USING btree (touched);
CREATE INDEX kept_reply_by_expiry ON relatedperson.kept_reply USING btree (expires);
CREATE INDEX kept_reply_by_record ON relatedperson.kept_reply USING gin (records) WITH (fastupdate=off);
CREATE INDEX rehearsed_by_time ON relatedperson.rehearsed USING btree (noted);
CREATE INDEX resource_by_key ON relatedperson.resource USING gin (keys) WITH (fastupdate=off);
CREATE INDEX resource_by_patient ON relatedperson.resource USING btree (patient, type, pk);
CREATE INDEX resource_by_update ON relatedperson.resource USING btree (type, updated, pk);
CREATE INDEX superseded_by_patient ON relatedperson.superseded USING btree (patient);
CREATE INDEX superseded_by_update ON relatedperson.superseded USING btree (type, updated, pk);
-- As if it were the same database still, and its kept replies had not expired.
update fmh.sync_mark set token = token # 29147795571025 # ((select oid from pg_database where datname = current_database())::bigint << 31 | 'fmh.sync_mark'::regclass::oid::bigint);
update fmh.kept_reply set expires = now() + '1 day';
update relatedperson.sync_mark set token = token # 29147795570977 # ((select oid from pg_database where datname = current_database())::bigint << 31 | 'relatedperson.sync_mark'::regclass::oid::bigint);
update relatedperson.kept_reply set expires = now() + '1 day';
