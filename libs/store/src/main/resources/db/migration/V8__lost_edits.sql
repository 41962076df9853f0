-- Which import wrote the current version: its source's URI, or else the word "import", a space and its id.
alter table resource add column import_source text collate "C";

create function is_named(import_source text) returns boolean language sql immutable
  return import_source not like 'import %';

-- An erased record, as the deletion that an export lists for it.
create table erasure (
  pk      bigint primary key, -- the record's, which is never given out again
  version bigint not null,
  updated timestamptz not null,
  type    smallint not null,
  id      text collate "C" not null,
  patient text collate "C"
);
create index erasure_by_record on erasure (type, id);

-- The number and time of each version whose content is gone: an erased one, or a definition's earlier one.
create table past_stamp (
  reference text collate "C" not null, -- a record's type code and id, such as 4/p1, or a definition's reference
  version   bigint not null,
  written   tstzrange not null
);
create index past_stamp_by_version on past_stamp (reference, version);

create function keep_definition_stamp() returns trigger language plpgsql as $$
begin
  insert into past_stamp values (old.reference, old.version, tstzrange(old.updated, old.updated, '[]'));
  return null;
end $$;
create trigger keep_stamp after update of version on definition
  for each row when (old.version <> new.version) execute function keep_definition_stamp();

create function is_past_stamp(of_reference text, read_version bigint, read_time tstzrange) returns boolean
language sql stable
  return exists (select from past_stamp where reference = of_reference and version = read_version and written && read_time);

-- Only the audit trail knows of the erasures so far. A write's entry follows its stamp within moments.
create function audit_time(id bigint) returns timestamptz language sql stable
  return 'epoch'::timestamptz + (id >> 10) * interval '1 microsecond';

with erased as (
  select type, record, patient, max(id) as entry
  from audit, string_to_table(records, ' ') record where activity = 14 and status is null group by 1, 2, 3
), stamps as (
  insert into past_stamp
    select a.type || '/' || split_part(a.records, '/', 1), split_part(a.records, '/', 2)::bigint,
           tstzrange(audit_time(a.id) - interval '1 second', audit_time(a.id) + interval '1 second')
    from audit a
    where exists (select from erased) and a.activity between 1 and 4 and a.status is null
      and exists (select from erased e where e.type = a.type and e.record = split_part(a.records, '/', 1) and e.entry > a.id)
    returning reference, version
)
insert into erasure
  select nextval(pg_get_serial_sequence('resource', 'pk')), coalesce(s.version, 1) + 1,
         date_trunc('milliseconds', audit_time(e.entry)), e.type, e.record, e.patient
  from erased e
    left join (select reference, max(version) as version from stamps group by 1) s on s.reference = e.type || '/' || e.record
  where not exists (select from resource r where r.type = e.type and r.id = e.record)
  order by e.entry;

drop function audit_time;

-- What became of the version that a body was read from. Null if it is current, or was never here.
create function staleness(of_type smallint, of_id text, read_version bigint, read_time tstzrange) returns text
language sql stable
  return (
    select case
      when r.body is not null and r.version = read_version and read_time @> r.updated then null
      when exists (select from resource_version v where v.pk = r.pk and v.version = read_version and read_time @> v.updated)
        then case when r.body is null then 'DELETED' else 'SUPERSEDED' end
      when is_past_stamp(of_type || '/' || of_id, read_version, read_time) then 'ERASED' end
    from (select) one left join resource r on r.type = of_type and r.id = of_id);

-- As before, and a put from a stale copy is refused unless it demands the current version.
drop function write_resources;
create function write_resources(
  confined_to text, indexed_under int,
  actions text[],      -- create (under a new id), put, patch or delete
  types smallint[], ids text[],
  demands text[],      -- NONE, VERSION, PRESENT or ABSENT
  expected bigint[], patients text[], bodies bytea[], key_lists text[], value_lists text[],
  by_subject text, by_client text,
  in_company boolean,  -- whether other requests' writes share the transaction: see SharedCommits
  read_versions bigint[] default null, read_times text[] default null -- see ReadStamp
) returns table (write int, refusal text, made smallint, new_version bigint, new_updated timestamptz)
language plpgsql as $$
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
    elsif read_versions[i] is not null and demands[i] <> 'VERSION' then
      refusal := staleness(types[i], ids[i], read_versions[i], read_times[i]::tstzrange);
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
            imported = null, import_source = null,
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

drop function store_versions;
create function store_versions(indexed_under int, fresh imported_version[], by_source text) returns void
language plpgsql set plan_cache_mode = force_custom_plan as $$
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
      set version = s.version, updated = s.updated, imported = now(), import_source = by_source,
          seq = s.seq, generation = indexed_under,
          change = s.change, patient = s.patient, body = s.body, keys = s.keys::bigint[], vals = s.vals::jsonb
      from step s where s.arrives and s.pk is not null and r.pk = s.pk
  )
  insert into resource (version, updated, imported, import_source, seq, generation, type, change, id, patient, body, keys, vals)
    select s.version, s.updated, now(), by_source, s.seq, indexed_under, s.type, s.change, s.id, s.patient, s.body,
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

-- As before, with two more verdicts on a new line: 3 if it would replace a current version that its
-- source did not write, and 4 if it would join the history of a record from another named source.
drop function import_resources;
create function import_resources(
  dry_run uuid, indexed_under int,
  types smallint[], ids text[], versions bigint[], times timestamptz[],
  patients text[], bodies bytea[], key_lists text[], value_lists text[],
  by_subject text, by_client text, by_source text default null
) returns int[] language plpgsql set plan_cache_mode = force_custom_plan as $$
declare
  arrived constant timestamptz := date_trunc('milliseconds', clock_timestamp());
  pks bigint[];
  verdicts int[];
  claimed bigint[];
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

  -- A source that holds the very version which an import stored before sources were kept is its source.
  claimed := array(
    select r.pk from unnest(verdicts, pks, versions) l (verdict, pk, version) join resource r using (pk, version)
    where l.verdict = 0 and is_named(by_source) and r.imported is not null and r.import_source is null);
  if dry_run is null then
    update resource set import_source = by_source where pk = any (claimed);
  else
    insert into rehearsed (job, type, id, version, updated, digest)
      select dry_run, type, id, version, updated, content_digest(body) from resource where pk = any (claimed)
      on conflict do nothing;
  end if;

  verdicts := array(
    select coalesce(l.verdict, (
      select case
        when r.import_source = by_source or exists (
          select from rehearsed v where (v.job, v.type, v.id, v.version) = (dry_run, r.type, r.id, r.version)) then null
        when l.version > r.version then 3
        when is_named(r.import_source) then 4 end
      from resource r where r.pk = l.pk))
    from unnest(verdicts, pks, versions) l (verdict, pk, version));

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
    perform store_versions(indexed_under, fresh, by_source);
    insert into audit (activity, type, patient, subject, client, records)
      select 13, v.type, side.key, by_subject, by_client, string_agg(v.id || '/' || v.version, ' ')
      from unnest(fresh) v,
           lateral (select v.patient union select v.departs_from where v.is_current and v.departs_from is not null) side (key)
      group by v.type, side.key;
  end if;
  return verdicts;
end $$;

-- As before, and it notes the erasures and their stamps.
create or replace function erase_resources(
  by_subject text, by_client text, of_type smallint, of_id text, of_patient text,
  out erased_records int, out erased_versions int
) language plpgsql set plan_cache_mode = force_custom_plan as $$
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

  insert into past_stamp
    select type || '/' || id, version, tstzrange(updated, updated, '[]')
    from resource_version where pk = any (touched) and (pk = any (doomed) or patient = of_patient);
  insert into erasure
    select pk, version + 1, date_trunc('milliseconds', clock_timestamp()), type, id, patient
    from resource where pk = any (doomed);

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
