package dev.kindred.api.bulk;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.StoredType;
import java.io.IOException;
import java.util.Optional;

/** The record that a line is about, found without building its tree. */
public record LineTarget(StoredType type, String id) {
  private static final JsonFactory FACTORY = new JsonFactory();
  private static final int MAX_DELETION_LENGTH = 32 << 10;

  /** Empty for a line that any service will refuse, and say why. */
  public static Optional<LineTarget> of(byte[] line) {
    String type = "";
    String id = "";
    try (JsonParser parser = FACTORY.createParser(line)) {
      parser.nextToken();
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        boolean isText = parser.nextToken() == JsonToken.VALUE_STRING;
        type = isText && name.equals("resourceType") ? parser.getText() : type;
        id = isText && name.equals("id") ? parser.getText() : id;
        if (!type.isEmpty() && !id.isEmpty()) {
          break;
        }
        parser.skipChildren();
      }
      if (type.equals("Bundle") && line.length <= MAX_DELETION_LENGTH) {
        ImportLine deletion = ImportLine.of(line);
        return Optional.of(new LineTarget(deletion.type(), deletion.id()));
      }
    } catch (IOException | Refusal e) {
      return Optional.empty();
    }
    Optional<StoredType> stored = StoredType.named(type);
    return stored.isPresent() && Ids.isValid(id)
        ? Optional.of(new LineTarget(stored.get(), id))
        : Optional.empty();
  }
}
