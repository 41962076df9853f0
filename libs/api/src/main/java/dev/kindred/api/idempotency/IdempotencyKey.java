package dev.kindred.api.idempotency;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.kindred.api.access.Grant;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.codec.digest.DigestUtils;

/**
 * A client's name for a write, with the fingerprint of the request that it came with. The gateway
 * takes the fingerprint, as a service may get only a part of that request, or a rewritten one.
 *
 * @param slot the number of an entry of a batch, from 1; otherwise 0
 */
public record IdempotencyKey(String key, String fingerprint, int slot) {
  public static final String HEADER = "Idempotency-Key";
  public static final String REPLAYED_HEADER = "Idempotent-Replayed";

  private static final Pattern OF_CLIENT = Pattern.compile("(\"?)([!#-~]{1,255})\\1");
  private static final Pattern OF_GATEWAY =
      Pattern.compile("([!#-~]{1,255}) ([0-9a-f]{32}) (\\d{1,9})");
  private static final List<String> CONDITIONS =
      List.of("If-Match", "If-None-Match", "If-None-Exist");

  /** The key of a client's request, which must have the header. This hashes the whole body. */
  public static IdempotencyKey ofClient(FhirRequest request) {
    String header = request.header(HEADER).orElseThrow().strip();
    Matcher key = OF_CLIENT.matcher(header);
    if (!key.matches()) {
      throw Refusal.invalid(
          HEADER, header, "one key of 1 to 255 visible ASCII characters, such as a UUID");
    }
    ArrayNode all =
        Json.array()
            .add(request.route().interaction().method())
            .add(request.route().path())
            .add(request.query().without(Query.FORMAT_PARAMETERS).encoded())
            .add(request.release().name())
            .add(request.replyRelease().name())
            .add(DigestUtils.sha256Hex(request.body()));
    CONDITIONS.forEach(name -> all.add(request.headers().get(name)));
    // Only if present, so that the fingerprints which an earlier release kept still match.
    request.header("If-Unmodified-Since").ifPresent(all::add);
    return new IdempotencyKey(key.group(2), hash(all), 0);
  }

  /** The key of a request that the gateway has prepared. */
  public static Optional<IdempotencyKey> ofGateway(FhirRequest request) {
    return request
        .header(HEADER)
        .map(OF_GATEWAY::matcher)
        .filter(Matcher::matches)
        .map(
            parts ->
                new IdempotencyKey(
                    parts.group(1), parts.group(2), Integer.parseInt(parts.group(3))));
  }

  /** The request under the key of its batch's entry, if the batch has a key. */
  public static FhirRequest forEntry(FhirRequest request, FhirRequest batch, int index) {
    return ofGateway(batch)
        .map(whole -> new IdempotencyKey(whole.key, whole.fingerprint, index + 1).on(request))
        .orElse(request);
  }

  public FhirRequest on(FhirRequest request) {
    return request.withHeader(HEADER, key + " " + fingerprint + " " + slot);
  }

  /** The key as it is stored, which no other caller's can equal. */
  public String of(Grant grant) {
    return hash(Json.array().add(grant.agent().key()).add(grant.context()).add(key));
  }

  private static String hash(JsonNode parts) {
    return DigestUtils.sha256Hex(Json.bytes(parts)).substring(0, 32);
  }

  public static Refusal reused() {
    return Refusal.of(
        422,
        IssueType.CONFLICT,
        HEADER
            + ": this key came with another request before; allowed: the same method, URL, conditions and body, or a new key. Nothing was stored");
  }

  public static Refusal halfKnown() {
    return Refusal.of(
        409,
        IssueType.CONFLICT,
        HEADER
            + ": this transaction was stored before, but only one service still has its reply. Nothing was stored again");
  }

  /** One wording for an erased record and a hidden one. */
  public static Refusal gone() {
    return Refusal.of(
        410,
        IssueType.DELETED,
        HEADER
            + ": the write with this key was stored, and a record of it has since been erased or is out of reach. Nothing was stored again");
  }
}
