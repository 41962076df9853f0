package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.paging.Page;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.OperationOutcome;
import java.util.ArrayList;
import java.util.List;

/** A {@link Page} as a service sends it to the gateway. */
public final class PageMessage {
  private PageMessage() {}

  public static byte[] encode(Page page) {
    ObjectNode head =
        Json.object()
            .put("more", page.more())
            .put("total", page.total())
            .set("notes", OperationOutcome.of(page.notes()));
    ArrayNode listed = head.putArray("hits");
    page.hits()
        .forEach(
            hit -> listed.addArray().add(hit.reference()).add(hit.version()).add(hit.position()));
    return new Frames(head, page.hits().stream().map(Page.Hit::entry).toList()).encode();
  }

  public static FhirReply reply(Page page) {
    return InternalRoutes.reply(encode(page));
  }

  public static Page decode(byte[] encoded) {
    Frames frames = Frames.decode(encoded);
    ObjectNode head = frames.head();
    List<Page.Hit> hits = new ArrayList<>();
    head.path("hits")
        .forEach(
            hit ->
                hits.add(
                    new Page.Hit(
                        hit.path(0).asText(),
                        hit.path(1).asLong(),
                        (ArrayNode) hit.path(2),
                        frames.bodies().get(hits.size()))));
    return new Page(
        hits,
        head.path("more").asBoolean(),
        head.path("total").isNumber() ? head.path("total").asLong() : null,
        OperationOutcome.issues(head.path("notes")));
  }
}
