package dev.kindred.api.rest;

import dev.kindred.fhir.definitions.Release;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Picks a format from the media ranges of an Accept header (RFC 9110, section 12.5.1). */
final class Negotiation {
  private Negotiation() {}

  /** The format with the greatest weight. On a tie a named one wins, and then JSON. */
  static Optional<Format> best(String accept, Release release) {
    if (accept.equals("*/*") || accept.equals(Format.JSON.mediaType())) {
      return Optional.of(Format.JSON);
    }
    List<MediaType> ranges =
        ranges(accept).stream().filter(range -> range.allows(release)).toList();
    Weight json = Weight.of(Format.JSON, ranges);
    Weight xml = Weight.of(Format.XML, ranges);
    if (json.quality > 0 && (isBrowser(ranges) || !xml.outweighs(json))) {
      return Optional.of(Format.JSON);
    }
    return xml.quality > 0 ? Optional.of(Format.XML) : Optional.empty();
  }

  static List<MediaType> ranges(String accept) {
    return Arrays.stream(accept.split(",", -1)).map(MediaType::parse).toList();
  }

  /** A browser lists application/xml whatever it opens, which is no choice of a FHIR format. */
  private static boolean isBrowser(List<MediaType> ranges) {
    return ranges.stream().anyMatch(range -> range.name().equals("text/html"))
        && ranges.stream().noneMatch(range -> range.name().contains("fhir"));
  }

  private record Weight(double quality, boolean named) {
    static Weight of(Format format, List<MediaType> ranges) {
      return greatest(ranges, name -> format.hasMediaType(name) || name.equals(format.code()), true)
          .or(() -> greatest(ranges, "application/*"::equals, false))
          .or(() -> greatest(ranges, "*/*"::equals, false))
          .orElse(new Weight(0, false));
    }

    private static Optional<Weight> greatest(
        List<MediaType> ranges, Predicate<String> fits, boolean named) {
      return ranges.stream()
          .filter(range -> fits.test(range.name()))
          .map(range -> new Weight(range.quality(), named))
          .max(Comparator.comparingDouble(Weight::quality));
    }

    boolean outweighs(Weight other) {
      return quality > other.quality || (quality == other.quality && named && !other.named);
    }
  }
}
