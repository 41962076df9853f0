package dev.kindred.api.rest;

import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a write expects to replace (FHIR http.html#concurrency).
 *
 * @param version the version that must be current, for {@link Kind#VERSION}
 */
public record Precondition(Kind kind, long version) {
  public static final Precondition NONE = new Precondition(Kind.NONE, 0);

  public static final Precondition ABSENT = new Precondition(Kind.ABSENT, 0);

  private static final Pattern ETAG = Pattern.compile("(?:[Ww]/)?(\"?)(\\d{1,18})\\1");

  /** No demand, {@code If-Match: W/"3"}, {@code If-Match: *} and {@code If-None-Match: *}. */
  public enum Kind {
    NONE,
    VERSION,
    PRESENT,
    ABSENT
  }

  public static Precondition ofVersion(long version) {
    return new Precondition(Kind.VERSION, version);
  }

  public static Precondition of(FhirRequest request) {
    Optional<String> ifMatch = request.header("If-Match").map(String::strip);
    Optional<String> ifNoneMatch = request.header("If-None-Match").map(String::strip);
    if (ifNoneMatch.isPresent()) {
      if (!ifNoneMatch.get().equals("*") || ifMatch.isPresent()) {
        throw Refusal.invalid(
            "If-None-Match", ifNoneMatch.get(), "on a write, only * and without If-Match");
      }
      return ABSENT;
    }
    return ifMatch.map(Precondition::fromIfMatch).orElse(NONE);
  }

  private static Precondition fromIfMatch(String header) {
    if (header.equals("*")) {
      return new Precondition(Kind.PRESENT, 0);
    }
    Matcher etag = ETAG.matcher(header);
    if (!etag.matches()) {
      throw Refusal.invalid("If-Match", header, "one version tag such as W/\"3\", or *");
    }
    return ofVersion(Long.parseLong(etag.group(2)));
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
    return Refusal.of(412, IssueType.CONFLICT, text);
  }
}
