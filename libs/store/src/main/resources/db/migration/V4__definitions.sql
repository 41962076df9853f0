-- The state of all that decides how a record is indexed. It has one row.
create table catalog (
  single     boolean primary key default true check (single),
  generation int not null,    -- rises with each change to the definitions or the bases
  revision   bigint not null, -- of the latest definition held here
  bases      text[]           -- see LocalBases; null before the first start
);
insert into catalog (generation, revision) values (1, 0);

-- Users' definitions. fmh-service numbers the changes, and the other service holds a copy.
create table definition (
  reference text collate "C" primary key, -- such as SearchParameter/eye-colour
  type      text collate "C" not null,
  revision  bigint not null unique,
  version   bigint not null,
  updated   timestamptz not null,
  release   text not null,                -- that it is written for, such as R4
  heading   text,                         -- the elements by which it is found; null when deleted
  resource  bytea                         -- its JSON, deflated (zlib); null when deleted
);

-- The custom parameters in force. One can be searched once its type's reindex is complete up to since.
create table indexed_parameter (
  type        smallint not null,
  code        text collate "C" not null,
  fingerprint text not null,             -- of what decides its index values
  since       int not null,              -- the generation that gave it this fingerprint
  failed      bigint not null default 0, -- older records on which its expression failed
  primary key (type, code)
);

-- The job that brings a type's rows up to a generation. It is under way while complete < wanted.
create table reindex (
  type     smallint primary key,
  wanted   int not null,
  complete int not null,
  done_pk  bigint not null, -- every row up to this one is done
  last_pk  bigint not null, -- later rows were written under the wanted generation
  examined bigint not null,
  bases    text[] not null  -- added or removed since the last complete run
);

-- Holds the catalog still until the transaction ends, and refuses work done under another generation.
create function require_generation(indexed_under int) returns void language plpgsql as $$
begin
  perform pg_advisory_xact_lock_shared('catalog'::regclass::oid::bigint);
  -- A statement of its own, since a statement's snapshot is older than the locks it takes.
  if indexed_under <> (select generation from catalog) then
    raise exception 'the catalog has changed' using errcode = 'KD001';
  end if;
end $$;

-- Waits for the writes under way, and starts a generation. Null if they take too long: new writes
-- queue behind this one.
create function next_generation() returns int language plpgsql set lock_timeout = '2s' as $$
declare
  raised int;
begin
  perform pg_advisory_xact_lock('catalog'::regclass::oid::bigint);
  update catalog set generation = generation + 1 returning generation into raised;
  return raised;
exception when lock_not_available then
  return null;
end $$;

-- Starts a type's job, or starts it over.
create function start_reindex(of_type smallint, generation int, changed_bases text[]) returns void
language plpgsql as $$
begin
  insert into reindex
    values (of_type, generation, 0, 0, coalesce((select max(pk) from resource), 0), 0, changed_bases)
    on conflict (type) do update
      set wanted = excluded.wanted, done_pk = 0, last_pk = excluded.last_pk, examined = 0,
          bases = array(select distinct unnest(reindex.bases || excluded.bases));
  update indexed_parameter p set failed = 0
    from reindex r where r.type = of_type and p.type = of_type and p.since > r.complete;
end $$;

-- Puts the stored definitions in force. The parameters are a JSON array of type, code and
-- fingerprint. The caller has locked the catalog's row. False if writes kept it waiting.
create function activate(new_revision bigint, parameters text) returns boolean language plpgsql as $$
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

-- Puts a starting replica's bases in force. False if writes kept it waiting.
create function adopt_bases(new_bases text[], types smallint[]) returns boolean language plpgsql as $$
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

-- Whether a body may have a reference under one of the bases. A host's case does not matter.
create function mentions(body bytea, bases text[]) returns boolean language sql strict as $$
  select exists (
    select from unnest(bases) base
    where strpos(lower(body_text(body) collate "C"), lower(base collate "C")) > 0)
$$;

-- Stores new index values for rows that the caller has locked, and makes no new version. A row
-- whose patient key changes leaves one family and joins another, as by a write.
--
-- The earlier versions of the rekeyed rows have new keys, which the deletions among them follow.
create function reindex_resources(
  indexed_under int, pks bigint[], patients text[], key_lists text[], value_lists text[], rekeyed bigint[]
) returns void language plpgsql as $$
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
