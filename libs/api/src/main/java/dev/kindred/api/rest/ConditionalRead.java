package dev.kindred.api.rest;

import dev.kindred.fhir.record.VersionStamp;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Optional;

/** Decides whether the copy that a client holds is still current (RFC 9110, section 13). */
public final class ConditionalRead {
  private ConditionalRead() {}

  public static boolean isUnchanged(FhirRequest request, VersionStamp stamp) {
    Optional<String> tags = request.header("If-None-Match");
    if (tags.isPresent()) {
      return Arrays.stream(tags.get().split(",", -1))
          .map(tag -> tag.strip().replaceAll("^W/|\"", ""))
          .anyMatch(tag -> tag.equals("*") || tag.equals(Long.toString(stamp.version())));
    }
    return request
        .header("If-Modified-Since")
        .flatMap(ConditionalRead::date)
        .filter(since -> !stamp.updated().truncatedTo(ChronoUnit.SECONDS).isAfter(since))
        .isPresent();
  }

  private static Optional<Instant> date(String header) {
    try {
      return Optional.of(DateTimeFormatter.RFC_1123_DATE_TIME.parse(header.strip(), Instant::from));
    } catch (DateTimeParseException e) {
      // The RFC has a server ignore a date that it cannot read.
      return Optional.empty();
    }
  }
}
