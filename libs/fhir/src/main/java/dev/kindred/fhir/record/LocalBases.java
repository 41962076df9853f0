package dev.kindred.fhir.record;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.Collection;
import java.util.Collections;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The base URLs under which an absolute reference means a record of this organisation. */
public record LocalBases(Set<String> urls) {
  public static final LocalBases NONE = new LocalBases(Set.of());

  private static final String PROPERTY = "bases";
  private static final String HISTORY = "/_history/";
  private static final Pattern BASE = Pattern.compile("(?i)(https?://[^/?#\\s]+)([^?#\\s]*)");

  /** Takes URLs as an operator writes them: a trailing slash or a host's case does not matter. */
  public static LocalBases of(Collection<String> urls) {
    Set<String> normal = new TreeSet<>();
    for (String url : urls) {
      if (!url.isBlank()) {
        normal.add(normalBase(url.strip()).orElseThrow(() -> noBase(url)));
      }
    }
    return new LocalBases(Collections.unmodifiableSet(normal));
  }

  private static IllegalArgumentException noBase(String url) {
    return new IllegalArgumentException(
        "found the base " + Issue.quote(url) + "; allowed: a URL such as https://ehr.example/fhir");
  }

  private static Optional<String> normalBase(String url) {
    Matcher parts = BASE.matcher(url);
    if (!parts.matches()) {
      return Optional.empty();
    }
    String base = parts.group(1).toLowerCase(Locale.ROOT) + parts.group(2);
    return Optional.of(base.endsWith("/") ? base.substring(0, base.length() - 1) : base);
  }

  /** Refuses to join the answers of two services that file records under different patients. */
  public void requireSame(LocalBases ofOtherService) {
    if (!equals(ofOtherService)) {
      throw Refusal.unavailable(
          IssueType.INCOMPLETE,
          "The two services differ in KINDRED_PATIENT_BASES or KINDRED_PUBLIC_BASE_URL, so this request might miss records; try again once both have started with the same values");
    }
  }

  public void addTo(ObjectNode message) {
    urls.forEach(message.putArray(PROPERTY)::add);
  }

  /** The bases that a service {@linkplain #addTo added} to its message. */
  public static LocalBases in(JsonNode message) {
    return new LocalBases(
        message.path(PROPERTY).valueStream().map(JsonNode::asText).collect(Collectors.toSet()));
  }

  public ReferenceTarget resolve(String reference) {
    int history = reference.lastIndexOf(HISTORY);
    String version = history < 0 ? null : reference.substring(history + HISTORY.length());
    String plain = history < 0 ? reference : reference.substring(0, history);
    int idStart = plain.lastIndexOf('/') + 1;
    int typeStart = plain.lastIndexOf('/', idStart - 2) + 1;
    String id = plain.substring(idStart);
    String type = idStart == 0 ? "" : plain.substring(typeStart, idStart - 1);
    if (!looksLikeType(type) || !Ids.isValid(id)) {
      return new ReferenceTarget(false, null, plain, version);
    }
    boolean local =
        typeStart == 0
            || normalBase(plain.substring(0, typeStart)).filter(urls::contains).isPresent();
    return new ReferenceTarget(local, type, local ? id : plain, version);
  }

  private static boolean looksLikeType(String segment) {
    return !segment.isEmpty()
        && Character.isUpperCase(segment.charAt(0))
        && segment.chars().allMatch(Character::isLetter);
  }
}
