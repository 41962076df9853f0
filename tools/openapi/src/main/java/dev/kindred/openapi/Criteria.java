package dev.kindred.openapi;

import static org.eclipse.microprofile.openapi.OASFactory.createParameter;
import static org.eclipse.microprofile.openapi.OASFactory.createSchema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.api.subscription.SubscriptionTerms;
import dev.kindred.api.userdefinitions.DefinitionSearch;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.StoredType;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.eclipse.microprofile.openapi.models.media.Schema;
import org.eclipse.microprofile.openapi.models.parameters.Parameter;

/** The search parameters of each type, from the definitions that the services compile. */
final class Criteria {
  /** A range takes two values of these, one for each end. */
  private static final Set<String> ORDERED = Set.of("date", "number", "quantity");

  private static final JsonNode TEXTS = Tables.read("criteria.yaml");

  private final Definitions definitions;
  private final List<ObjectNode> own;
  private final Map<String, Parameter> components = new TreeMap<>();

  /** Takes Kindred's own SearchParameter resources. */
  Criteria(Definitions definitions, List<ObjectNode> own) {
    this.definitions = definitions;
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
            .addProperty("_cursor", PrimitiveSchemas.string().description("As in the `next` link."))
            .addProperty(
                "_offset",
                PrimitiveSchemas.integer().description("How many matches to pass over."));
    for (String each : type.isEmpty() ? StoredType.names() : Set.of(type)) {
      for (Parameter field : byName(each).values()) {
        form.addProperty(field.getName(), field.getSchema().description(field.getDescription()));
      }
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
    Consumer<Parameter> add = parameter -> found.put(parameter.getName(), parameter);
    DefinitionType.named(type)
        .map(DefinitionSearch::parameters)
        .orElseGet(
            () ->
                new TreeMap<>(
                    type.equals(SubscriptionTerms.TYPE)
                        ? SubscriptionTerms.SEARCH_PARAMETERS
                        : Map.of()))
        .forEach((code, kind) -> add.accept(parameter(code, kind, "Its " + code + ".")));
    if (type.equals("AuditEvent")) {
      TEXTS
          .path("audit")
          .forEachEntry(
              (code, row) ->
                  add.accept(
                      parameter(code, row.path("type").asText(), row.path("text").asText())));
    }
    for (JsonNode definition : definitionsOf(type)) {
      String code = definition.path("code").asText();
      add.accept(parameter(code, definition.path("type").asText(), text(definition, type)));
      TEXTS
          .path("modifiers")
          .path(code)
          .forEachEntry(
              (name, text) -> add.accept(parameter(code + ":" + name, "", text.asText())));
    }
    return found;
  }

  /** Every base has all that R5 indexes, each as its own release defines it, if it does. */
  private Collection<ObjectNode> definitionsOf(String type) {
    Map<String, ObjectNode> byCode = new TreeMap<>();
    StoredType.named(type)
        .ifPresent(
            stored -> {
              SearchCatalog.builtIn(Definitions.r5(), stored, own)
                  .forEach(each -> byCode.put(each.path("code").asText(), each));
              SearchCatalog.builtIn(definitions, stored, own)
                  .forEach(each -> byCode.replace(each.path("code").asText(), each));
            });
    return byCode.values();
  }

  private static Parameter parameter(String name, String kind, String text) {
    Schema value = PrimitiveSchemas.string();
    String form = TEXTS.path("forms").path(kind).asText();
    return Description.query(
        name, (text + " " + form).strip(), ORDERED.contains(kind) ? Schemas.array(value) : value);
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
