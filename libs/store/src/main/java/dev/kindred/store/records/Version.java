package dev.kindred.store.records;

import static java.util.Objects.requireNonNull;

import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredBody;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.record.VersionStamp;
import dev.kindred.store.access.Caller;
import io.vertx.mutiny.sqlclient.Row;
import org.jspecify.annotations.Nullable;

/**
 * One version of a record.
 *
 * @param body its {@link StoredBody}; null for a deletion, or if only its name was asked for
 */
public record Version(VersionStamp stamp, Change change, byte @Nullable [] body) {
  /** The columns that {@link #of} reads, but for the body that follows them. */
  public static final String COLUMNS = "id, version, updated, change";

  public static Version of(StoredType type, Row row) {
    VersionStamp stamp =
        new VersionStamp(
            type, row.getString(0), row.getLong(1), row.getOffsetDateTime(2).toInstant());

    return new Version(stamp, Change.ofCode(row.getShort(3)), PackedBody.in(row, 4));
  }

  /**
   * As {@link #of}, for a version that the caller gets to see. The row must also have its patient.
   */
  public static Version read(Caller caller, StoredType type, Row row) {
    Version version = of(type, row);
    caller.trail().read(version.stamp, row.getString("patient"));
    return version;
  }

  public boolean isDeletion() {
    return change == Change.DELETE;
  }

  /** This version, unless it is a deletion, which is a 410. */
  public Version live() {
    if (isDeletion()) {
      throw Refusal.of(
              410, IssueType.DELETED, stamp.reference() + " was deleted at " + stamp.lastUpdated())
          .withHeader("ETag", stamp.etag());
    }
    return this;
  }

  /** The whole resource as JSON. */
  public byte[] resource(Release release) {
    return StoredBody.resource(stamp, requireNonNull(body, "a deletion has no resource"), release);
  }

  public long size() {
    return body == null ? 0 : body.length;
  }
}
