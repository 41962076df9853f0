package dev.kindred.api.rest;

/** What an {@link Interaction} answers with. */
public enum ReplyKind {
  /** One resource, which {@code _summary} and {@code _elements} can trim. */
  RESOURCE,
  /** A Bundle whose entries they can trim. */
  ENTRIES,
  /** Any other FHIR resource, or none. */
  RESULT,
  /** A picture or a text file, in the request or in the reply. */
  FILE,
  /** A part of Bulk Data, whose bodies may be of any length. Only the gateway streams. */
  STREAM
}
