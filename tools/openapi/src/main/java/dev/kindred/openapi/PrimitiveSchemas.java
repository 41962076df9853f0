package dev.kindred.openapi;

import static org.eclipse.microprofile.openapi.OASFactory.createSchema;

import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.terminology.ValueSet;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import org.eclipse.microprofile.openapi.models.media.Schema;
import org.eclipse.microprofile.openapi.models.media.Schema.SchemaType;

/**
 * The schemas of FHIR's primitive types. Dates and decimals have no {@code format}: a client would
 * read them into types that refuse {@code 1958}, shift a time zone or round.
 */
final class PrimitiveSchemas {
  /** Longer lists, such as currencies and resource types, stay plain strings. */
  private static final int MAX_CODES = 60;

  private static final String TIME = "[0-9]{2}:[0-9]{2}:[0-9]{2}(\\.[0-9]+)?";
  private static final String ZONE = "(Z|[+-][0-9]{2}:[0-9]{2})";

  private PrimitiveSchemas() {}

  static Schema of(Property property, Definitions definitions) {
    return switch (property.type().code()) {
      case "boolean" -> createSchema().addType(SchemaType.BOOLEAN);
      case "decimal" -> createSchema().addType(SchemaType.NUMBER);
      case "integer" -> integer();
      case "unsignedInt" -> integer().minimum(BigDecimal.ZERO);
      case "positiveInt" -> integer().minimum(BigDecimal.ONE);
      case "date" -> matching("[0-9]{4}(-[0-9]{2}(-[0-9]{2})?)?");
      case "dateTime" -> matching("[0-9]{4}(-[0-9]{2}(-[0-9]{2}(T" + TIME + ")?)?" + ZONE + "?)?");
      case "instant" -> matching("[0-9]{4}-[0-9]{2}-[0-9]{2}T" + TIME + ZONE);
      case "time" -> matching(TIME);
      case "id" -> matching("[A-Za-z0-9.-]{1,64}");
      case "code" ->
          codes(property, definitions)
              .map(string()::enumeration)
              .orElseGet(PrimitiveSchemas::string);
      default -> string();
    };
  }

  static Schema string() {
    return createSchema().addType(SchemaType.STRING);
  }

  static Schema integer() {
    return createSchema().addType(SchemaType.INTEGER).format("int32");
  }

  private static Schema matching(String pattern) {
    return string().pattern("^" + pattern + "$");
  }

  private static Optional<List<Object>> codes(Property property, Definitions definitions) {
    return Optional.ofNullable(property.element().requiredValueSet())
        .flatMap(definitions.terminology()::valueSet)
        .filter(valueSet -> valueSet.expansion().isPresent())
        .map(ValueSet::codes)
        .filter(codes -> !codes.isEmpty() && codes.size() <= MAX_CODES)
        .map(List::<Object>copyOf);
  }
}
