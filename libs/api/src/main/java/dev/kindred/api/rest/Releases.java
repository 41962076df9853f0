package dev.kindred.api.rest;

import dev.kindred.fhir.definitions.Release;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The releases of one exchange. They differ only where a client names two in its media types.
 *
 * @param request that of the body, of a patch's paths and of the names of search parameters
 * @param base the release in the URL, as in {@code /fhir/r4}; null at {@code /fhir} itself
 */
public record Releases(Release request, Release reply, @Nullable Release base) {
  public static final Releases DEFAULT = at(null);

  /** The header in which the gateway tells a service what it has settled with the client. */
  public static final String HEADER = "Kindred-Releases";

  /** Those of a client that names none in a media type. */
  public static Releases at(@Nullable Release base) {
    Release release = base == null ? Release.R5 : base;
    return new Releases(release, release, base);
  }

  /** The release whose base leads a path below {@code /fhir}. */
  public static Optional<Release> leading(String path) {
    for (Release release : Release.values()) {
      int end = 1 + release.segment().length();
      if (path.startsWith(release.segment(), 1)
          && (path.length() == end || path.charAt(end) == '/')) {
        return Optional.of(release);
      }
    }
    return Optional.empty();
  }

  /** What follows {@code /fhir} in the base of a release. */
  public static String path(Release release) {
    return release == Release.R5 ? "" : "/" + release.segment();
  }

  /** What follows {@code /fhir} in the client's base. */
  public String basePath() {
    return base == null ? "" : "/" + base.segment();
  }

  /** Whether the reply is in another release than its URL stands for. */
  boolean repliesInOther() {
    return reply != (base == null ? Release.R5 : base);
  }

  public String encode() {
    return request.name() + " " + reply.name() + (base == null ? "" : " " + base.name());
  }

  public static Releases decode(String header) {
    List<Release> named = Arrays.stream(header.split(" ", -1)).map(Release::valueOf).toList();
    return new Releases(named.get(0), named.get(1), named.size() > 2 ? named.get(2) : null);
  }
}
