package dev.kindred.api.rest;

import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import org.jspecify.annotations.Nullable;

/**
 * What a write expects to replace (FHIR http.html#concurrency), in the forms that the store checks.
 *
 * @param version the version that must be current, for {@link Kind#VERSION}
 * @param fault the text of its 412, where that does not follow from the kind
 */
public record Precondition(Kind kind, long version, @Nullable String fault) {
  public static final Precondition NONE = new Precondition(Kind.NONE, 0, null);
  public static final Precondition PRESENT = new Precondition(Kind.PRESENT, 0, null);
  public static final Precondition ABSENT = new Precondition(Kind.ABSENT, 0, null);

  /** No demand, {@code If-Match: W/"3"}, {@code If-Match: *} and {@code If-None-Match: *}. */
  public enum Kind {
    NONE,
    VERSION,
    PRESENT,
    ABSENT
  }

  public static Precondition ofVersion(long version) {
    return new Precondition(Kind.VERSION, version, null);
  }

  /** One that no record meets. The store refuses it only to a caller who may write the record. */
  public static Precondition unmet(String fault) {
    return new Precondition(Kind.VERSION, -1, fault);
  }

  /** The 412 for a record that is not as expected; {@code current} is 0 when there is none. */
  public Refusal failure(String reference, long current) {
    String found =
        current == 0 ? reference + " does not exist" : reference + " is at version " + current;
    String text =
        switch (kind) {
          case ABSENT -> "If-None-Match: * expects no record, but " + found;
          case VERSION ->
              "If-Match expects version "
                  + version
                  + ", but "
                  + found
                  + "; read it again and redo the change";
          case PRESENT, NONE ->
              "If-Match: * expects a record, but " + reference + " does not exist";
        };
    return Refusal.of(412, IssueType.CONFLICT, fault != null ? fault : text);
  }
}
