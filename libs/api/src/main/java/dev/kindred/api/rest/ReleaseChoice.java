package dev.kindred.api.rest;

import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Settles the releases of an exchange from its base and its media types (FHIR
 * http.html#version-parameter).
 */
public final class ReleaseChoice {
  /** The names under which {@code $convert} takes its two releases in a URL. */
  private static final List<String> SOURCE = List.of("from", "source");

  private static final List<String> TARGET = List.of("to", "target", "fhirVersion");

  private ReleaseChoice() {}

  /** A release that only one of the two media types names holds for the whole exchange. */
  public static Releases of(@Nullable Release base, Query query, Map<String, String> headers) {
    Optional<Release> sent = sent(headers, base);
    Optional<Release> wanted = wanted(query, headers, base);
    Release usual = Releases.at(base).request();
    return new Releases(
        sent.or(() -> wanted).orElse(usual), wanted.or(() -> sent).orElse(usual), base);
  }

  /** In a conversion each of the two stands alone, and the base gives the one that is not named. */
  public static Releases ofConversion(
      @Nullable Release base, Query query, Map<String, String> headers) {
    Release usual = Releases.at(base).request();
    return new Releases(
        agreed(sent(headers, null), SOURCE, query).orElse(usual),
        agreed(wanted(query, headers, null), TARGET, query).orElse(usual),
        base);
  }

  private static Optional<Release> sent(Map<String, String> headers, @Nullable Release base) {
    String header = headers.getOrDefault("Content-Type", "");
    if (header.indexOf(';') < 0) {
      return Optional.empty();
    }
    MediaType media = MediaType.parse(header);
    if (media.namesRelease() && !isServed(media, base)) {
      throw unserved(415, "Content-Type", header, media, base);
    }
    return media.release();
  }

  /**
   * The release of the weightiest media range that can be served; on a tie, of one that names any.
   */
  private static Optional<Release> wanted(
      Query query, Map<String, String> headers, @Nullable Release base) {
    Optional<String> format = query.single("_format");
    String wish = format.orElse(headers.getOrDefault("Accept", ""));
    if (wish.indexOf(';') < 0) {
      return Optional.empty();
    }
    List<MediaType> ranges = AcceptHeader.of(wish).ranges();
    return ranges.stream()
        .filter(range -> !range.namesRelease() || isServed(range, base))
        .max(Comparator.comparingDouble(MediaType::quality).thenComparing(MediaType::namesRelease))
        .orElseThrow(
            () ->
                unserved(406, format.isPresent() ? "_format" : "Accept", wish, ranges.get(0), base))
        .release();
  }

  private static boolean isServed(MediaType media, @Nullable Release base) {
    return media.release().filter(release -> base == null || release == base).isPresent();
  }

  private static Refusal unserved(
      int status, String name, String found, MediaType media, @Nullable Release base) {
    String advice =
        media.release().isEmpty() || base == null
            ? "; allowed as fhirVersion: " + listed(Release::mediaTypeVersion)
            : ", which names %s, but the base /fhir/%s speaks %s; leave fhirVersion out, or use /fhir%s"
                .formatted(
                    media.release().get().displayName(),
                    base.segment(),
                    base.displayName(),
                    Releases.path(media.release().get()));
    return Refusal.of(
        status, IssueType.NOT_SUPPORTED, name + ": found " + Issue.quote(found) + advice);
  }

  private static Optional<Release> agreed(
      Optional<Release> inMediaType, List<String> names, Query query) {
    Optional<Release> agreed = inMediaType;
    for (String name : names) {
      for (String value : query.all(name)) {
        Release release = named(name, value);
        if (agreed.orElse(release) != release) {
          throw Refusal.invalid(
              name,
              value,
              agreed.orElseThrow().displayName() + ", which the request names elsewhere");
        }
        agreed = Optional.of(release);
      }
    }
    return agreed;
  }

  private static Release named(String parameter, String value) {
    return Arrays.stream(Release.values())
        .filter(release -> release.segment().equalsIgnoreCase(value))
        .findFirst()
        .or(() -> Release.ofVersion(value))
        .orElseThrow(
            () ->
                Refusal.invalid(
                    parameter,
                    value,
                    listed(release -> release.segment() + " or " + release.mediaTypeVersion())));
  }

  static String listed(Function<Release, String> name) {
    return Arrays.stream(Release.values()).map(name).collect(Collectors.joining(", "));
  }
}
