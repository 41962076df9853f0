package dev.kindred.api.userdefinitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.paging.BundleEntry;
import dev.kindred.api.paging.Cursor;
import dev.kindred.api.paging.Offset;
import dev.kindred.api.paging.Page;
import dev.kindred.api.paging.PageSize;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.Limits;
import dev.kindred.api.rest.Query;
import dev.kindred.api.search.QueryValue;
import dev.kindred.api.search.SearchNames;
import dev.kindred.api.search.Sort;
import dev.kindred.api.search.Total;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.DefinitionType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;

/** The search among definitions, which are few enough to be matched in memory. */
public final class DefinitionSearch {
  private static final Map<String, String> COMMON =
      Map.of(
          "_id", "token", "name", "string", "status", "token", "title", "string", "url", "uri",
          "version", "token");

  private final List<Predicate<JsonNode>> criteria = new ArrayList<>();

  /** The search parameters of a type of definition, with the type of each. */
  public static NavigableMap<String, String> parameters(DefinitionType type) {
    NavigableMap<String, String> all = new TreeMap<>(COMMON);
    all.putAll(
        switch (type) {
          case SEARCH_PARAMETER -> Map.of("base", "token", "code", "token");
          case STRUCTURE_DEFINITION -> Map.of("kind", "token", "type", "uri");
          case VALUE_SET, CODE_SYSTEM -> Map.of();
        });
    return all;
  }

  /** The search by which a write names its definition. It is always strict, and never empty. */
  public static DefinitionSearch condition(DefinitionType type, Query query) {
    Query criteria = query.without(SearchNames.RESULT_PARAMETERS);
    if (criteria.isEmpty()
        || criteria.parameters().stream().anyMatch(one -> one.value().isEmpty())) {
      throw Refusal.of(
          400,
          IssueType.INVALID,
          "A conditional write needs a search of %s with a value for each parameter, such as url=…"
              .formatted(type.fhirName()));
    }
    return new DefinitionSearch(
        SearchNames.screen(query, parameters(type).keySet(), type.fhirName(), Leniency.NONE)
            .query());
  }

  /** Reads a query in which every parameter is known; see {@link SearchNames#screen}. */
  public DefinitionSearch(Query query) {
    for (Query.Parameter given : query.without(SearchNames.RESULT_PARAMETERS).parameters()) {
      String name = given.name();
      if (!name.matches("\\w+|(name|title):(exact|contains)|url:below")) {
        throw Refusal.ofParameter(
            IssueType.NOT_SUPPORTED,
            name,
            "unknown modifier or chain; allowed: name:exact, name:contains, title:exact, title:contains, url:below");
      }
      List<String> values =
          QueryValue.alternatives(name, "", given.value()).stream().map(QueryValue::text).toList();
      criteria.add(resource -> values.stream().anyMatch(value -> matches(resource, name, value)));
    }
    if (!query.all(Sort.PARAMETER).isEmpty()) {
      throw Refusal.ofParameter(
          IssueType.NOT_SUPPORTED, Sort.PARAMETER, "definitions come in the order of their ids");
    }
  }

  /** Takes a whole resource or its {@link DefinitionHeading}. */
  public boolean matches(JsonNode resource) {
    return criteria.stream().allMatch(criterion -> criterion.test(resource));
  }

  private static boolean matches(JsonNode resource, String name, String value) {
    String own = resource.path(SearchNames.code(name)).asText();
    return switch (name) {
      case "_id" -> value.equals(resource.path("id").asText());
      case "name", "title" ->
          own.toLowerCase(Locale.ROOT).startsWith(value.toLowerCase(Locale.ROOT));
      case "name:contains", "title:contains" ->
          own.toLowerCase(Locale.ROOT).contains(value.toLowerCase(Locale.ROOT));
      case "name:exact", "title:exact", "version" -> value.equals(own);
      case "url:below" -> own.startsWith(value);
      case "type" -> value.equals(own) || value.equals(Definitions.TYPE_URL + own);
      case "kind" ->
          isCode(value, "http://hl7.org/fhir/structure-definition-kind", resource.path("kind"));
      case "url" ->
          value.equals(resource.path("url").asText())
              || value.equals(
                  resource.path("url").asText() + "|" + resource.path("version").asText());
      case "base" ->
          resource
              .path("base")
              .valueStream()
              .anyMatch(base -> isCode(value, "http://hl7.org/fhir/fhir-types", base));
      case "status" ->
          isCode(value, "http://hl7.org/fhir/publication-status", resource.path("status"));
      default -> isCode(value, "", resource.path("code"));
    };
  }

  private static boolean isCode(String value, String system, JsonNode code) {
    return value.equals(code.asText())
        || value.equals(system + "|" + code.asText())
        || value.equals(system + "|");
  }

  /** The page of the matches that a query asks for, each as {@code shown} gives it. */
  public static Page page(
      List<ListedDefinition> matches,
      Query query,
      String base,
      Function<ListedDefinition, ObjectNode> shown) {
    String after =
        Cursor.in(query, position -> position.path(0).isTextual())
            .map(position -> position.path(0).asText())
            .orElse("");
    List<ListedDefinition> rest =
        matches.stream()
            .filter(one -> one.id().compareTo(after) > 0)
            .sorted(Comparator.comparing(ListedDefinition::id))
            .skip(Offset.of(query))
            .toList();
    List<Page.Hit> hits = new ArrayList<>();
    long bytes = 0;
    for (ListedDefinition one : rest.subList(0, Math.min(rest.size(), PageSize.of(query)))) {
      Page.Hit hit = hit(shown.apply(one), base);
      bytes += hit.entry().length;
      if (bytes > Limits.PAGE_BYTES && !hits.isEmpty()) {
        break;
      }
      hits.add(hit);
    }
    return new Page(
        hits,
        rest.size() > hits.size(),
        Total.of(query) == Total.NONE ? null : Long.valueOf(matches.size()));
  }

  private static Page.Hit hit(ObjectNode resource, String base) {
    String id = resource.path("id").asText();
    String reference = resource.path("resourceType").asText() + "/" + id;
    return new Page.Hit(
        reference,
        resource.at("/meta/versionId").asLong(),
        Json.array().add(id),
        BundleEntry.match(base + "/" + reference, Json.bytes(resource)));
  }
}
