-- The current version of each record. Fixed-width columns come first, which saves padding.
create table resource (
  pk         bigint generated always as identity primary key, -- the default order of a search
  version    bigint not null,
  updated    timestamptz not null,
  seq        bigint,                -- the family's counter at this version; null without a patient
  generation int not null,          -- of the definitions it was indexed under
  type       smallint not null,
  change     smallint not null,     -- what made this version: see Change
  id         text collate "C" not null,
  patient    text collate "C",      -- see PatientKey; a deleted record keeps its last one
  body       bytea,                 -- see StoredBody and body_text; null when deleted
  keys       bigint[],              -- hashes that narrow a search across patients
  vals       jsonb,                 -- the index values, which decide a match
  unique (type, id)
);
create index resource_by_patient on resource (patient, type, pk);
create index resource_by_update on resource (type, updated, pk);
-- With a pending list, reads would scan it and some unlucky write would stall to flush it.
create index resource_by_key on resource using gin (keys) with (fastupdate = off);

-- Every earlier version.
create table superseded (
  pk      bigint not null,
  version bigint not null,
  updated timestamptz not null,
  type    smallint not null,
  change  smallint not null,
  id      text collate "C" not null,
  patient text collate "C",
  body    bytea,
  primary key (pk, version)
);
create index superseded_by_update on superseded (type, updated, pk);

create view resource_version as
  select pk, version, updated, type, change, id, patient, body, coalesce(body_size(body), 0) as size from resource
  union all
  select pk, version, updated, type, change, id, patient, body, coalesce(body_size(body), 0) from superseded;

-- Each write raises its family's counter. The row lock makes that order the commit order.
create table family (
  patient text collate "C" primary key,
  seq     bigint not null
) with (fillfactor = 80);

-- A record that left a family, by deletion or by a move to another patient.
create table departure (
  seq     bigint not null,
  type    smallint not null,
  patient text collate "C" not null,
  id      text collate "C" not null,
  primary key (patient, seq)
);

create function next_seq(family_key text) returns bigint language plpgsql strict as $$
declare
  raised bigint;
begin
  insert into family values (family_key, 1)
    on conflict (patient) do update set seq = family.seq + 1
    returning seq into raised;
  return raised;
end $$;

-- Applies writes to distinct records, all or none. The arrays hold one element for each write,
-- sorted by type and id: records are locked in that order and then families in theirs, so two
-- calls cannot deadlock.
--
-- Returns a row for each write, or only one, for the first write that is refused.
create function write_resources(
  confined_to text, indexed_under int,
  actions text[],      -- create (under a new id), put, patch or delete
  types smallint[], ids text[],
  demands text[],      -- NONE, VERSION, PRESENT or ABSENT
  expected bigint[], patients text[], bodies bytea[], key_lists text[], value_lists text[],
  by_subject text, by_client text,
  in_company boolean   -- whether other requests' writes share the transaction: see SharedCommits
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
