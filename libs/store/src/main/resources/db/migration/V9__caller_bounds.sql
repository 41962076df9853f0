-- Requests without a valid token share one entry for each hour and activity, which counts them.
alter table audit add column attempts bigint;
create unique index audit_tally on audit (((id >> 10) / 3600000000), activity) where attempts is not null;

-- An entry's activity, negative if it was refused.
create function audit_kind(activity smallint, status smallint) returns smallint language sql immutable
  return case when status is null then activity else -activity end;

-- Each index holds the entries of one name and kind in the order of time, so a page is a few short
-- walks (see AuditQuery). A hash keeps the index small; the row decides a match. "id + 0" and
-- "activity > 0" leave the planner just one index for each walk: on a skewed trail it would
-- otherwise take a wider one, and read it all for a rare name.
drop index audit_by_patient, audit_by_subject, audit_by_client;
create index audit_by_patient on audit (hashtext(patient), audit_kind(activity, status), (id + 0)) where patient is not null;
create index audit_by_subject on audit (hashtext(subject), audit_kind(activity, status), (id + 0)) where subject is not null;
create index audit_by_client on audit (hashtext(client), audit_kind(activity, status), (id + 0)) where client is not null;
create index audit_by_kind on audit (audit_kind(activity, status), (id + 0)) where activity > 0;

-- The limits on exports count for each caller.
create index export_job_by_owner on export_job (owner);
