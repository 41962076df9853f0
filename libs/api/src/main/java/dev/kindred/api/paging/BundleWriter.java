package dev.kindred.api.paging;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.record.SecurityLabel;
import dev.kindred.fhir.record.Timestamps;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Writes a Bundle around entries that stay unparsed. */
public final class BundleWriter {
  private static final byte[] ENTRIES = ",\"entry\":[".getBytes(UTF_8);

  private final ObjectNode head = Json.resource("Bundle");
  private final List<byte[]> entries = new ArrayList<>();

  public BundleWriter(String type) {
    head.put("type", type);
  }

  /** Adds a page's total, links and entries; {@code next} is where the following page starts. */
  public BundleWriter page(Page page, String url, Query asked, Optional<JsonNode> next) {
    Query query = PageSize.inForce(asked);
    if (page.total() != null) {
      head.put("total", page.total());
    }
    ArrayNode links = head.putArray("link");
    links.addObject().put("relation", "self").put("url", query.appendedTo(url));
    next.ifPresent(
        position ->
            links
                .addObject()
                .put("relation", "next")
                .put(
                    "url",
                    query
                        .without(Set.of(Cursor.PARAMETER, Offset.PARAMETER))
                        .with(Cursor.PARAMETER, Cursor.encode(position))
                        .appendedTo(url)));
    page.hits().forEach(hit -> entries.add(hit.entry()));
    return this;
  }

  public BundleWriter timestamp(Instant time) {
    head.put("timestamp", Timestamps.instant(time));
    return this;
  }

  public BundleWriter tag(ObjectNode coding) {
    head.withObjectProperty("meta").withArrayProperty("tag").add(coding);
    return this;
  }

  public BundleWriter label(SecurityLabel label) {
    head.withObjectProperty("meta").withArrayProperty("security").add(label.coding());
    return this;
  }

  public BundleWriter link(String relation, String url) {
    head.withArrayProperty("link").addObject().put("relation", relation).put("url", url);
    return this;
  }

  public BundleWriter entry(byte[] entry) {
    entries.add(entry);
    return this;
  }

  public BundleWriter notes(List<Issue> issues, Release release) {
    return issues.isEmpty() ? this : entry(BundleEntry.outcome(issues, release));
  }

  public byte[] bytes() {
    byte[] start = Json.bytes(head);
    if (entries.isEmpty()) {
      return start;
    }
    int length =
        start.length + ENTRIES.length + entries.stream().mapToInt(entry -> entry.length + 1).sum();
    ByteBuffer bundle = ByteBuffer.allocate(length).put(start, 0, start.length - 1).put(ENTRIES);
    entries.forEach(entry -> bundle.put(entry).put((byte) ','));
    return bundle.put(length - 2, (byte) ']').put((byte) '}').array();
  }
}
