package dev.kindred.api.rest;

/**
 * What becomes of a request's reply. Requests that are derived from it share this.
 *
 * @param isTrial whether the gateway only wants to know that it would succeed. The client then sees
 *     no record, so none is audited.
 */
public record Delivery(HangUp hangUp, boolean isTrial) {
  /** To a client that stays for it. */
  public static final Delivery CERTAIN = new Delivery(HangUp.NEVER, false);
}
