package dev.kindred.api.subscription;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;

/**
 * Why a subscription is in error or was turned off.
 *
 * @param code of FHIR's subscription-error; empty if the subscriber is not the cause
 */
public record DeliveryError(String code, String text) {
  private static final String SYSTEM = "http://terminology.hl7.org/CodeSystem/subscription-error";

  public static DeliveryError decode(String encoded) {
    String[] parts = encoded.split(" ", 2);
    return new DeliveryError(parts[0], parts[1]);
  }

  public String encode() {
    return code + " " + text;
  }

  ObjectNode concept() {
    ObjectNode concept = Json.object();
    if (!code.isEmpty()) {
      concept.putArray("coding").addObject().put("system", SYSTEM).put("code", code);
    }
    return concept.put("text", text);
  }
}
