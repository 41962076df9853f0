package dev.kindred.api.search;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.StoredType;
import java.util.Optional;

/**
 * An identifier, as the SQL function {@code patients_with} looks for many at once.
 *
 * @param values what the index values of a Patient with it contain
 */
public record IdentifierProbe(long hash, String values) {
  private static final String CODE = "identifier";

  /** Empty unless it has a system and a value. */
  public static Optional<IdentifierProbe> of(SearchCatalog catalog, JsonNode identifier) {
    String system = identifier.path("system").textValue();
    String value = identifier.path("value").textValue();
    if (system == null || value == null) {
      return Optional.empty();
    }
    ObjectNode values = Json.object();
    values.putArray(CODE).add(TokenKind.value(system, value, null));
    long hash = requireNonNull(catalog.of(StoredType.PATIENT).get(CODE)).hash(value);
    return Optional.of(new IdentifierProbe(hash, Json.text(values)));
  }
}
