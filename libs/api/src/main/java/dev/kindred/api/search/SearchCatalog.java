package dev.kindred.api.search;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.fhirpath.FhirPathException;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The search parameters of some resource types, and all else that decides how a record is indexed.
 *
 * @param generation the number of this state of the definitions, which each indexed row records
 * @param unready for each type, the parameters that cannot be searched yet, each with the reason
 */
public record SearchCatalog(
    int generation,
    LocalBases bases,
    Vocabulary vocabulary,
    Map<StoredType, NavigableMap<String, SearchParameter>> byType,
    Map<StoredType, Map<String, String>> unready) {
  /** HL7's parameters on Resource that are about a resource's own elements. */
  private static final Set<String> COMMON =
      Set.of("_id", "_lastUpdated", "_tag", "_security", "_profile", "_source", "_language");

  /** HL7's parameters of the types, and further ones. */
  public static SearchCatalog compile(
      ParameterCompiler compiler, Collection<StoredType> types, List<ObjectNode> further) {
    Map<StoredType, NavigableMap<String, SearchParameter>> byType = new EnumMap<>(StoredType.class);
    for (StoredType type : types) {
      List<ObjectNode> all = builtIn(Definitions.r5(), type, further);
      NavigableMap<String, SearchParameter> parameters = new TreeMap<>();
      all.forEach(
          definition ->
              parameters.put(
                  definition.path("code").asText(), compiler.compile(type, definition, all)));
      byType.put(type, parameters);
    }
    return new SearchCatalog(0, compiler.bases(), compiler.vocabulary(), byType, Map.of());
  }

  /** The definitions that {@link #compile} takes for a type. */
  public static List<ObjectNode> builtIn(
      Definitions definitions, StoredType type, List<ObjectNode> further) {
    List<ObjectNode> all = new ArrayList<>(definitions.searchParameters(type.fhirName()));
    definitions.searchParameters("Resource").stream()
        .filter(definition -> COMMON.contains(definition.path("code").asText()))
        .forEach(all::add);
    further.stream().filter(definition -> basesOf(definition).contains(type)).forEach(all::add);
    return all;
  }

  /** The stored types that a definition's {@code base} covers. */
  public static Set<StoredType> basesOf(JsonNode definition) {
    Set<StoredType> types = EnumSet.noneOf(StoredType.class);
    definition.path("base").forEach(base -> types.addAll(covered(base.asText())));
    return types;
  }

  /** The stored types that one base covers. */
  public static Set<StoredType> covered(String base) {
    return base.equals("Resource") || base.equals("DomainResource")
        ? EnumSet.allOf(StoredType.class)
        : StoredType.named(base).map(Set::of).orElse(Set.of());
  }

  /** Whether a user's definition is searchable on a type. Many of HL7's own are drafts. */
  public static boolean isInForce(JsonNode definition, StoredType type) {
    return !definition.path("status").asText().equals("retired")
        && basesOf(definition).contains(type);
  }

  /**
   * These parameters and users' own. Where a code is taken, the built-in parameter stays.
   *
   * @param broken is told the id of a definition that does not compile, and so is left out
   */
  public SearchCatalog withCustom(
      int next, ParameterCompiler compiler, List<ObjectNode> custom, Consumer<String> broken) {
    Map<StoredType, NavigableMap<String, SearchParameter>> all = new EnumMap<>(StoredType.class);
    byType.forEach(
        (type, builtIn) -> {
          List<ObjectNode> own = custom.stream().filter(each -> isInForce(each, type)).toList();
          List<ObjectNode> siblings =
              Stream.concat(
                      builtIn.values().stream().map(SearchParameter::definition), own.stream())
                  .toList();
          NavigableMap<String, SearchParameter> parameters = new TreeMap<>(builtIn);
          for (ObjectNode definition : own) {
            try {
              parameters.computeIfAbsent(
                  definition.path("code").asText(),
                  code -> compiler.compileCustom(type, definition, siblings));
            } catch (Refusal | FhirPathException | TooCostly e) {
              broken.accept(definition.path("id").asText());
            }
          }
          all.put(type, parameters);
        });
    return new SearchCatalog(next, bases, vocabulary, all, Map.of());
  }

  public SearchCatalog withUnready(Map<StoredType, Map<String, String>> reasons) {
    return new SearchCatalog(generation, bases, vocabulary, byType, reasons);
  }

  public NavigableMap<String, SearchParameter> of(StoredType type) {
    return requireNonNull(byType.get(type), "a type of another service");
  }

  /** Whether no user's definition can change what a search by these codes means. */
  public boolean isBuiltIn(StoredType type, Collection<String> codes, Query search) {
    return SearchNames.vocabularies(search).isEmpty()
        && codes.stream()
            .map(of(type)::get)
            .allMatch(known -> known != null && known.fingerprint().isEmpty());
  }

  /** Some of the keys of any record whose indexed references name this id or URL. */
  public List<Long> keysOfReferencesTo(String address) {
    return byType.values().stream()
        .flatMap(parameters -> parameters.values().stream())
        .filter(parameter -> parameter.type().equals("reference"))
        .filter(
            parameter -> parameter.targets().isEmpty() || parameter.targets().contains("Patient"))
        .map(parameter -> parameter.hash(address))
        .toList();
  }

  public boolean hasCustom(StoredType type) {
    return of(type).values().stream().anyMatch(SearchParameter::isCustom);
  }

  /** Refuses a parameter that would find only some of its matches. */
  public void requireReady(StoredType type, String code) {
    SearchParameter parameter = of(type).get(code);
    if (parameter != null) {
      parameter.requireRunnable();
    }
    String reason = unready.getOrDefault(type, Map.of()).get(code);
    if (reason != null) {
      throw Refusal.unavailable(
          IssueType.INCOMPLETE,
          "The search parameter %s cannot be used on %s yet: %s"
              .formatted(code, type.fhirName(), reason));
    }
  }
}
