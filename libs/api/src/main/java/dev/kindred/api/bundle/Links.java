package dev.kindred.api.bundle;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.api.patch.Patch;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds and rewrites the links between the entries of a transaction: in references, in elements of
 * the types uri, url, oid and uuid, and in the narrative, but not in canonicals (FHIR
 * http.html#trules). A link is an entry's {@code fullUrl}, or a search such as {@code
 * Patient?identifier=x}.
 */
public final class Links {
  private static final Set<String> URI_TYPES = Set.of("uri", "url", "oid", "uuid");
  private static final Pattern SEARCH = Pattern.compile("[A-Z][A-Za-z]*\\?");
  private static final Pattern IN_NARRATIVE =
      Pattern.compile("(\\s(?:href|src)\\s*=\\s*[\"'])([^\"'<>]*+)");

  /** The id may be any, since that of a create is ignored. */
  private static final Pattern RESTFUL =
      Pattern.compile("(https?://.{1,1000}/)[A-Z][A-Za-z]+/[^/]+");

  private static final String HISTORY = "/_history/";

  private Links() {}

  /**
   * The links in one resource.
   *
   * @param entries the fullUrls that it names
   * @param searches its conditional references
   * @param dangling its references to a {@code urn:uuid} that no entry has
   */
  public record Mentions(Set<String> entries, Set<String> searches, Set<String> dangling) {
    public static final Mentions NONE = new Mentions(Set.of(), Set.of(), Set.of());
  }

  /** Takes each text that may be a link, and returns the text to stand in its place. */
  public interface Visitor {
    String visit(String text, boolean isReference);
  }

  /** What an entry's relative references are read against (FHIR bundle.html#references). */
  public static String base(EntryRequest entry) {
    Matcher own = RESTFUL.matcher(Objects.requireNonNullElse(entry.fullUrl(), ""));
    return own.matches() ? own.group(1) : entry.request().base() + "/";
  }

  /** The links in the resource or the patch of an entry. */
  public static Mentions mentions(ObjectNode resource, EntryRequest entry, Set<String> fullUrls) {
    String base = base(entry);
    Mentions found =
        new Mentions(new LinkedHashSet<>(), new LinkedHashSet<>(), new LinkedHashSet<>());
    Visitor noting =
        (text, isReference) -> {
          Optional<String> named = entryNamed(text, base, fullUrls);
          named.ifPresent(found.entries::add);
          if (named.isEmpty() && isReference && isSearch(text)) {
            found.searches.add(text);
          } else if (named.isEmpty() && isReference && text.startsWith("urn:uuid:")) {
            found.dangling.add(text);
          }
          return text;
        };
    walk(resource, definitions(entry), noting);
    if (entry.interaction().method().equals("PATCH")) {
      Patch.of(entry.request()).texts().references().forEach(text -> noting.visit(text, true));
    }
    return found;
  }

  /**
   * Replaces each link in the resource by what {@code targets} has for it, such as Patient/1.
   *
   * @param isSent whether a link came with the entry, and was not in the record that it patches
   */
  public static void rewrite(
      ObjectNode resource,
      EntryRequest entry,
      Map<String, String> targets,
      Predicate<String> isSent) {
    if (!targets.isEmpty()) {
      String base = base(entry);
      walk(
          resource,
          definitions(entry),
          (text, isReference) -> {
            if (isSearch(text)) {
              return isReference ? targets.getOrDefault(text, text) : text;
            }
            return entryNamed(text, base, targets.keySet())
                .filter(link -> isSent.test(text))
                .map(link -> rewritten(text, link, requireNonNull(targets.get(link))))
                .orElse(text);
          });
    }
  }

  /** Puts what the visitor returns in the place of each link, and says whether any changed. */
  public static boolean replace(ObjectNode resource, EntryRequest entry, Visitor visitor) {
    AtomicBoolean changed = new AtomicBoolean();
    walk(
        resource,
        definitions(entry),
        (text, isReference) -> {
          String other = visitor.visit(text, isReference);
          changed.compareAndSet(false, !other.equals(text));
          return other;
        });
    return changed.get();
  }

  /** Replaces the links among the values of a search, where a client may name another entry. */
  public static Query rewrite(Query search, Map<String, String> targets) {
    return replace(search, (parameter, value) -> targets.getOrDefault(value, value));
  }

  /** {@code replacement} takes a parameter's name and one of its values. */
  public static Query replace(Query search, BinaryOperator<String> replacement) {
    return new Query(
        search.parameters().stream()
            .map(parameter -> mayLink(parameter) ? replaced(parameter, replacement) : parameter)
            .toList());
  }

  private static Query.Parameter replaced(
      Query.Parameter parameter, BinaryOperator<String> replacement) {
    return new Query.Parameter(
        parameter.name(),
        values(parameter)
            .map(value -> replacement.apply(parameter.name(), value))
            .collect(Collectors.joining(",")));
  }

  /** The values of a search that could be links. */
  public static Stream<String> values(Query search) {
    return search.parameters().stream().filter(Links::mayLink).flatMap(Links::values);
  }

  private static Stream<String> values(Query.Parameter parameter) {
    return Arrays.stream(parameter.value().split(",", -1));
  }

  /**
   * An identifier may well be the very UUID that its entry has as fullUrl, and is no link. A chain
   * is followed before any link is known.
   */
  private static boolean mayLink(Query.Parameter parameter) {
    String name = parameter.name();
    return !name.endsWith("identifier") && !name.contains(".") && !name.startsWith("_has");
  }

  public static boolean isSearch(String text) {
    return SEARCH.matcher(text).lookingAt();
  }

  public static Optional<String> entryNamed(String text, String base, Set<String> fullUrls) {
    String plain = withoutSuffix(text);
    return plain.isEmpty()
        ? Optional.empty()
        : Stream.of(plain, base + plain).filter(fullUrls::contains).findFirst();
  }

  public static String withoutSuffix(String text) {
    return text.substring(0, suffixStart(text));
  }

  /** Where a version or a fragment starts. */
  private static int suffixStart(String text) {
    return IntStream.of(text.indexOf(HISTORY), text.indexOf('#'))
        .filter(at -> at >= 0)
        .min()
        .orElse(text.length());
  }

  private static String rewritten(String text, String link, String target) {
    String suffix = text.substring(suffixStart(text));
    if (suffix.startsWith(HISTORY) && !link.endsWith(target)) {
      throw Refusal.of(
          400,
          IssueType.NOT_SUPPORTED,
          "The link "
              + Issue.quote(text)
              + " names a version of an entry that is stored under another id, whose versions differ; leave the version out");
    }
    return target + suffix;
  }

  private static Definitions definitions(EntryRequest entry) {
    return Definitions.of(entry.request().release());
  }

  private static void walk(ObjectNode resource, Definitions definitions, Visitor visitor) {
    String type = resource.path("resourceType").asText();
    if (definitions.isResourceType(type)) {
      walk(resource, definitions.structure(type), false, definitions, visitor);
    }
  }

  private static void walk(
      ObjectNode object,
      Structure structure,
      boolean isReference,
      Definitions definitions,
      Visitor visitor) {
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      String name = member.getKey();
      Property property = structure.property(name.startsWith("_") ? name.substring(1) : name);
      if (property == null) {
        continue;
      }
      boolean literal = isReference && name.equals("reference");
      if (member.getValue() instanceof ArrayNode items) {
        for (int i = 0; i < items.size(); i++) {
          items.set(i, visited(items.get(i), property, literal, definitions, visitor));
        }
      } else {
        member.setValue(visited(member.getValue(), property, literal, definitions, visitor));
      }
    }
  }

  private static JsonNode visited(
      JsonNode value,
      Property property,
      boolean literal,
      Definitions definitions,
      Visitor visitor) {
    String type = property.type().code();
    if (value instanceof ObjectNode object) {
      if (property.holdsResource()) {
        walk(object, definitions, visitor);
      } else {
        walk(object, property.content(), type.equals("Reference"), definitions, visitor);
      }
    } else if (value.isTextual() && (literal || URI_TYPES.contains(type))) {
      return TextNode.valueOf(visitor.visit(value.asText(), literal));
    } else if (value.isTextual() && type.equals("xhtml")) {
      return TextNode.valueOf(
          IN_NARRATIVE
              .matcher(value.asText())
              .replaceAll(
                  link ->
                      Matcher.quoteReplacement(
                          link.group(1) + visitor.visit(link.group(2), false))));
    }
    return value;
  }
}
