package dev.kindred.api.rest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.ClassPathBundle;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One entry of {@code kindred/operations.json}, which feeds {@code metadata}, OpenAPI and the check
 * of parameters. One with a {@code base} says what Kindred takes of another publisher's operation.
 *
 * <p>An {@code overload} whose id is the name of an {@link Interaction} lists the parameters of
 * that route, as generated clients get them. A route refuses those that only other overloads list.
 */
public record OperationDefinition(ObjectNode resource) {
  private static final List<OperationDefinition> ALL =
      ClassPathBundle.resources("kindred/operations.json").map(OperationDefinition::new).toList();

  private static final List<String> NAMING_THE_PATIENT = List.of("patient", "identifier");

  private static final Map<Interaction, Set<String>> ALLOWED = new ConcurrentHashMap<>();

  public static List<OperationDefinition> all() {
    return ALL;
  }

  /** That of a row which is an operation. Two may share a code, if their levels or types differ. */
  public static OperationDefinition of(Interaction operation) {
    String level =
        operation.isOnInstance()
            ? "instance"
            : operation.target() == Target.SERVER || operation.target() == Target.JOB
                ? "system"
                : "type";
    return ALL.stream()
        .filter(
            each ->
                operation.code().equals("$" + each.code())
                    && each.resource.path(level).asBoolean()
                    && operation.isOnSubscriptions() == each.isOf("Subscription"))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "kindred/operations.json has no %s at the level %s"
                        .formatted(operation.code(), level)));
  }

  /** The names that an operation's route takes in its URL. */
  public static Set<String> allowedParameters(Interaction operation) {
    return ALLOWED.computeIfAbsent(operation, route -> of(route).allowed(route));
  }

  public String code() {
    return resource.path("code").asText();
  }

  public boolean isOf(String type) {
    return resource.path("resource").valueStream().anyMatch(name -> name.asText().equals(type));
  }

  public boolean isKindredsOwn() {
    return !resource.has("base");
  }

  /** The URL by which clients know the operation. */
  public String canonical() {
    return resource.path(isKindredsOwn() ? "url" : "base").asText();
  }

  /** The names of all inputs, on any route. */
  public Set<String> inputs() {
    return names(parameters("in"));
  }

  public Stream<JsonNode> parameters(String use) {
    return resource
        .path("parameter")
        .valueStream()
        .filter(each -> each.path("use").asText().equals(use));
  }

  /** The URL's parameters as generated clients get them, in their order. */
  public List<String> describedParameters(Interaction route) {
    if (route.target() == Target.JOB) {
      return List.of();
    }
    Stream<String> own =
        overload(route)
            .or(() -> overload(route.primary()))
            .map(OperationDefinition::listed)
            .orElseGet(() -> inUrl().stream().filter(name -> !NAMING_THE_PATIENT.contains(name)));
    return Stream.concat(
            own,
            NAMING_THE_PATIENT.stream()
                .filter(name -> route.target() == Target.PATIENTS && inputs().contains(name)))
        .toList();
  }

  private Set<String> allowed(Interaction route) {
    Set<String> allowed = new HashSet<>(route.target() == Target.JOB ? Set.of() : inUrl());
    allowed.removeAll(NAMING_THE_PATIENT);
    resource
        .path("overload")
        .valueStream()
        .flatMap(OperationDefinition::listed)
        .forEach(allowed::remove);
    allowed.addAll(describedParameters(route));
    return Set.copyOf(allowed);
  }

  /** The inputs of primitive types, whose names start in lower case. */
  private Set<String> inUrl() {
    return names(
        parameters("in")
            .filter(each -> Character.isLowerCase(each.path("type").asText().charAt(0))));
  }

  private Optional<JsonNode> overload(Interaction route) {
    return resource
        .path("overload")
        .valueStream()
        .filter(each -> each.path("id").asText().equals(route.name()))
        .findFirst();
  }

  private static Stream<String> listed(JsonNode overload) {
    return overload.path("parameterName").valueStream().map(JsonNode::asText);
  }

  private static Set<String> names(Stream<JsonNode> parameters) {
    return parameters
        .map(each -> each.path("name").asText())
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }
}
