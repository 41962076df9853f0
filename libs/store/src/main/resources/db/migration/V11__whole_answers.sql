-- A query calls the require_ functions here as conditions. They are stable, so they run once, before
-- any row is read, and see the query's own snapshot. They refuse an answer that might be short.

-- Rows whose index values lack the mark of today's format: see IndexValues. During an upgrade the
-- earlier release goes on writing such rows, so a job with a last row would not do.
-- No other index has this expression, so no cached plan can prefer another.
create index resource_outdated on resource ((type + 0)) where not vals ? '_2';

create function has_outdated(of_type smallint) returns boolean language plpgsql stable as $$
begin
  return exists (select from resource where type + 0 = of_type and not vals ? '_2');
end $$;

-- Refuses while a row of these patients, or of anyone if null, is outdated.
create function require_format(of_type smallint, patients text[]) returns boolean language plpgsql stable as $$
begin
  if not has_outdated(of_type) then
    return true;
  end if;
  if patients is null or exists (
      select from (select type, vals from resource where patient = any (patients) offset 0) family
      where type = of_type and not vals ? '_2') then
    raise exception 'records are being reindexed after an upgrade' using errcode = 'KD003';
  end if;
  return true;
end $$;

-- The generation that put the bases in force.
alter table catalog add column bases_since int not null default 0;

create or replace function adopt_bases(new_bases text[], types smallint[]) returns boolean language plpgsql as $$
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
    update catalog set bases_since = raised;
  end if;
  update catalog set bases = new_bases where bases is distinct from new_bases;
  return true;
end $$;

-- A key that is a URL keeps the case of its host, which a base ignores.
create index resource_by_url on resource (lower(patient)) where patient ilike 'http%';
create index superseded_by_url on superseded (lower(patient)) where patient ilike 'http%';

-- Whether the job has yet to reach a version that may join or leave one of these families, or whose
-- references it may change. Such a version mentions a changed base, and is filed under the patient's
-- key, the bare id, or the id under a changed base.
create function awaits_move(job reindex, patients text[]) returns boolean language plpgsql stable as $$
declare
  bare constant text[] := array(select substring(key from 'Patient/[^/]+$') from unnest(patients) key);
  urls constant text[] := array(select lower((base || '/' || key) collate "C") from unnest(job.bases) base, unnest(bare) key);
begin
  -- A key of over 512 characters is stored as a digest, which hides its base and id.
  if exists (select from unnest(job.bases) base where length(base) > 400) then
    return true;
  end if;
  return exists (
    select from (
      select pk, type, body from resource_version where patient = any (patients || bare)
      union all
      select pk, type, body from resource_version where patient ilike 'http%' and lower(patient) = any (urls)
      offset 0) family
    where type = job.type and pk > job.done_pk and pk <= job.last_pk and mentions(body, job.bases));
end $$;

-- Refuses unless the caller read its references by the bases in force, and the records of this type
-- and these patients are filed by them. A null stands for every type, or every patient.
create function require_moved(known_generation int, of_type smallint, patients text[]) returns boolean
language plpgsql stable as $$
declare
  since int;
  moving boolean;
begin
  select bases_since, exists (select from reindex where bases <> '{}') into since, moving from catalog;
  if moving then
    moving := exists (
      select from reindex job
      where case when job.bases = '{}' or job.type <> of_type then false
                 when patients is null or cardinality(patients) > 100 then true
                 else awaits_move(job, patients) end);
  end if;
  if moving or known_generation < since then
    raise exception 'records are moving to other patients' using errcode = 'KD002';
  end if;
  return true;
end $$;
