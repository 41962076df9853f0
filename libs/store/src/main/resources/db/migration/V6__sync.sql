-- A place in a family's order that a cursor was given for. A mark is made after the writes up to its
-- place, so a copy of the database that lacks one of them lacks the mark too, whatever is written later.
create table sync_mark (
  seq     bigint not null,
  token   bigint not null default (random() * 9e18)::bigint,
  patient text collate "C" not null,
  primary key (patient, seq)
);

-- What a cursor must show for a place; null if none was given for it. A restored dump has other oids.
create function mark_at(family_key text, place bigint) returns bigint language sql stable
  return case when place = 0 then 0 else (select token from sync_mark where patient = family_key and seq = place) end
    # ((select oid from pg_database where datname = current_database())::bigint << 31 | 'sync_mark'::regclass::oid::bigint);

create function make_mark(family_key text, place bigint) returns bigint language plpgsql as $$
begin
  if place > 0 then
    insert into sync_mark (patient, seq) values (family_key, place) on conflict do nothing;
  end if;
  return mark_at(family_key, place);
end $$;

-- The first reply to each write with an Idempotency-Key.
create table kept_reply (
  key         uuid not null,     -- a hash of the caller and their key
  fingerprint uuid,              -- a hash of the request; null once a record in the reply is erased
  expires     timestamptz not null,
  slot        int not null,      -- an entry's number in a batch, or 0
  reply       bytea,
  records     text[],            -- those that the request wrote or read, as type code/id
  primary key (key, slot)
);
create index kept_reply_by_expiry on kept_reply (expires);
create index kept_reply_by_record on kept_reply using gin (records) with (fastupdate = off);

create function key_is_taken(given text, request text) returns boolean language sql stable
  return exists (select from kept_reply where key = given::uuid and fingerprint <> request::uuid and expires > now());

-- Takes a key for this transaction, after waiting for any other that holds it. Returns null if the
-- write is to be done, the byte 0 if the key is another request's, 1 if its reply is erased, or the reply.
create function claim_key(given text, place int, request text, keep_millis bigint) returns bytea language plpgsql as $$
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

create function keep_reply(given text, place int, result bytea, touched text) returns boolean language sql as $$
  update kept_reply set reply = result, records = string_to_array(touched, ' ')
    where key = given::uuid and slot = place returning true
$$;
