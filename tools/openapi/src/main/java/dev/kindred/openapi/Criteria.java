package dev.kindred.openapi;

import static org.eclipse.microprofile.openapi.OASFactory.createParameter;
import static org.eclipse.microprofile.openapi.OASFactory.createSchema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.api.userdefinitions.DefinitionSearch;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.StoredType;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.eclipse.microprofile.openapi.models.media.Schema;
import org.eclipse.microprofile.openapi.models.parameters.Parameter;

/** The search parameters of each type, from the definitions that the services compile. */
final class Criteria {
  /** A range takes two values of these, one for each end. */
  private static final Set<String> ORDERED = Set.of("date", "number", "quantity");

  private static final Map<String, String> FORMS =
      Map.of(
          "string", "The start of a text, in any case.",
          "token", "`code` or `system|code`.",
          "reference", "An id, `Type/id` or a URL.",
          "date", "A date or time, after a prefix such as `ge` or `lt`.",
          "number", "A number, after a prefix such as `ge` or `lt`.",
          "quantity", "`number|system|unit`, after a prefix such as `ge` or `lt`.",
          "uri", "A whole URI.",
          "composite", "Its parts, joined by `$`.");

  /** OpenAPI cannot describe modifiers and chains, so the common ones are named one by one. */
  private static final Map<String, Map<String, String>> MODIFIED =
      Map.of(
          "patient",
          Map.of(":identifier", "The identifier in the reference itself, as `system|value`."),
          "relationship",
          Map.of(":below", "A RoleCode and all that it subsumes, as `SIB` does `SIS`."),
          "name",
          Map.of(":contains", "Any part of a name.", ":exact", "A whole name, in its own case."));

  /** The audit trail has no SearchParameter resources. */
  private static final List<List<String>> OF_AUDIT =
      List.of(
          List.of("_id", "token", "The entry's id."),
          List.of("patient", "reference", "Whose records were concerned."),
          List.of("patient:identifier", "", "The same, as `system|value`."),
          List.of("agent", "", "Who acted: a token's subject or client."),
          List.of("agent:identifier", "", "The same, as `system|value`."),
          List.of("date", "date", "When it was recorded."),
          List.of("action", "", "C, R, U, D or E."),
          List.of("outcome", "", "0 for a success; another code for a refusal."));

  private final List<ObjectNode> own;
  private final Map<String, Parameter> components = new TreeMap<>();

  /** Takes Kindred's own SearchParameter resources. */
  Criteria(List<ObjectNode> own) {
    this.own = own;
  }

  Map<String, Parameter> all() {
    return components;
  }

  /** References to the parameters of a stored type or a type of definition. */
  List<Parameter> of(String type) {
    return byName(type).values().stream().map(parameter -> shared(type, parameter)).toList();
  }

  /** The parameters that any stored type has. */
  List<Parameter> ofAllTypes() {
    Map<String, Parameter> all = new TreeMap<>();
    Map<String, String> owners = new TreeMap<>();
    for (String type : StoredType.names()) {
      byName(type).forEach(all::putIfAbsent);
      byName(type).keySet().forEach(name -> owners.merge(name, type, (a, b) -> a + ", " + b));
    }
    all.forEach((name, parameter) -> parameter.description("As on " + owners.get(name) + "."));
    return all.values().stream().map(parameter -> shared("System", parameter)).toList();
  }

  /** The same as the fields of a form. The empty type stands for all stored ones. */
  Schema form(String type) {
    Schema form =
        createSchema()
            .addType(Schema.SchemaType.OBJECT)
            .description("A search. Further fields may have any modifier or chain.")
            .addProperty("_count", PrimitiveSchemas.integer().description("The size of a page."))
            .addProperty(
                "_cursor", PrimitiveSchemas.string().description("As in the `next` link."));
    for (String each : type.isEmpty() ? StoredType.names() : Set.of(type)) {
      byName(each)
          .forEach(
              (name, field) ->
                  form.addProperty(name, field.getSchema().description(field.getDescription())));
    }
    return form;
  }

  private Parameter shared(String owner, Parameter parameter) {
    String key = owner + "." + parameter.getName().replace(':', '.');
    components.put(key, parameter);
    return createParameter().ref(key);
  }

  private Map<String, Parameter> byName(String type) {
    Map<String, Parameter> found = new TreeMap<>();
    DefinitionType.named(type)
        .map(DefinitionSearch::parameters)
        .ifPresent(
            kinds ->
                kinds.forEach(
                    (code, kind) -> found.put(code, parameter(code, kind, "Its " + code + "."))));
    if (type.equals("AuditEvent")) {
      OF_AUDIT.forEach(row -> found.put(row.get(0), parameter(row.get(0), row.get(1), row.get(2))));
    }
    for (JsonNode definition : definitionsOf(type)) {
      String code = definition.path("code").asText();
      found.put(code, parameter(code, definition.path("type").asText(), text(definition, type)));
      MODIFIED
          .getOrDefault(code, Map.of())
          .forEach((suffix, text) -> found.put(code + suffix, parameter(code + suffix, "", text)));
    }
    return found;
  }

  private List<ObjectNode> definitionsOf(String type) {
    return StoredType.named(type)
        .map(stored -> SearchCatalog.builtIn(Definitions.r5(), stored, own))
        .orElse(List.of());
  }

  private static Parameter parameter(String name, String kind, String text) {
    Schema value = PrimitiveSchemas.string();
    return createParameter()
        .name(name)
        .in(Parameter.In.QUERY)
        .description((text + " " + FORMS.getOrDefault(kind, "")).strip())
        .schema(ORDERED.contains(kind) ? Schemas.array(value) : value);
  }

  /** HL7 describes a parameter of several types in a list, with a line for each. */
  private static String text(JsonNode definition, String type) {
    String all = definition.path("description").asText();
    String text =
        Stream.of(all.split("\\R"))
            .filter(line -> line.startsWith("* [" + type + "]"))
            .map(line -> line.substring(line.indexOf("): ") + 3))
            .findFirst()
            .orElse(all)
            .strip();
    return text.endsWith(".") ? text : text + ".";
  }
}
