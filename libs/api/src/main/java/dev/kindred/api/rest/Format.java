package dev.kindred.api.rest;

import dev.kindred.fhir.definitions.Release;
import java.util.Locale;
import java.util.Set;

/** The formats of a resource, each with its media types: today's, the generic ones, and DSTU2's. */
public enum Format {
  JSON("application/fhir+json", "application/json+fhir", "application/json", "text/json"),
  XML(
      "application/fhir+xml",
      "application/xml+fhir",
      "application/xml",
      "text/xml",
      "application/atom+xml");

  /** For messages. */
  public static final String ALLOWED =
      "application/fhir+json, application/fhir+xml, application/json or application/xml";

  private final String mediaType;
  private final String oldMediaType;

  @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
  private final Set<String> otherTypes;

  Format(String mediaType, String oldMediaType, String... otherTypes) {
    this.oldMediaType = oldMediaType;
    this.mediaType = mediaType;
    this.otherTypes = Set.of(otherTypes);
  }

  public String mediaType() {
    return mediaType;
  }

  /** The media type that a release defines for it. */
  public String mediaType(Release release) {
    return release.isOlderThan(Release.STU3) ? oldMediaType : mediaType;
  }

  /** Its short name in {@code _format} and in a CapabilityStatement. */
  public String code() {
    return name().toLowerCase(Locale.ROOT);
  }

  boolean hasMediaType(String name) {
    return mediaType.equals(name) || oldMediaType.equals(name) || otherTypes.contains(name);
  }
}
