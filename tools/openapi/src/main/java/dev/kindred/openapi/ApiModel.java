package dev.kindred.openapi;

import static org.eclipse.microprofile.openapi.OASFactory.createComponents;
import static org.eclipse.microprofile.openapi.OASFactory.createOpenAPI;
import static org.eclipse.microprofile.openapi.OASFactory.createPathItem;
import static org.eclipse.microprofile.openapi.OASFactory.createPaths;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.access.RequiredScope;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Releases;
import dev.kindred.api.rest.Route;
import dev.kindred.api.rest.Target;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.StoredType;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.eclipse.microprofile.openapi.OASModelReader;
import org.eclipse.microprofile.openapi.models.OpenAPI;
import org.eclipse.microprofile.openapi.models.Operation;
import org.eclipse.microprofile.openapi.models.PathItem.HttpMethod;
import org.eclipse.microprofile.openapi.models.Paths;
import org.eclipse.microprofile.openapi.models.parameters.Parameter;

/** The part of the document that follows from the table of routes and from the definitions. */
final class ApiModel implements OASModelReader {
  private static final Pattern VARIABLE = Pattern.compile("\\{(\\w+)}");

  private final Release release;
  private final Schemas schemas;
  private final Paths paths = createPaths();
  private final Criteria criteria;
  private final OperationParameters operationParameters = new OperationParameters();

  ApiModel(Release release, List<ObjectNode> ownSearchParameters) {
    this.release = release;
    schemas = new Schemas(Definitions.of(release));
    criteria = new Criteria(Definitions.of(release), ownSearchParameters);
  }

  @Override
  public OpenAPI buildModel() {
    for (Interaction interaction : Interaction.values()) {
      for (String type : typesOf(interaction)) {
        Operations.of(interaction, type, release).ifPresent(row -> add(interaction, type, row));
      }
    }
    Description smart = new Description(schemas, criteria, Operations.smartConfiguration());
    add("GET", "/.well-known/smart-configuration", smart, true);
    for (Release earlier : Release.values()) {
      if (release == Release.R5 && earlier != release) {
        Operations.of(earlier).forEachEntry((route, row) -> add(earlier, route, row));
      }
    }
    // An underscored property holds an Element, and shared.yaml refers to Period.
    List.of("Element", "Period").forEach(schemas::ref);
    Examples.addTo(schemas.all(), release);
    Map<String, Parameter> parameters = new LinkedHashMap<>(criteria.all());
    parameters.putAll(operationParameters.components());
    return createOpenAPI()
        .paths(paths)
        .components(createComponents().schemas(schemas.all()).parameters(parameters));
  }

  private static Collection<String> typesOf(Interaction interaction) {
    if (interaction.template().contains("{definition}")) {
      return DefinitionType.names();
    }
    return interaction.template().contains("{type}") ? StoredType.names() : List.of("");
  }

  private void add(Release earlier, String route, JsonNode row) {
    String[] parts = route.split(" ", 2);
    Description description = new Description(schemas, criteria, row);
    add(parts[0], Releases.path(earlier) + parts[1], description, parts[1].equals("/metadata"));
  }

  private void add(Interaction interaction, String type, JsonNode row) {
    String path = interaction.template().replace("{type}", type).replace("{definition}", type);
    Description description = new Description(schemas, criteria, row);
    if (interaction.isOperation()) {
      operationParameters.addTo(description, interaction);
    }
    List<RequiredScope> needs =
        Route.of(interaction.method(), VARIABLE.matcher(path).replaceAll("1"))
            .requiredScopes(Map.of());
    if (!needs.isEmpty()) {
      description.note(scopes(needs));
    }
    String below = path.isEmpty() ? "" : "/" + path;
    Operation operation = add(interaction.method(), below, description, needs.isEmpty());
    if (operation.getTags() == null) {
      operation.addTag(tag(interaction, type));
    }
  }

  private static String tag(Interaction interaction, String type) {
    String first = interaction.template().split("/", -1)[0];
    if (!type.isEmpty()) {
      return type;
    }
    return first.matches("[A-Z]\\w+") && interaction.target() != Target.COMPARTMENT
        ? first
        : "System";
  }

  private Operation add(String method, String path, Description description, boolean open) {
    List<String> variables = VARIABLE.matcher(path).results().map(name -> name.group(1)).toList();
    description.errors("400");
    if (!open) {
      description.errors("401", "403");
    }
    if (variables.contains("id")) {
      description.errors("404");
    }
    Operation operation = description.at(variables);
    if (open) {
      operation.security(List.of());
    }
    String whole = "/fhir" + Releases.path(release) + path;
    if (!paths.hasPathItem(whole)) {
      paths.addPathItem(whole, createPathItem());
    }
    paths.getPathItem(whole).setOperation(HttpMethod.valueOf(method), operation);
    return operation;
  }

  private static String scopes(List<RequiredScope> needs) {
    if (needs.equals(List.of(RequiredScope.ANY_SCOPE))) {
      return "Needs a token with any scope on Kindred's types.";
    }
    return needs.stream()
        .map(ApiModel::scope)
        .collect(Collectors.joining("`, `", "Needs at least `", "`."));
  }

  private static String scope(RequiredScope need) {
    String type = Objects.requireNonNullElse(need.type(), "{type}");
    String letter = need.permission() == null ? "r" : "" + need.permission().letter();
    return need.least().code() + "/" + type + "." + letter;
  }
}
