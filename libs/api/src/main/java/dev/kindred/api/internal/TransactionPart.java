package dev.kindred.api.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.bundle.ConditionalReference;
import dev.kindred.api.bundle.EntryRequest;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Route;
import dev.kindred.fhir.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * What one service has to do for a transaction.
 *
 * @param references the conditional references to its types, from the entries of either service
 * @param links the targets of the other service's links, as known or as assumed
 * @param assumed the targets that the other service has assumed for this one's links. If they turn
 *     out otherwise, nothing is stored and the gateway starts again with the right ones.
 * @param id with {@link Ending#PREPARE} and {@link Ending#DECIDE}, the name of the transaction
 */
public record TransactionPart(
    List<EntryRequest> entries,
    List<ConditionalReference> references,
    Map<String, String> links,
    Map<String, String> assumed,
    Ending ending,
    UUID id) {
  /** How the service ends its database transaction. */
  public enum Ending {
    /** It commits, being the only one that writes. */
    COMMIT,
    /** It prepares, and waits to be told the decision. */
    PREPARE,
    /** It commits together with the decision that the prepared part commits too. */
    DECIDE,
    /** It changes nothing, and returns the result that it keeps under the request's key, if any. */
    REPLAY
  }

  public byte[] encode() {
    ObjectNode head = Json.object().put("ending", ending.name()).put("id", id.toString());
    head.set("links", Frames.ofTexts(links));
    head.set("assumed", Frames.ofTexts(assumed));
    ObjectNode searches = head.putObject("references");
    references.forEach(
        reference ->
            searches.put(
                reference.text(),
                reference.type().fhirName() + "?" + reference.search().encoded()));
    ArrayNode listed = head.putArray("entries");
    for (EntryRequest entry : entries) {
      FhirRequest request = entry.request();
      listed
          .addObject()
          .put("index", entry.index())
          .put("fullUrl", entry.fullUrl())
          .put("newId", entry.newId())
          .put("method", entry.interaction().method())
          .put("path", request.route().path())
          .put("query", request.query().encoded())
          .set("headers", Frames.ofTexts(request.headers()));
    }
    return new Frames(head, entries.stream().map(entry -> entry.request().body()).toList())
        .encode();
  }

  /** Reads the body of the request that carries it. */
  public static TransactionPart decode(FhirRequest carrier) {
    Frames frames = Frames.decode(carrier.body());
    JsonNode head = frames.head();
    List<EntryRequest> entries = new ArrayList<>();
    for (JsonNode entry : head.path("entries")) {
      FhirRequest request =
          carrier.derived(
              Route.of(entry.path("method").asText(), entry.path("path").asText()),
              Query.parse(entry.path("query").asText()),
              Frames.texts(entry.path("headers")),
              frames.bodies().get(entries.size()));
      entries.add(
          new EntryRequest(
              entry.path("index").asInt(),
              entry.path("fullUrl").textValue(),
              request,
              entry.path("newId").asText()));
    }
    List<ConditionalReference> references = new ArrayList<>();
    Frames.texts(head.path("references"))
        .forEach(
            (text, search) -> {
              ConditionalReference parsed = ConditionalReference.parse(search);
              references.add(new ConditionalReference(text, parsed.type(), parsed.search()));
            });
    return new TransactionPart(
        entries,
        references,
        Frames.texts(head.path("links")),
        Frames.texts(head.path("assumed")),
        Ending.valueOf(head.path("ending").asText()),
        UUID.fromString(head.path("id").asText()));
  }
}
