package dev.kindred.openapi;

import static org.eclipse.microprofile.openapi.OASFactory.createParameter;
import static org.eclipse.microprofile.openapi.OASFactory.createSchema;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.OperationDefinition;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.eclipse.microprofile.openapi.models.media.Schema;
import org.eclipse.microprofile.openapi.models.media.Schema.SchemaType;
import org.eclipse.microprofile.openapi.models.parameters.Parameter;

/** Describes the parameters of an operation's route from its OperationDefinition. */
final class OperationParameters {
  /** Those of searches, which {@code shared.yaml} describes. */
  private static final Set<String> OF_SEARCHES =
      Set.of("_count", "_type", "_since", "_offset", "_cursor", "_summary", "_elements");

  /** Those that the document has as components, which generated clients may name. */
  private static final Set<String> SHARED =
      Set.of(
          "profile mode url valueSetVersion filter offset count activeOnly displayLanguage system code display dryRun source patient identifier anonymous report"
              .split(" ", -1));

  private final Map<String, Parameter> components = new LinkedHashMap<>();

  Map<String, Parameter> components() {
    return components;
  }

  void addTo(Description description, Interaction route) {
    OperationDefinition definition = OperationDefinition.of(route);
    for (String name : definition.describedParameters(route)) {
      JsonNode defined =
          definition
              .parameters("in")
              .filter(each -> each.path("name").asText().equals(name))
              .findFirst()
              .orElseThrow();
      Parameter one = parameter(name, defined);
      if (name.equals("patient") || name.equals("identifier")) {
        description.with(one);
      } else {
        description.beforeKey(one);
      }
    }
  }

  private Parameter parameter(String name, JsonNode defined) {
    Parameter own =
        Description.query(name, defined.path("documentation").asText(), schema(defined));
    boolean shared =
        OF_SEARCHES.contains(name)
            || (SHARED.contains(name)
                && components.computeIfAbsent(name, unused -> own).equals(own));
    return shared ? createParameter().ref(name) : own;
  }

  private static Schema schema(JsonNode defined) {
    Schema schema =
        switch (defined.path("type").asText()) {
          case "integer" -> createSchema().addType(SchemaType.INTEGER);
          case "unsignedInt" -> createSchema().addType(SchemaType.INTEGER).minimum(BigDecimal.ZERO);
          case "boolean" -> createSchema().addType(SchemaType.BOOLEAN);
          default -> PrimitiveSchemas.string();
        };
    defined.path("extension").findValuesAsText("valueCode").forEach(schema::addEnumeration);
    return schema;
  }
}
