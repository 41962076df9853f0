create sequence audit_turn minvalue 0 maxvalue 1023 cycle;

-- Who read or changed which records of one type and one patient, or was refused.
create table audit (
  -- Microseconds since 1970, then ten bits that keep entries apart: one index serves id, date and order.
  id       bigint primary key
           default (extract(epoch from clock_timestamp()) * 1000000)::bigint << 10 | nextval('audit_turn'),
  activity smallint not null,  -- see Activity
  type     smallint,
  status   smallint,           -- of a refusal
  patient  text collate "C",
  subject  text collate "C",   -- see Agent
  client   text collate "C",
  records  text collate "C"    -- each as id or id/version, with spaces between
);
-- Without the id in them, PostgreSQL keeps each value once and a few bytes for each entry.
create index audit_by_patient on audit (patient) where patient is not null;
create index audit_by_subject on audit (subject) where subject is not null;
create index audit_by_client on audit (client) where client is not null;

-- A record that moved away leaves its earlier versions to its earlier patient.
create index superseded_by_patient on superseded (patient);
alter table import_refusals add column blanked boolean not null default false;

-- Erases one record, or else all that is one patient's. It locks in the order of write_resources.
create function erase_resources(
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
