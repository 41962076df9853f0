package dev.kindred.fhir.definitions;

import java.util.Arrays;
import java.util.Optional;

/** A release of FHIR, newest first. */
public enum Release {
  R5("r5", "5.0.0", "5.0", "R5"),
  R4B("r4b", "4.3.0", "4.3", "R4B"),
  R4("r4", "4.0.1", "4.0", "R4"),
  STU3("stu3", "3.0.2", "3.0", "STU3"),
  DSTU2("dstu2", "1.0.2", "1.0", "DSTU2"),
  DRAFT_0_5("0.5.0", "0.5.0", "0.5", "draft 0.5.0"),
  DRAFT_0_4("0.4.0", "0.4.0", "0.4", "draft 0.4.0"),
  DSTU1("dstu1", "0.0.82", "0.0", "DSTU1");

  private final String segment;
  private final String fhirVersion;
  private final String mediaTypeVersion;
  private final String displayName;

  Release(String segment, String fhirVersion, String mediaTypeVersion, String displayName) {
    this.segment = segment;
    this.fhirVersion = fhirVersion;
    this.mediaTypeVersion = mediaTypeVersion;
    this.displayName = displayName;
  }

  /** The release of a version number with or without its patch level: 4.0, 4.0.0 or 4.0.1. */
  public static Optional<Release> ofVersion(String version) {
    return Arrays.stream(values())
        .filter(release -> (version + ".").startsWith(release.mediaTypeVersion + "."))
        .findFirst();
  }

  public boolean isOlderThan(Release other) {
    return compareTo(other) > 0;
  }

  /** Until STU3, a JSON object could hold {@code fhir_comments}, and a div needed no namespace. */
  public boolean hasEarlyJson() {
    return isOlderThan(STU3);
  }

  /** Its name in a path, such as {@code r4}. */
  public String segment() {
    return segment;
  }

  /** Such as {@code 4.0.1}. */
  public String fhirVersion() {
    return fhirVersion;
  }

  /** The {@code fhirVersion} parameter of a media type, such as {@code 4.0}. */
  public String mediaTypeVersion() {
    return mediaTypeVersion;
  }

  public String displayName() {
    return displayName;
  }
}
