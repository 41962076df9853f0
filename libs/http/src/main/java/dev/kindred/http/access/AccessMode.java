package dev.kindred.http.access;

/** How a process decides who may use it. */
public enum AccessMode {
  /** Each request needs a bearer token of the configured issuer. */
  TOKENS,
  /** No token is needed, but only programs on this machine get an answer. */
  LOOPBACK_ONLY,
  /** Whoever reaches the port may do anything. */
  DISABLED
}
