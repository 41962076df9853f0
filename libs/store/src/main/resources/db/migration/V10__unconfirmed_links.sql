-- What a Patient was linked to by a caller who may not write that target. A link with no row is
-- confirmed. A row outlasts its author's removal of the link, so that putting an earlier copy of
-- the record back confirms nothing.
create table unconfirmed_link (
  pk     bigint not null references resource on delete cascade,
  target bytea not null,            -- see link_target
  primary key (pk, target)
);

-- Only a reference's type and id count: a client that respells it, as many drop its version or
-- base, has not made the link.
create function link_target(reference text) returns bytea language sql stable as $$
  select sha256(convert_to(split_part(plain, '/', -2) || '/' || split_part(plain, '/', -1), 'UTF8'))
  from btrim(split_part(reference, '/_history/', 1), E' \t\r\n') plain
$$;

-- A Patient's links, each with what it states, and whether this transaction's caller may write its
-- target. LinkAuthority names the types that the caller may not.
create function links_in(body bytea) returns table (target bytea, stated text, within_reach boolean)
language sql stable as $$
  select link_target(reference),
         concat_ws(' ', link ->> 'type', coalesce(
           nullif(reference, ''), concat(link #>> '{other,identifier,system}', '|', link #>> '{other,identifier,value}'))),
         case split_part(reference, '/', -2)
           when 'Patient' then 'Patient' <> all (beyond)
           when 'RelatedPerson' then 'RelatedPerson' <> all (beyond)
           else cardinality(beyond) = 0 end
  from json_array_elements(body_text(body)::json -> 'link') link,
       split_part(coalesce(link #>> '{other,reference}', ''), '/_history/', 1) reference,
       string_to_array(coalesce(current_setting('kindred.beyond_reach', true), ''), ' ') beyond
$$;

create function note_link_authors() returns trigger language plpgsql as $$
begin
  if current_setting('kindred.beyond_reach', true) <> '' then
    insert into unconfirmed_link
      select new.pk, added.target
      from (select * from links_in(new.body) except select * from links_in(old.body)) added
      where not added.within_reach
      on conflict do nothing;
  end if;
  if exists (select from unconfirmed_link where pk = new.pk) then
    delete from unconfirmed_link where pk = new.pk and target in (
      select l.target from links_in(old.body) l where l.within_reach
      except select l.target from links_in(new.body) l);
  end if;
  return null;
end $$;

create trigger links_of_new_patient after insert on resource for each row
  when (new.type = 4 and new.vals ? 'link') execute function note_link_authors();

create trigger links_of_changed_patient after update of body on resource for each row
  when (new.type = 4 and new.body is not null and (new.vals ? 'link' or old.vals ? 'link'))
  execute function note_link_authors();
