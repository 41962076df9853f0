package dev.kindred.gateway.search;

import static java.util.Objects.requireNonNull;

import dev.kindred.api.paging.BundleEntry;
import dev.kindred.api.paging.Cursor;
import dev.kindred.api.paging.Page;
import dev.kindred.api.paging.PageSize;
import dev.kindred.api.rest.Limits;
import dev.kindred.api.rest.Query;
import dev.kindred.api.search.NameSelection;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.ReferenceTarget;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Concurrently;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Gathers the records that the includes of one page ask for, each once and all of them. */
final class Inclusion {
  private static final int MAX_RECORDS = 5000;
  private static final int MAX_ROUNDS = 10;

  private final SearchLookups lookups;
  private final String base;
  private final Set<String> seen = new HashSet<>();
  private final List<byte[]> entries = new ArrayList<>();
  private List<String> fresh = new ArrayList<>();
  private long bytes;
  private final Set<Issue> notes = new LinkedHashSet<>();

  Inclusion(SearchLookups lookups, String base, List<Issue> known) {
    notes.addAll(known);
    this.lookups = lookups;
    this.base = base;
  }

  /** The Bundle entries to add to the page. */
  Uni<List<byte[]>> of(Page page, List<Include> includes) {
    page.hits().forEach(hit -> fresh.add(hit.reference()));
    page.hits().forEach(hit -> seen.add(hit.reference() + "/_history/" + hit.version()));
    seen.addAll(fresh);
    return round(includes, 1).replaceWith(entries);
  }

  /** Why some of a patient's records may not be included. */
  Set<Issue> notes() {
    return notes;
  }

  private Uni<Void> round(List<Include> includes, int number) {
    List<ReferenceTarget> from = fresh.stream().map(LocalBases.NONE::resolve).toList();
    fresh = new ArrayList<>();
    if (from.isEmpty() || includes.isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    if (number > MAX_ROUNDS) {
      throw Refusal.ofParameter(
          IssueType.TOO_COSTLY,
          includes.get(0).asker(),
          "still finds new records after " + MAX_ROUNDS + " steps");
    }
    return Concurrently.inTurn(
            includes,
            include -> include.reverse() ? referring(include, from) : referred(include, from))
        .chain(() -> round(includes.stream().filter(Include::iterate).toList(), number + 1));
  }

  private Uni<Void> referring(Include include, List<ReferenceTarget> from) {
    String targets =
        ofTypes(from, include.targets())
            .map(ReferenceTarget::normalForm)
            .collect(Collectors.joining(","));
    return targets.isEmpty()
        ? Uni.createFrom().voidItem()
        : addAll(include, include.source(), Query.EMPTY.with(include.code(), targets));
  }

  private Uni<Void> referred(Include include, List<ReferenceTarget> from) {
    String ids =
        ofTypes(from, Set.of(include.source()))
            .map(ReferenceTarget::address)
            .collect(Collectors.joining(","));
    if (ids.isEmpty() || include.targets().isEmpty()) {
      return Uni.createFrom().voidItem();
    }
    return lookups
        .select(
            include.source(),
            Query.EMPTY.with("_id", ids),
            new NameSelection(include.code(), include.targets()),
            include.asker())
        .call(
            found ->
                Concurrently.inTurn(
                    List.copyOf(include.targets()), type -> addCurrent(include, type, found)))
        .call(
            found ->
                Concurrently.inTurn(
                    found.stream().filter(target -> target.version() != null).toList(),
                    target -> addVersion(include, target)))
        .replaceWithVoid();
  }

  private Uni<Void> addCurrent(Include include, StoredType type, List<ReferenceTarget> found) {
    String ids =
        ofTypes(found, Set.of(type))
            .filter(target -> target.version() == null && !seen.contains(target.normalForm()))
            .map(ReferenceTarget::address)
            .collect(Collectors.joining(","));
    return ids.isEmpty()
        ? Uni.createFrom().voidItem()
        : addAll(include, type, Query.EMPTY.with("_id", ids));
  }

  /** A reference to a version includes that version. */
  private Uni<Void> addVersion(Include include, ReferenceTarget target) {
    String version = requireNonNull(target.version());
    if (!Ids.isValid(version)) {
      return Uni.createFrom().voidItem();
    }
    return lookups
        .version(
            SearchLookups.type(requireNonNull(target.type()), include.asker()),
            target.address(),
            version)
        .invoke(
            resource ->
                resource.ifPresent(
                    body -> {
                      if (add(
                          include,
                          target.normalForm() + "/_history/" + version,
                          BundleEntry.included(base + "/" + target.normalForm(), body))) {
                        fresh.add(target.normalForm());
                      }
                    }))
        .replaceWithVoid();
  }

  private Uni<Void> addAll(Include include, StoredType type, Query search) {
    return lookups
        .page(type, search.with(PageSize.PARAMETER, Integer.toString(Limits.MAX_PAGE_SIZE)))
        .chain(
            page -> {
              notes.addAll(page.notes());
              for (Page.Hit hit : page.hits()) {
                if (!seen.contains(hit.reference() + "/_history/" + hit.version())
                    && add(include, hit.reference(), BundleEntry.asIncluded(hit.entry()))) {
                  seen.add(hit.reference() + "/_history/" + hit.version());
                  fresh.add(hit.reference());
                }
              }
              Query start = search.without(Cursor.PARAMETER);
              return page.next()
                  .map(
                      next ->
                          addAll(include, type, start.with(Cursor.PARAMETER, Cursor.encode(next))))
                  .orElse(Uni.createFrom().voidItem());
            });
  }

  private boolean add(Include include, String name, byte[] entry) {
    if (!seen.add(name)) {
      return false;
    }
    entries.add(entry);
    bytes += entry.length;
    if (entries.size() > MAX_RECORDS || bytes > Limits.BODY_BYTES) {
      throw Refusal.ofParameter(
          IssueType.TOO_COSTLY,
          include.asker(),
          "includes more than the limit of %s records or %s MiB on one page; ask for a smaller _count"
              .formatted(MAX_RECORDS, Limits.BODY_BYTES >> 20));
    }
    return true;
  }

  private static Stream<ReferenceTarget> ofTypes(
      List<ReferenceTarget> records, Set<StoredType> types) {
    return records.stream()
        .filter(target -> types.stream().anyMatch(type -> type.fhirName().equals(target.type())));
  }
}
