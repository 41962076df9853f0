package dev.kindred.api.paging;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.OperationOutcome;
import dev.kindred.fhir.record.VersionStamp;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Writes Bundle entries around resources that stay unparsed. */
public final class BundleEntry {
  private BundleEntry() {}

  public static byte[] match(String base, VersionStamp stamp, byte[] resource) {
    return match(base + "/" + stamp.reference(), resource);
  }

  public static byte[] match(String fullUrl, byte[] resource) {
    return ofSearch(fullUrl, resource, "match");
  }

  public static byte[] included(String fullUrl, byte[] resource) {
    return ofSearch(fullUrl, resource, "include");
  }

  /** The entry of a match, as that of an included record. */
  public static byte[] asIncluded(byte[] match) {
    byte[] ending = "include\"}}".getBytes(UTF_8);
    int kept = match.length - "match\"}}".length();
    return ByteBuffer.allocate(kept + ending.length).put(match, 0, kept).put(ending).array();
  }

  /** The entry in which a search says what it did not do as asked. */
  public static byte[] outcome(List<Issue> issues, Release release) {
    byte[] outcome = FhirReply.of(200, OperationOutcome.of(issues)).withOutcomeIn(release).body();
    return ofSearch("urn:uuid:" + UUID.nameUUIDFromBytes(outcome), outcome, "outcome");
  }

  private static byte[] ofSearch(String fullUrl, byte[] resource, String mode) {
    return of(fullUrl, resource, "\"search\":{\"mode\":\"" + mode + "\"}}");
  }

  /** An entry with a resource, or without one, followed by the properties of {@code rest}. */
  public static byte[] of(String fullUrl, byte @Nullable [] resource, ObjectNode rest) {
    return of(fullUrl, resource, Json.text(rest).substring(1));
  }

  private static byte[] of(String fullUrl, byte @Nullable [] resource, String ending) {
    String start = "{\"fullUrl\":" + Json.quote(fullUrl) + ",";
    if (resource == null) {
      return (start + ending).getBytes(UTF_8);
    }
    byte[] head = (start + "\"resource\":").getBytes(UTF_8);
    byte[] tail = ("," + ending).getBytes(UTF_8);
    return ByteBuffer.allocate(head.length + resource.length + tail.length)
        .put(head)
        .put(resource)
        .put(tail)
        .array();
  }
}
