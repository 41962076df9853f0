-- A family whose patient was merged into another. Its row lock orders a merge among the family's writes.
alter table family
  add column merged_into text collate "C",
  add column merged_with text collate "C",            -- the source of that merge, which may have had further keys
  add column merged_seq bigint,                       -- the survivor's counter just after it
  add column unmerged boolean not null default false, -- then no ingest matches it again
  add column erased boolean not null default false;
create index family_by_survivor on family (merged_into) where merged_into is not null;

-- The version that a merge gave a record. An unmerge adds version 1 of those that were ingested since.
create table merged_record (
  pk      bigint not null references resource on delete cascade,
  version bigint not null,
  retired text collate "C" not null,
  added   text, -- what a surviving Patient gained: see PatientAdditions
  primary key (pk, retired)
);
create index merged_record_by_patient on merged_record (retired);

-- The version that $ingest last wrote, and the time that its source gave that.
create table ingested (
  pk      bigint primary key,
  version bigint not null,
  updated timestamptz,
  named   text collate "C" -- the retired patient whom the source named, for an unmerge
);
create index ingested_by_retired on ingested (named) where named is not null;

-- A foreign key would cost each ingested record a row lock.
create function forget_ingested() returns trigger language plpgsql as $$
begin
  delete from ingested where pk = new.pk;
  return null;
end $$;
create trigger forget_ingested after insert on erasure for each row execute function forget_ingested();

-- What became of a source's Condition. A row outlasts it, so that no older copy brings it back.
create table ingested_condition (
  updated timestamptz,
  labels  smallint not null,        -- the bits of those that it has had
  id      text collate "C" primary key,
  record  text collate "C"          -- the id of the ONESELF record that has it, if any
);

-- Null unless the patient is retired.
create function survivor_of(family_key text) returns text language plpgsql stable strict as $$
declare
  survivor text;
  following text;
begin
  loop
    select merged_into into following from family where patient = coalesce(survivor, family_key);
    exit when following is null;
    survivor := following;
  end loop;
  return survivor;
end $$;

-- Every write raises its family's counter, so none gets past this, and no other family's pays for it.
create function refuse_retired() returns trigger language plpgsql as $$
begin
  if current_setting('kindred.past_merges', true) = 'on' then
    return new;
  end if;
  raise exception 'the patient was merged'
    using errcode = 'KD004', detail = json_build_array(old.patient, survivor_of(old.patient));
end $$;
create trigger refuse_retired before update of seq on family for each row
  when (old.merged_into is not null and new.seq <> old.seq) execute function refuse_retired();

-- For the rest of the transaction.
create function write_past_merges() returns text language sql
  return set_config('kindred.past_merges', 'on', true);

-- Erases a patient, and all who were merged into them.
create function erase_patient(by_subject text, by_client text, of_patient text, out records int, out versions int)
language plpgsql as $$
declare
  keys text[];
begin
  -- In the order of write_resources. This waits for a merge, and refuses a retired patient.
  perform from resource where patient = of_patient order by type, id for update;
  insert into family values (of_patient, 0) on conflict (patient) do update set seq = family.seq + 1;
  keys := array(
    with recursive joined (key) as (
      select of_patient collate "C" union all select patient from family, joined where merged_into = key)
    select key from joined);
  update family set merged_into = null, merged_with = null, merged_seq = null, erased = true where patient = any (keys);
  -- Under these an unmerge filed the versions of another Patient that have this one's identifiers.
  keys := keys || array(select 'unmerged ' || key from unnest(keys) key
                        where exists (select from superseded where patient = 'unmerged ' || key));
  select sum(erased_records), sum(erased_versions) into records, versions
    from unnest(keys) key, erase_resources(by_subject, by_client, null, null, key);
  delete from merged_record where retired = any (keys);
end $$;

-- Until something is stored for them anew.
create function is_erased(family_key text) returns boolean language sql stable
  return exists (select from family where patient = family_key and erased)
    and not exists (select from resource where patient = family_key and body is not null);

-- Whether a version says what $ingest last wrote.
create function is_as_ingested(record_pk bigint, number bigint) returns boolean language plpgsql stable as $$
declare
  last constant bigint := (select version from ingested where pk = record_pk);
begin
  if last is null or last = number then
    return last is not null;
  end if;
  return (select content_digest(body) from resource_version where pk = record_pk and version = last)
    is not distinct from (select content_digest(body) from resource_version where pk = record_pk and version = number);
end $$;

-- The Patients that have each of some identifiers: see IdentifierProbe. A young table's statistics
-- would have it read whole for each.
create function patients_with(hashes bigint[], probes text[], own_ids text[])
returns table (place int, patient text, survivor text, born text, replaced_by text)
language sql stable set enable_seqscan = off set jit = off as $$
  select wanted.place, r.patient, survivor_of(r.patient), body_text(r.body)::json ->> 'birthDate',
         case when r.vals ? 'link' then
           jsonb_path_query_first(body_text(r.body)::jsonb, '$.link[*] ? (@.type == "replaced-by").other.reference') #>> '{}' end
  from unnest(hashes, probes, own_ids) with ordinality wanted (hash, probe, own_id, place),
       lateral (select * from (select id, patient, body, vals from resource where keys && array[wanted.hash] offset 0) keyed
                where id <> wanted.own_id and patient = 'Patient/' || id and vals @> wanted.probe::jsonb limit 20) r
$$;

-- Stores what a source now says of its records, or only notes it for the dry run that is named. The
-- arrays hold one element for each record, sorted by type and id. One without a body is a deletion.
--
-- Returns for each the name of a Verdict, or null if it is stored.
create function ingest_resources(
  dry_run uuid, indexed_under int,
  types smallint[], ids text[], times timestamptz[],
  patients text[], retired text[], bodies bytea[], key_lists text[], value_lists text[],
  by_subject text, by_client text, by_source text
) returns text[] language plpgsql set plan_cache_mode = force_custom_plan set jit = off as $$
declare
  pks bigint[];
  verdicts text[];
  fresh imported_version[];
begin
  perform require_generation(indexed_under);
  -- A record that appears after this makes the insert fail, and the caller tries again.
  pks := array(select (select r.pk from resource r where r.type = l.type and r.id = l.id for update)
               from unnest(types, ids) l (type, id));

  verdicts := array(
    select case
      when l.pk is not null then (
        select case
          when r.body is not distinct from l.body or content_digest(r.body) = content_digest(l.body) then 'SAME'
          when not is_as_ingested(r.pk, r.version) then 'EDITED'
          when exists (select from ingested i where i.pk = r.pk
                       and (l.updated < i.updated or (l.updated = i.updated and r.body is null))) then 'OLDER'
          when is_erased(l.patient) then 'ERASED' end
        from resource r where r.pk = l.pk)
      when l.body is not null then case when was_erased(l.type, l.id) or is_erased(l.patient) then 'ERASED' end
      -- A deletion with a time is kept, in case an older copy of its record comes after it.
      when l.updated is null or was_erased(l.type, l.id) then 'SAME' end
    from unnest(pks, types, ids, times, patients, bodies) l (pk, type, id, updated, patient, body));

  if dry_run is not null then
    verdicts := array(
      select case
        when v.job is null then l.verdict
        when v.digest is not distinct from content_digest(l.body) then 'SAME'
        when l.updated < v.updated then 'OLDER' end
      from unnest(verdicts, types, ids, times, bodies) with ordinality l (verdict, type, id, updated, body, place)
        left join lateral (select * from rehearsed where (job, type, id) = (dry_run, l.type, l.id) limit 1) v on true
      order by l.place);
    insert into rehearsed (job, type, id, version, updated, digest)
      select dry_run, l.type, l.id, 0, coalesce(l.updated, '-infinity'), content_digest(l.body)
      from unnest(verdicts, types, ids, times, bodies) l (verdict, type, id, updated, body) where l.verdict is null
      on conflict (job, type, id, version) do update set updated = excluded.updated, digest = excluded.digest;
    return verdicts;
  end if;

  fresh := array(
    select row(
      l.place, l.pk, l.type, l.id, coalesce(old.version, 0) + 1,
      greatest(date_trunc('milliseconds', clock_timestamp()), old.updated + interval '1 millisecond'),
      case when l.body is null then 5 when old.live then 3 else 2 end,
      case when l.body is null then old.patient else l.patient end, l.body, l.keys, l.vals, true,
      case when old.live and old.patient is distinct from l.patient then old.patient end)::imported_version
    from unnest(verdicts, pks, types, ids, patients, bodies, key_lists, value_lists)
           with ordinality l (verdict, pk, type, id, patient, body, keys, vals, place)
      left join lateral (
        select r.version, r.updated, r.patient, r.body is not null as live from resource r where r.pk = l.pk limit 1) old on true
    where l.verdict is null);
  if cardinality(fresh) > 0 then
    -- Under a name that no import has, so that none replaces them.
    perform store_versions(indexed_under, fresh, 'ingest ' || by_source);
    insert into audit (activity, type, patient, subject, client, records)
      select 19, v.type, side.key, by_subject, by_client, string_agg(v.id || '/' || v.version, ' ')
      from unnest(fresh) v,
           lateral (select v.patient union select v.departs_from where v.departs_from is not null) side (key)
      group by v.type, side.key;
  end if;

  -- A record that was edited to say what its source says is the source's again.
  insert into ingested
    select r.pk, r.version, l.updated, l.named
    from unnest(verdicts, types, ids, times, retired) l (verdict, type, id, updated, named),
         lateral (select pk, version from resource where type = l.type and id = l.id limit 1) r
    where l.verdict is null or (l.verdict = 'SAME' and not exists (
      select from ingested i where i.pk = r.pk and i.version = r.version and (l.updated is null or l.updated <= i.updated)))
    on conflict (pk) do update
      set version = excluded.version, updated = greatest(ingested.updated, excluded.updated), named = excluded.named;
  return verdicts;
end $$;
