-- An imported version keeps its own time, so an export of changes needs the time of its arrival.
alter table resource add column imported timestamptz;
create table origin as select now() as created;

create table export_job (
  id          uuid primary key,
  started     timestamptz not null default date_trunc('milliseconds', clock_timestamp()),
  scanned     bigint not null,
  attempts    int not null,
  finished    boolean not null,
  failed      boolean not null,
  confined_to text,
  owner       text not null,         -- see Agent
  request     text not null          -- see ExportRequest
);

-- The next two are written in the export's snapshot, while its job's row changes outside it. So
-- they have no foreign key, and are swept once the job is gone.
create table export_listing (job uuid primary key);

-- The versions that make up about a mebibyte of a file.
create table export_page (
  job       uuid not null,
  first_pk  bigint not null,
  bytes     bigint not null,
  records   int not null,
  type      smallint not null,
  deletions boolean not null,
  pks       bigint[] not null,
  versions  bigint[] not null,
  primary key (job, type, deletions, first_pk)
);

create table import_job (
  id      uuid primary key,
  touched timestamptz not null,
  lines   bigint not null,
  ended   boolean not null,
  state   text not null              -- see ImportState
);
create index import_job_by_time on import_job (touched);

-- The refused lines of one batch, as a part of the import's report.
create table import_refusals (
  job        uuid not null,
  first_line bigint not null,
  issues     bytea not null,
  primary key (job, first_line)
);

-- The versions that a dry run would have stored so far, which its later lines may clash with.
create table rehearsed (
  job     uuid not null,
  version bigint not null,
  updated timestamptz not null,
  noted   timestamptz not null default now(),
  type    smallint not null,
  id      text collate "C" not null,
  digest  bytea,
  primary key (job, type, id, version)
);
create index rehearsed_by_time on rehearsed (noted);

-- The same for bodies that differ only in the order of their properties, or in a kept original.
create function content_digest(body bytea) returns bytea language sql stable strict
  return sha256(convert_to((body_text(body)::jsonb - '@original' - '@kept')::text, 'UTF8'));

create function patient_before(record_pk bigint, deletion bigint) returns text language sql stable
  return (select patient from superseded where pk = record_pk and version < deletion and body is not null
          order by version desc limit 1);

create type imported_version as (
  place bigint, pk bigint, type smallint, id text collate "C", version bigint, updated timestamptz, change smallint,
  patient text collate "C", body bytea, keys text, vals text,
  is_current boolean,
  departs_from text collate "C"
);

-- Stores versions that are not there yet. Records that exist are already locked; families are
-- locked here, in sorted order, as in write_resources.
create function store_versions(indexed_under int, fresh imported_version[]) returns void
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

-- Imports versions, or only notes them for the dry run that is named. The arrays hold one element
-- for each line, sorted by type and id. No two lines are the same version, and a line without a
-- version is its record's only one. A line without a body is a deletion.
--
-- Returns for each line how it compares with what is there: null if it is new, 0 if it is the
-- same, 1 if only its time differs, 2 if its content does.
create function import_resources(
  dry_run uuid, indexed_under int,
  types smallint[], ids text[], versions bigint[], times timestamptz[],
  patients text[], bodies bytea[], key_lists text[], value_lists text[],
  by_subject text, by_client text
) returns int[] language plpgsql set plan_cache_mode = force_custom_plan as $$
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
