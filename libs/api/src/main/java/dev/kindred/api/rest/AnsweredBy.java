package dev.kindred.api.rest;

/** The process that must have a handler for an {@link Interaction}. */
public enum AnsweredBy {
  GATEWAY,
  /** The service that stores the path's {@code {type}}. */
  OWNER,
  FMH,
  RELATEDPERSON,
  /** Each service has a handler for its part, and the gateway one that joins the parts. */
  BOTH;

  /** Whether the gateway can pass the request on to one service as it is. */
  public boolean isOneService() {
    return this != GATEWAY && this != BOTH;
  }
}
