package dev.kindred.api.ingest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bulk.ReportedLine;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.outcome.Severity;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One resource of an ingest, as the gateway hands it to a service: under its id here, with its
 * links rewritten, and not validated yet.
 *
 * @param place how the report calls it
 * @param type a stored one, {@link #CONDITION} or {@link #LOOKUP}
 * @param updated when its source last changed it, if that is known
 * @param resource null for a deletion
 * @param named the key of the patient whom its source named, once the resource names another
 */
public record IngestLine(
    long number,
    String place,
    String type,
    String id,
    @Nullable Instant updated,
    @Nullable ObjectNode resource,
    @Nullable String named) {
  public static final String CONDITION = "Condition";

  /**
   * Asks for the Patient who has the resource's identifier. Its id is the key that stands in for
   * them.
   */
  public static final String LOOKUP = "Patient?";

  public IngestLine(
      long number,
      String place,
      String type,
      String id,
      @Nullable Instant updated,
      @Nullable ObjectNode resource) {
    this(number, place, type, id, updated, resource, null);
  }

  public byte[] encode() {
    ObjectNode json = Json.object().put("place", place).put("type", type).put("id", id);
    if (updated != null) {
      json.put("updated", updated.toString());
    }
    return Json.bytes(resource == null ? json : json.set("resource", resource));
  }

  public static IngestLine decode(long number, byte[] encoded) {
    ObjectNode json = JsonReader.readTrusted(encoded);
    return new IngestLine(
        number,
        json.path("place").asText(),
        json.path("type").asText(),
        json.path("id").asText(),
        json.has("updated") ? Instant.parse(json.path("updated").asText()) : null,
        (ObjectNode) json.get("resource"));
  }

  /** The same with less of its resource, to keep while a batch is stored. */
  public IngestLine with(@Nullable ObjectNode other) {
    return new IngestLine(number, place, type, id, updated, other, named);
  }

  public IngestLine naming(String patient) {
    return new IngestLine(number, place, type, id, updated, resource, patient);
  }

  public ReportedLine refused(Refusal refusal) {
    return ReportedLine.refused(number, place, refusal);
  }

  public ReportedLine refused(IssueType cause, String text) {
    return refused(Refusal.of(409, cause, text));
  }

  public ReportedLine noted(Severity severity, IssueType kind, String text) {
    return ReportedLine.noted(number, place, severity, kind, text);
  }
}
