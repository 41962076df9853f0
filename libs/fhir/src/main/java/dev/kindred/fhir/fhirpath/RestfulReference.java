package dev.kindred.fhir.fhirpath;

import dev.kindred.fhir.definitions.Definitions;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The type and id that a RESTful reference names (FHIR references.html#literal). */
public record RestfulReference(String type, String id) {
  private static final String TAIL =
      "([A-Z][A-Za-z]{1,63})/([A-Za-z0-9.-]{1,64})(?:/_history/[A-Za-z0-9.-]{1,64})?";
  private static final int MAX_TAIL_LENGTH = 204;
  private static final Pattern RELATIVE = Pattern.compile(TAIL);
  private static final Pattern ABSOLUTE = Pattern.compile("/" + TAIL + "\\z");
  private static final Pattern SCHEME = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*+:.");

  /** Empty for a URN, a {@code #local} reference, or a URL that names no resource type. */
  public static Optional<RestfulReference> of(String reference, Definitions definitions) {
    Matcher matcher = RELATIVE.matcher(reference);
    if (!matcher.matches()) {
      matcher = ABSOLUTE.matcher(reference);
      if (!isAbsolute(reference)
          || !matcher.find(Math.max(0, reference.length() - MAX_TAIL_LENGTH))) {
        return Optional.empty();
      }
    }
    return definitions.isResourceType(matcher.group(1))
        ? Optional.of(new RestfulReference(matcher.group(1), matcher.group(2)))
        : Optional.empty();
  }

  public static boolean isAbsolute(String reference) {
    return SCHEME.matcher(reference).lookingAt();
  }

  /** The type that {@code Reference.type} names, by name or by its definition's URL. */
  public static String typeName(String uri) {
    return uri.startsWith(Definitions.TYPE_URL)
        ? uri.substring(Definitions.TYPE_URL.length())
        : uri;
  }
}
