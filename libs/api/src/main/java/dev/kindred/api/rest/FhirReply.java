package dev.kindred.api.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.OperationOutcome;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.VersionStamp;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A reply, free of its transport. Without a {@code Content-Type} header, its body is compact FHIR
 * JSON, or empty, and has yet to be put in the format that the client asked for. That body is in
 * the release of the reply, but for an OperationOutcome, which is R5 until {@link #withOutcomeIn}.
 */
public record FhirReply(int status, Map<String, String> headers, byte[] body) {
  private static final byte[] OUTCOME_START =
      "{\"resourceType\":\"OperationOutcome\"".getBytes(UTF_8);

  public static FhirReply of(int status, byte[] body) {
    return new FhirReply(status, Map.of(), body);
  }

  public static FhirReply of(int status, JsonNode resource) {
    return of(status, Json.bytes(resource));
  }

  public static FhirReply of(Refusal refusal) {
    return new FhirReply(
        refusal.status(), refusal.headers(), Json.bytes(OperationOutcome.of(refusal.issues())));
  }

  public static FhirReply empty(int status) {
    return of(status, new byte[0]);
  }

  public FhirReply withHeader(String name, String value) {
    Map<String, String> all = new LinkedHashMap<>(headers);
    all.put(name, value);
    return new FhirReply(status, all, body);
  }

  public FhirReply withBody(byte[] other) {
    return new FhirReply(status, headers, other);
  }

  /** Whether it has a body that has yet to be put in the client's format. */
  public boolean awaitsFormat() {
    return body.length > 0 && !headers.containsKey("Content-Type");
  }

  public boolean isOutcome() {
    return body.length > OUTCOME_START.length
        && Arrays.equals(body, 0, OUTCOME_START.length, OUTCOME_START, 0, OUTCOME_START.length);
  }

  boolean isOutcomeToConvert(Release release) {
    return ReleaseOutcome.differsIn(release) && awaitsFormat() && isOutcome();
  }

  public FhirReply withOutcomeIn(Release release) {
    return isOutcomeToConvert(release)
        ? withBody(Json.bytes(ReleaseOutcome.of(JsonReader.readTrusted(body), release)))
        : this;
  }

  /** With the headers that name a version. */
  public FhirReply withVersion(VersionStamp stamp) {
    Map<String, String> all = new LinkedHashMap<>(headers);
    all.put("ETag", stamp.etag());
    all.put("Last-Modified", stamp.lastModified());
    return new FhirReply(status, all, body);
  }

  public boolean isSuccess() {
    return status < 400;
  }

  /** This reply if it is a success; otherwise throws the refusal that its JSON body holds. */
  public FhirReply orRefusal() {
    if (isSuccess()) {
      return this;
    }
    Refusal refusal = new Refusal(status, OperationOutcome.issues(JsonReader.readTrusted(body)));
    String retryAfter = headers.get("Retry-After");
    throw retryAfter == null ? refusal : refusal.withHeader("Retry-After", retryAfter);
  }
}
