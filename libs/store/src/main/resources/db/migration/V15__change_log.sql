-- A record as it was before it departed. As one column, this keeps the header of a row in the log at its shortest.
create type departed as (labels smallint, patient text collate "C", id text collate "C");

-- A write only adds a row here, and takes no lock for it. Once it has committed, order_changes moves the row to change_log.
create table change_inbox (
  turn     bigint generated always as identity primary key,
  pk       bigint not null,
  happened timestamptz not null default clock_timestamp(),
  version  bigint not null,
  replaced bigint,
  family   int,
  type     smallint not null,
  departed departed
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 10000, vacuum_truncate = false);

-- Every change, without gaps, in an order that no later commit alters. A row is the arrival of a version, or the
-- departure of a record from some callers' sight: by deletion, erasure, a move to another patient or a new label.
create table change_log (
  seq      bigint primary key,
  pk       bigint not null,
  happened timestamptz not null,
  family   int,      -- hashtext of the patient's key; it only narrows a scan
  type     smallint not null,
  version  bigint,   -- that the change made; null for 1, which saves a tenth of the room
  replaced bigint,   -- the version that was current before; null for the one just below
  departed departed  -- null for an arrival
);
create index change_log_by_family on change_log (family);

create view logged_change as
  select seq, pk, happened, family, type, coalesce(version, 1) as version, coalesce(replaced, version - 1) as replaced, (departed).*
  from change_log;

-- How far order_changes has come. Without "settled", each call would wade through the rows that it has deleted.
create table change_order (
  head      bigint not null, -- the last seq
  settled   bigint not null, -- no turn up to this is in the inbox, or will ever be
  last_turn bigint not null, -- the last that was moved. All writes of earlier turns have older transactions than
  moved_by  xid8 not null
);

create function log_arrival() returns trigger language plpgsql as $$
begin
  insert into ${flyway:defaultSchema}.change_inbox (pk, version, replaced, family, type) values (new.pk, new.version, old.version, hashtext(new.patient), new.type);
  return null;
end $$;

create function log_departure() returns trigger language plpgsql as $$
begin
  insert into ${flyway:defaultSchema}.change_inbox (pk, version, replaced, family, type, departed)
    values (old.pk, coalesce(new.version, old.version + 1), old.version, hashtext(old.patient), old.type, (old.labels, old.patient, old.id));
  return null;
end $$;

-- Triggers, so that no way to write can leave the log out, whatever its search_path. They fire in the order of their names.
create trigger log_1_erased after delete on resource for each row execute function log_departure();
create trigger log_1_left after update of version, patient on resource for each row
  when (old.body is not null
        and (new.body is null or new.patient is distinct from old.patient or new.labels & ~old.labels & 7 <> 0))
  execute function log_departure();
create trigger log_2_created after insert on resource for each row when (new.body is not null) execute function log_arrival();
create trigger log_2_updated after update of version, patient on resource for each row
  when (new.body is not null) execute function log_arrival();

insert into change_log (seq, pk, happened, family, type, version)
  select row_number() over (order by pk), pk, updated, hashtext(patient), type, nullif(version, 1) from resource where body is not null;
insert into change_order select coalesce(max(seq), 0), 0, 0, pg_current_xact_id() from change_log;
analyze change_log;

-- Gives committed changes their places. It must be a transaction of its own. Only its callers wait for each other,
-- and only when there is work. A record's changes keep their order, as each drew its turn under the record's lock.
create function order_changes(out reached bigint, out more boolean) language plpgsql set enable_bitmapscan = off as $$
declare
  batch constant int := 5000;
  state change_order;
  closed bigint;
  moved int;
  latest bigint;
begin
  select o.head, (select turn from change_inbox where turn > o.settled order by turn limit 1) is not null
    into reached, more from change_order o;
  if not more then
    return;
  end if;
  perform pg_advisory_xact_lock('change_order'::regclass::oid::int, 0);
  select * into state from change_order;
  select case when state.moved_by <= pg_snapshot_xmin(pg_current_snapshot()) then state.last_turn else state.settled end into closed;

  with taken as (
    delete from change_inbox
    where turn = any (array(select turn from change_inbox where turn > state.settled order by turn limit batch))
    returning *
  ), placed as (
    insert into change_log
      select state.head + row_number() over (order by turn), pk, happened, family, type, nullif(version, 1), nullif(replaced, version - 1), departed
      from taken
  )
  select count(*), max(turn) into moved, latest from taken;

  reached := state.head + moved;
  more := moved = batch;
  if moved > 0 then
    update change_order
      set head = reached, settled = greatest(settled, least(closed, latest)), last_turn = latest, moved_by = pg_current_xact_id();
  end if;
end $$;

create function families_of(patients text[]) returns int[] language sql immutable strict
  return array(select hashtext(key) from unnest(patients) key);

-- Only fmh-service has rows in the next three.
create table subscription (
  pk        bigint generated always as identity primary key,
  version   bigint not null default 1,
  revision  bigint not null default 1, -- rises with its owner's changes alone
  updated   timestamptz not null default now(),
  counted   bigint not null default 0, -- the number of its last event
  delivered bigint not null default 0,
  ends      timestamptz,
  holder    uuid,                      -- the gateway that delivers for it
  id        text collate "C" not null unique,
  owner     text collate "C" not null, -- see Grant.caller
  status    text not null,
  error     text,
  greeted   text,                      -- the timeline of its last handshake
  marks     bigint[],                  -- how far it has read each service's log; null after a restore
  terms     text not null,             -- see SubscriptionTerms, with its secrets
  claims    text                       -- those of its owner's token; null without tokens
);
create index subscription_by_owner on subscription (owner);

create table subscription_event (
  subscription bigint not null references subscription on delete cascade,
  number       bigint not null,
  seq          bigint not null, -- in the log of the service that has the type
  happened     timestamptz not null,
  type         smallint not null,
  primary key (subscription, number)
);

create table subscription_holder (id uuid primary key, expires timestamptz not null);

-- It changes with a failover, and with a recovery to a point in time.
create function timeline() returns text language sql
  return left(pg_walfile_name(pg_current_wal_lsn()), 8);

-- Renews a gateway's lease, ends what has expired, and gives the gateway what nobody holds.
create function hold_subscriptions(gateway uuid, lease interval) returns setof subscription language sql as $$
  insert into subscription_holder values (gateway, now() + lease) on conflict (id) do update set expires = excluded.expires;
  delete from subscription_holder where id in (select id from subscription_holder where expires < now() for update skip locked);
  update subscription set status = 'off', error = null, holder = null, version = version + 1, updated = now()
    where pk in (select pk from subscription where status <> 'off' and ends < now() for no key update skip locked);
  update subscription set holder = gateway
    where pk in (select pk from subscription s
                 where status <> 'off' and not exists (select from subscription_holder h where h.id = s.holder)
                 for no key update skip locked);
  select * from subscription where holder = gateway and status <> 'off';
$$;
