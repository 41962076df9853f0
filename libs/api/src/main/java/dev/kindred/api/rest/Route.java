package dev.kindred.api.rest;

import static java.util.Objects.requireNonNull;

import dev.kindred.api.access.RequiredScope;
import dev.kindred.fhir.dstu1.FamilyHistoryHead;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** The interaction that a method and a path ask for, with the path's checked variables. */
public final class Route {
  private static final Pattern RELEASE_LIKE = Pattern.compile("(?i)(r|d?stu)\\d\\w?|\\d\\.[\\d.]+");
  private static final Map<Interaction, List<String>> TEMPLATES = new EnumMap<>(Interaction.class);

  /** The interactions by the first segment of their paths, which is empty for the base itself. */
  private static final Map<String, List<Interaction>> BY_START = new HashMap<>();

  static {
    for (Interaction interaction : Interaction.values()) {
      List<String> template = segments(interaction.template());
      TEMPLATES.put(interaction, template);
      String first = template.isEmpty() ? "" : template.get(0);
      Collection<String> starts =
          switch (first) {
            case "{type}" -> StoredType.names();
            case "{definition}" ->
                Arrays.stream(DefinitionType.values()).map(DefinitionType::fhirName).toList();
            default -> List.of(first);
          };
      starts.forEach(
          start -> BY_START.computeIfAbsent(start, unused -> new ArrayList<>()).add(interaction));
    }
  }

  private final Interaction interaction;
  private final List<String> path;

  private Route(Interaction interaction, List<String> path) {
    this.interaction = interaction;
    this.path = path;
  }

  /** Reads a path below the base, still percent-encoded. An unknown one is a 404 or a 405. */
  public static Route of(String method, String encodedPath) {
    return of(method, segments(encodedPath), false);
  }

  private static Route of(String method, List<String> path, boolean familyHistory) {
    List<String> matched = path;
    if (familyHistory) {
      matched = new ArrayList<>(path);
      matched.set(0, StoredType.LIST.fhirName());
    }
    String verb = method.equals("HEAD") ? "GET" : method;
    Set<String> allowed = new TreeSet<>();
    for (Interaction candidate :
        BY_START.getOrDefault(matched.isEmpty() ? "" : matched.get(0), List.of())) {
      if (matches(requireNonNull(TEMPLATES.get(candidate)), matched)) {
        if (candidate.method().equals(verb)) {
          return new Route(candidate, path).checked();
        }
        allowed.add(candidate.method());
      }
    }
    if (allowed.isEmpty()) {
      throw notFound(path);
    }
    if (allowed.contains("GET")) {
      allowed.add("HEAD");
    }
    String methods = String.join(", ", allowed);
    throw Refusal.of(
            405,
            IssueType.NOT_SUPPORTED,
            "The method %s is not supported at %s; allowed: %s"
                .formatted(Issue.quote(method), Issue.quote("/" + String.join("/", path)), methods))
        .withHeader("Allow", methods);
  }

  /** As {@link #of}, for a request of its own, which may also be about a FamilyHistory. */
  public static Route ofRequest(String method, String encodedPath) {
    List<String> path = segments(encodedPath);
    return of(method, path, !path.isEmpty() && path.get(0).equals(FamilyHistoryHead.TYPE));
  }

  private static List<String> segments(String encodedPath) {
    List<String> segments = new ArrayList<>(4);
    for (String segment : encodedPath.split("/", -1)) {
      if (!segment.isEmpty()) {
        segments.add(PercentEncoding.decode(segment));
      }
    }
    return segments;
  }

  private static boolean matches(List<String> template, List<String> path) {
    if (template.size() != path.size()) {
      return false;
    }
    for (int i = 0; i < path.size(); i++) {
      String segment = path.get(i);
      boolean fits =
          switch (template.get(i)) {
            case "{type}" -> StoredType.named(segment).isPresent();
            case "{definition}" -> DefinitionType.named(segment).isPresent();
            case "{id}", "{versionId}" ->
                !segment.startsWith("$")
                    && !segment.equals("_history")
                    && !segment.equals("_search");
            default -> template.get(i).equals(segment);
          };
      if (!fits) {
        return false;
      }
    }
    return true;
  }

  private Route checked() {
    List<String> template = requireNonNull(TEMPLATES.get(interaction));
    for (int i = 1; i < path.size(); i++) {
      if (template.get(i).startsWith("{") && !Ids.isValid(path.get(i))) {
        throw Refusal.of(
            400,
            IssueType.INVALID,
            "The URL has the id " + Issue.quote(path.get(i)) + "; allowed: " + Ids.RULE);
      }
    }
    return this;
  }

  private static Refusal notFound(List<String> path) {
    String first = path.get(0);
    String last = path.get(path.size() - 1);
    String text;
    if (first.equals(FamilyHistoryHead.TYPE)) {
      text =
          "FamilyHistory has create, read, update and search at /fhir/0.4.0 and /fhir/dstu1, and nothing else";
    } else if (last.startsWith("$")) {
      text = "The operation " + Issue.quote(last) + " is not supported here";
    } else if (RELEASE_LIKE.matcher(first).matches()) {
      text =
          "No release has the base "
              + Issue.quote("/fhir/" + first)
              + "; allowed: "
              + ReleaseChoice.listed(release -> "/fhir" + Releases.path(release));
    } else if (Character.isLetter(first.charAt(0)) && !BY_START.containsKey(first)) {
      text =
          "The resource type "
              + Issue.quote(first)
              + " is not served here; "
              + Nearest.advice(first, StoredType.names());
    } else {
      text =
          "No interaction has the path "
              + Issue.quote("/" + String.join("/", path))
              + "; see /metadata";
    }
    return Refusal.of(404, IssueType.NOT_SUPPORTED, text);
  }

  public Interaction interaction() {
    return interaction;
  }

  /** The path below the base in its normal form, with a leading slash unless it is empty. */
  public String path() {
    return path.isEmpty() ? "" : "/" + String.join("/", path);
  }

  /** The path with its variables left open but for the type, and so with nothing of a client's. */
  public String template() {
    if (interaction.isOnDefinitions()) {
      return interaction.template().replace("{definition}", path.get(0));
    }
    return hasType()
        ? interaction.template().replace("{type}", variable("{type}"))
        : interaction.template();
  }

  /** The path of the same request at its primary route: for a search by POST, that of the GET. */
  public String primaryPath() {
    List<String> segments =
        requireNonNull(TEMPLATES.get(interaction.primary())).stream()
            .map(segment -> segment.startsWith("{") ? variable(segment) : segment)
            .toList();
    return segments.isEmpty() ? "" : "/" + String.join("/", segments);
  }

  /** What a token must grant; empty for a route that is open to all. */
  public List<RequiredScope> requiredScopes(Map<String, String> headers) {
    return interaction.scopes().of(this, headers);
  }

  /** Whether the path has the variable {@code {type}}. */
  public boolean hasType() {
    return requireNonNull(TEMPLATES.get(interaction)).contains("{type}");
  }

  /** For a FamilyHistory, the List as which it is stored. */
  public StoredType type() {
    return isFamilyHistory() ? StoredType.LIST : StoredType.named(variable("{type}")).orElseThrow();
  }

  /** Whether it is a read, a vread or a search by GET of one stored type. */
  public boolean isPlainRead() {
    return (interaction == Interaction.READ
            || interaction == Interaction.VREAD
            || interaction == Interaction.SEARCH_TYPE)
        && !isFamilyHistory();
  }

  public boolean isFamilyHistory() {
    return !path.isEmpty() && path.get(0).equals(FamilyHistoryHead.TYPE);
  }

  public DefinitionType definitionType() {
    return DefinitionType.named(path.get(0)).orElseThrow();
  }

  public String id() {
    return variable("{id}");
  }

  public String versionId() {
    return variable("{versionId}");
  }

  private String variable(String name) {
    return path.get(requireNonNull(TEMPLATES.get(interaction)).indexOf(name));
  }
}
