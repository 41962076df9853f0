package dev.kindred.store.audit;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.audit.AuditEvent;
import dev.kindred.api.audit.AuditSearch;
import dev.kindred.api.internal.PageMessage;
import dev.kindred.api.paging.BundleEntry;
import dev.kindred.api.paging.Cursor;
import dev.kindred.api.paging.Offset;
import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Limits;
import dev.kindred.fhir.json.Json;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.Offload;
import dev.kindred.store.rest.Call;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** Searches this service's part of the audit trail. */
@Singleton
public class AuditReader implements InteractionHandlers<Call> {
  /** An entry may name a thousand records, so a page is fetched in steps until it is full. */
  private static final int STEP = 100;

  private final Catalogs catalogs;
  private final String service;

  AuditReader(Catalogs catalogs, @ConfigProperty(name = "kindred.database.schema") String service) {
    this.catalogs = catalogs;
    this.service = service;
  }

  @Override
  public Map<Interaction, Function<Call, Uni<FhirReply>>> handlers() {
    return InteractionHandlers.allOf(
        call -> page(call).map(PageMessage::reply),
        Interaction.SEARCH_AUDIT,
        Interaction.READ_AUDIT);
  }

  /**
   * The bare page, for the gateway to merge with the other service's; with an offset, what that
   * passes over.
   */
  public Uni<Page> page(Call call) {
    FhirRequest request = call.request();
    AuditSearch search = AuditSearch.of(request, catalogs.current().bases());
    Optional<Long> after =
        Cursor.in(request.query(), position -> Cursor.isNumbers(position, 1))
            .map(position -> position.path(0).asLong());
    int offset = call.route().interaction().isOnInstance() ? 0 : Offset.of(request.query());
    return AuditQuery.of(call.session(), search, call.caller(), service + "-")
        .chain(
            query ->
                offset == 0
                    ? page(request, search, query, after)
                    : query.positions(offset).map(Page::ofPositions));
  }

  private Uni<Page> page(
      FhirRequest request, AuditSearch search, AuditQuery query, Optional<Long> after) {
    Uni<Page> page =
        search.count() == 0
            ? Uni.createFrom().item(new Page(List.of(), false, null))
            : fill(request, search.count(), query, after, new ArrayList<>());
    return page.chain(
        found -> {
          if (search.count() > 0 && after.isEmpty() && !found.more()) {
            return Uni.createFrom().item(found.withTotal((long) found.hits().size()));
          }
          return search.count() == 0 || search.counted()
              ? query.count().map(found::withTotal)
              : Uni.createFrom().item(found);
        });
  }

  private Uni<Page> fill(
      FhirRequest request, int count, AuditQuery query, Optional<Long> after, List<Page.Hit> hits) {
    int wanted = Math.min(STEP, count - hits.size());
    return query
        .page(after, wanted + 1)
        .chain(
            rows ->
                Offload.bySize(
                        rows.stream().mapToLong(AuditRow::size).sum(),
                        () -> rows.stream().limit(wanted).map(row -> hit(request, row)).toList())
                    .chain(
                        step -> {
                          request.memory().grow(bytes(step));
                          hits.addAll(step);
                          boolean more = rows.size() > wanted;
                          if (!more || hits.size() >= count || bytes(hits) >= Limits.PAGE_BYTES) {
                            return Uni.createFrom().item(new Page(hits, more, null));
                          }
                          long last = rows.get(wanted - 1).id();
                          return fill(request, count, query, Optional.of(last), hits);
                        }));
  }

  private static long bytes(List<Page.Hit> hits) {
    return hits.stream().mapToLong(hit -> hit.entry().length).sum();
  }

  private Page.Hit hit(FhirRequest request, AuditRow row) {
    String id = service + "-" + row.id();
    String reference = AuditEvent.TYPE + "/" + id;
    ObjectNode event =
        AuditEvent.of(
            id,
            row.recorded(),
            service + "-service",
            row.entry(),
            row.attempts(),
            request.replyRelease());
    ObjectNode rest = Json.object();
    rest.putObject("search").put("mode", "match");
    return new Page.Hit(
        reference,
        0,
        Json.array().add(row.id()),
        BundleEntry.of(request.base() + "/" + reference, Json.bytes(event), rest));
  }
}
