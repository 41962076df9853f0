-- How each transaction across both services ended. The first insert under an id decides.
create table decision (
  id        uuid primary key,
  decided   timestamptz not null default now(),
  committed boolean not null
);
create index decision_by_time on decision (decided);
