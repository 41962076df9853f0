package dev.kindred.api.rest;

import dev.kindred.fhir.record.VersionStamp;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What {@link HttpConditions} are held against. A deleted record does not exist, but has the
 * version and the time of its deletion.
 */
public record TargetState(boolean exists, @Nullable String version, @Nullable Instant modified) {
  public static final TargetState ABSENT = new TargetState(false, null, null);

  public static TargetState of(VersionStamp stamp) {
    return new TargetState(true, Long.toString(stamp.version()), stamp.updated());
  }

  /** What the headers of a successful read say. */
  static TargetState of(FhirReply read) {
    return new TargetState(
        true,
        Optional.ofNullable(read.headers().get("ETag"))
            .flatMap(EntityTags::parse)
            .map(etag -> etag.tags().get(0))
            .orElse(null),
        Optional.ofNullable(read.headers().get("Last-Modified"))
            .flatMap(HttpDates::parse)
            .orElse(null));
  }

  String describe(String name) {
    if (version == null) {
      return name + (exists ? " has no version" : " does not exist");
    }
    return name + (exists ? " is at version " : " was deleted, as version ") + version;
  }
}
