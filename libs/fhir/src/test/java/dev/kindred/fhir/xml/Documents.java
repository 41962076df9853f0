package dev.kindred.fhir.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.validation.Validator;
import java.util.List;

/** Short ways to read and write. Single quotes stand for JSON's double ones. */
final class Documents {
  static final Validator VALIDATOR = new Validator(Definitions.r5());

  private Documents() {}

  static String patient(String content) {
    return "<Patient xmlns='http://hl7.org/fhir'>" + content + "</Patient>";
  }

  static JsonNode json(String text) {
    return JsonReader.read(text.replace('\'', '"'));
  }

  static JsonNode read(String xml) {
    return read(xml.getBytes(UTF_8));
  }

  static JsonNode read(byte[] xml) {
    ParsedResource parsed = XmlReader.read(xml, Definitions.r5());
    return (parsed.faults().isEmpty()
            ? parsed
            : parsed.and(VALIDATOR.validate((ObjectNode) parsed.tree())))
        .orRefusal();
  }

  static String write(JsonNode resource, boolean indented) {
    return new String(XmlWriter.bytes(resource, Definitions.r5(), indented), UTF_8);
  }

  /** The errors that a write of this document would be refused with. */
  static List<Issue> errors(String xml) {
    try {
      return VALIDATOR.validate((ObjectNode) read(xml)).stream().filter(Issue::isError).toList();
    } catch (Refusal refusal) {
      return refusal.issues();
    }
  }
}
