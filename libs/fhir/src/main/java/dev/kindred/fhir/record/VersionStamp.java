package dev.kindred.fhir.record;

import java.time.Instant;

/** What the server adds to a record: the names of one version, and when it was written. */
public record VersionStamp(StoredType type, String id, long version, Instant updated) {

  public String reference() {
    return type.fhirName() + "/" + id;
  }

  public String versionedReference() {
    return reference() + "/_history/" + version;
  }

  public String etag() {
    return "W/\"" + version + "\"";
  }

  public String lastUpdated() {
    return Timestamps.instant(updated);
  }

  public String lastModified() {
    return Timestamps.httpDate(updated);
  }
}
