package dev.kindred.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bulk.LineTarget;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Limits;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Map;
import java.util.UUID;
import org.apache.commons.codec.digest.DigestUtils;

/** Writes a reply as an entry of a batch-response or a transaction-response. */
public final class ResponseEntry {
  /** The reads and searches of one Bundle bring back no more than this. */
  public static final int MAX_READ_BYTES = Limits.BODY_BYTES + Limits.PAGE_BYTES;

  private ResponseEntry() {}

  public static byte[] of(int index, FhirReply reply, FhirRequest bundle) {
    Map<String, String> headers = reply.headers();
    ObjectNode entry = Json.object();
    ObjectNode response = Json.object().put("status", StatusLine.of(reply.status()));
    String location = headers.get("Location");
    if (location != null) {
      entry.put("fullUrl", location.replaceFirst("/_history/\\d+$", ""));
      response.put("location", relative(location, bundle.base()));
    }
    if (headers.containsKey("ETag")) {
      response.put("etag", headers.get("ETag"));
    }
    if (headers.containsKey("Last-Modified")) {
      response.put(
          "lastModified",
          DateTimeFormatter.RFC_1123_DATE_TIME
              .parse(headers.get("Last-Modified"), Instant::from)
              .toString());
    }
    byte[] body = reply.withOutcomeIn(bundle.replyRelease()).body();
    boolean isOutcome = reply.isOutcome();
    boolean isDstu2 = bundle.replyRelease().isOlderThan(Release.STU3);
    // DSTU2 has no response.outcome, and gives an outcome as the entry's resource.
    boolean hasResource = body.length > 0 && (isDstu2 || !isOutcome);
    if (isOutcome && !hasResource) {
      response.set("outcome", JsonReader.readTrusted(body));
    }
    // There an entry has a fullUrl if, and only if, it has a resource (bdl-6).
    if (isDstu2 && !hasResource) {
      entry.remove("fullUrl");
    } else if (isDstu2 && (isOutcome || location == null)) {
      entry.put("fullUrl", fullUrl(body, bundle.base(), index));
    }
    entry.set("response", response);
    byte[] written = Json.bytes(entry);
    if (!hasResource) {
      return written;
    }
    byte[] start = "{\"resource\":".getBytes(UTF_8);
    return ByteBuffer.allocate(start.length + body.length + written.length)
        .put(start)
        .put(body)
        .put((byte) ',')
        .put(written, 1, written.length - 1)
        .array();
  }

  /** A kept reply has the base of its first request, which may have come by another address. */
  private static String relative(String location, String base) {
    return location.startsWith(base + "/")
        ? location.substring(base.length() + 1)
        : location.replaceFirst(".*/([^/]+/[^/]+/_history/[^/]+)$", "$1");
  }

  private static String fullUrl(byte[] resource, String base, int index) {
    return LineTarget.of(resource)
        .map(record -> base + "/" + record.type().fhirName() + "/" + record.id())
        .orElseGet(
            () ->
                "urn:uuid:"
                    + UUID.nameUUIDFromBytes(
                        (index + DigestUtils.sha256Hex(resource)).getBytes(UTF_8)));
  }

  public static Refusal tooLarge() {
    return Refusal.of(
        413,
        IssueType.TOO_COSTLY,
        "The reads and searches of this Bundle bring back more than the limit of "
            + (MAX_READ_BYTES >> 20)
            + " MiB; split it");
  }
}
