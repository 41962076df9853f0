package dev.kindred.fhir.record;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The version that a body says it was read from, by {@code meta.versionId} and {@code
 * meta.lastUpdated}. An update from a version that is no longer current would undo an edit.
 *
 * <p>The time is a range as wide as its last digit, since a client's date type may drop digits.
 */
public record ReadStamp(String versionId, long version, Instant from, Instant before) {
  /** A FamilyHistory's version can have a suffix. */
  private static final Pattern VERSION = Pattern.compile("([1-9]\\d{0,17})(?:\\.[0-9a-f]{12})?");

  private static final Pattern TIME =
      Pattern.compile("[1-8]\\d{3}-[^.]{14}(?:\\.(\\d{1,6})\\d{0,3})?(?:Z|[-+].{5})");

  /** What became of that version. The SQL function {@code staleness} gives these names. */
  public enum Staleness {
    SUPERSEDED,
    DELETED,
    ERASED
  }

  /** Empty if the resource has no stamp, or one that this server cannot have given. */
  public static Optional<ReadStamp> of(JsonNode resource) {
    Matcher version = VERSION.matcher(resource.at("/meta/versionId").asText());
    Matcher time = TIME.matcher(resource.at("/meta/lastUpdated").asText());
    if (!version.matches() || !time.matches()) {
      return Optional.empty();
    }
    try {
      Instant from = OffsetDateTime.parse(time.group()).toInstant().truncatedTo(ChronoUnit.MICROS);
      int digits = time.group(1) == null ? 0 : time.group(1).length();
      Instant before = from.plus((long) Math.pow(10, 6 - digits), ChronoUnit.MICROS);
      return Optional.of(
          new ReadStamp(version.group(), Long.parseLong(version.group(1)), from, before));
    } catch (DateTimeException leapSecond) {
      return Optional.empty();
    }
  }

  public boolean is(String otherVersionId, Instant updated) {
    return versionId.equals(otherVersionId) && !updated.isBefore(from) && updated.isBefore(before);
  }

  /** The time as a literal of PostgreSQL's {@code tstzrange}. */
  public String timeRange() {
    return "[" + from + "," + before + ")";
  }

  /**
   * The 409 that says how to go on.
   *
   * @param current the version that an If-Match can name, if there is one
   */
  public Refusal refusal(Staleness staleness, String reference, @Nullable String current) {
    String override =
        current == null || staleness == Staleness.ERASED
            ? "remove those two elements"
            : "send it with If-Match: W/\"" + current + "\"";
    String advice =
        switch (staleness) {
          case SUPERSEDED ->
              "replaced. Read it again and redo the change; or, to undo the later edits";
          case DELETED -> "deleted. Discard the copy; or, to restore it";
          case ERASED -> "erased. Discard the copy; or, to store it anew";
        };
    return Refusal.of(
        409,
        IssueType.CONFLICT,
        "The body is a stale copy of %s: its meta.versionId and meta.lastUpdated are those of version %s, which has since been %s on purpose, %s"
            .formatted(reference, versionId, advice, override));
  }
}
