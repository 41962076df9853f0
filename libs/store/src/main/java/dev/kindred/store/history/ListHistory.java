package dev.kindred.store.history;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.history.History;
import dev.kindred.api.paging.BundleEntry;
import dev.kindred.api.paging.BundleWriter;
import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.VersionStamp;
import dev.kindred.http.BoundedConversion;
import dev.kindred.http.InteractionHandlers;
import dev.kindred.http.StatusLine;
import dev.kindred.store.records.Change;
import dev.kindred.store.records.HistoryReader;
import dev.kindred.store.records.Version;
import dev.kindred.store.rest.Call;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The history of a record or of a type (FHIR http.html#history). */
@Singleton
public class ListHistory implements InteractionHandlers<Call> {
  private final HistoryReader reader;

  ListHistory(HistoryReader reader) {
    this.reader = reader;
  }

  @Override
  public Map<Interaction, Function<Call, Uni<FhirReply>>> handlers() {
    return InteractionHandlers.allOf(
        this::answer, Interaction.HISTORY_TYPE, Interaction.HISTORY_INSTANCE);
  }

  private Uni<FhirReply> answer(Call call) {
    FhirRequest request = call.request();
    Query query = History.screened(request, History.PARAMETERS);
    return page(call, History.of(call.route(), query))
        .map(
            page ->
                FhirReply.of(
                    200,
                    new BundleWriter("history")
                        .page(page, request.base() + call.route().path(), query, page.next())
                        .bytes()));
  }

  /** The bare page, for the gateway to merge with others; with an offset, what that passes over. */
  public Uni<Page> page(Call call) {
    History history =
        History.of(call.route(), History.screened(call.request(), History.PARAMETERS));
    return history.offset() == 0
        ? page(call, history)
        : reader.positions(call.session(), call.caller(), history).map(Page::ofPositions);
  }

  private Uni<Page> page(Call call, History history) {
    if (history.count() == 0) {
      return reader
          .total(call.session(), call.caller(), history)
          .map(total -> new Page(List.of(), false, total));
    }
    return reader
        .read(call.session(), call.caller(), history, call.request().memory())
        .chain(
            slice ->
                BoundedConversion.forReply(
                    call.request(),
                    slice.size(),
                    () ->
                        slice.page(
                            history.after() == null && history.offset() == 0,
                            version -> entry(call.request(), version))));
  }

  public static byte[] entry(FhirRequest request, Version version) {
    VersionStamp stamp = version.stamp();
    Change change = version.change();
    ObjectNode exchange = Json.object();
    exchange
        .putObject("request")
        .put("method", change.method())
        .put("url", change == Change.CREATE ? stamp.type().fhirName() : stamp.reference());
    // Before R4, a history has no responses (bdl-4), and only a resource has a fullUrl (bdl-6,
    // bdl-7).
    boolean beforeR4 = request.replyRelease().isOlderThan(Release.R4);
    if (!beforeR4) {
      exchange
          .putObject("response")
          .put("status", StatusLine.of(change.status()))
          .put("etag", stamp.etag())
          .put("lastModified", stamp.lastUpdated());
    }
    if (beforeR4 && version.isDeletion()) {
      return Json.bytes(exchange);
    }
    return BundleEntry.of(
        request.base() + "/" + stamp.reference(),
        version.isDeletion() ? null : version.resource(request.replyRelease()),
        exchange);
  }
}
