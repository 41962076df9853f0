package dev.kindred.api.rest;

import dev.kindred.fhir.definitions.Release;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The weighted choices of Accept or Accept-Encoding (RFC 9110, section 12.5). */
public record AcceptHeader(List<MediaType> ranges) {
  public static AcceptHeader of(@Nullable String header) {
    return new AcceptHeader(
        header == null
            ? List.of()
            : Arrays.stream(header.split(",", -1)).map(MediaType::parse).toList());
  }

  /** Whether it names a choice that fits, with a weight above 0. */
  public boolean names(Predicate<String> fits) {
    return ranges.stream().anyMatch(range -> fits.test(range.name()) && range.quality() > 0);
  }

  /** Whether it takes a reply of this interaction that is in no FHIR format. */
  public static boolean asksForFile(String accept, Interaction interaction) {
    return (interaction.reply() == ReplyKind.STREAM
            && of(accept).names(name -> name.contains("ndjson")))
        || (interaction.reply() == ReplyKind.FILE
            && of(accept).names(name -> name.startsWith("image/") || name.equals("text/plain")));
  }

  /**
   * Whether the type outweighs JSON, or ties with it and comes first. Further down the list it has
   * to beat a JSON that is named: a browser lists every kind of image that it can show.
   */
  public boolean prefersToJson(String mediaType) {
    double own = Weight.greatest(ranges, mediaType::equals, true).map(Weight::quality).orElse(0.0);
    Weight json = Weight.of(Format.JSON, ranges);
    return own > 0
        && (ranges.get(0).name().equals(mediaType)
            ? own >= json.quality
            : json.named && own > json.quality);
  }

  /** The format with the greatest weight. On a tie a named one wins, and then JSON. */
  static Optional<Format> best(String accept, Release release) {
    if (accept.equals("*/*") || accept.equals(Format.JSON.mediaType())) {
      return Optional.of(Format.JSON);
    }
    List<MediaType> ranges =
        of(accept).ranges.stream().filter(range -> range.allows(release)).toList();
    Weight json = Weight.of(Format.JSON, ranges);
    Weight xml = Weight.of(Format.XML, ranges);
    if (json.quality > 0 && (isBrowser(ranges) || !xml.outweighs(json))) {
      return Optional.of(Format.JSON);
    }
    return xml.quality > 0 ? Optional.of(Format.XML) : Optional.empty();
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
