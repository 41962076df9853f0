package dev.kindred.api.family;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Route;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The patient of an operation on a family, in one of the three ways that a request names one. */
public sealed interface Proband {
  String PATIENT = "patient";
  String IDENTIFIER = "identifier";

  /** The Reference by which a record belongs to this patient. */
  ObjectNode reference();

  /** The search for the records with that Reference. */
  Query search();

  default PatientKey key(LocalBases bases) {
    JsonNode record = Json.object().set(PATIENT, reference());
    return PatientKey.of(StoredType.RELATED_PERSON, "", record, bases)
        .orElseThrow(
            () ->
                Refusal.invalid(
                    PATIENT,
                    reference().path("reference").asText(),
                    "an id, Patient/{id} or a patient's URL"));
  }

  static Proband of(Route route, Query query) {
    if (route.interaction().isOnInstance()) {
      return new ByReference("Patient/" + route.id());
    }
    return in(query);
  }

  static Proband in(Query query) {
    Optional<String> patient = query.single(PATIENT);
    Optional<String> identifier = query.single(IDENTIFIER);
    if (patient.isPresent() == identifier.isPresent()) {
      throw Refusal.ofParameter(
          patient.isPresent() ? IssueType.INVALID : IssueType.REQUIRED,
          PATIENT,
          (patient.isPresent() ? "found both patient and identifier" : "found no patient")
              + "; allowed: either patient=URL or identifier=system|value");
    }
    return patient
        .<Proband>map(text -> new ByReference(Ids.isValid(text) ? "Patient/" + text : text))
        .orElseGet(() -> ByIdentifier.parse(identifier.orElseThrow()));
  }

  /** The parameter from which {@link #in} reads this patient. */
  static Query naming(PatientKey patient) {
    JsonNode identifier = patient.reference().path(IDENTIFIER);
    return identifier.isMissingNode()
        ? Query.EMPTY.with(PATIENT, patient.text())
        : Query.EMPTY.with(
            IDENTIFIER,
            token(identifier.path("system").asText(), identifier.path("value").asText()));
  }

  /** Text as a part of the value of a search. */
  static String escaped(String text) {
    return text.replaceAll("[\\\\|,$]", "\\\\$0");
  }

  /** An identifier as the value of a search. */
  static String token(String system, String value) {
    return escaped(system) + "|" + escaped(value);
  }

  record ByReference(String text) implements Proband {
    public ByReference {
      text = text.replaceFirst("/_history/[^/]*$", "");
    }

    @Override
    public ObjectNode reference() {
      return Json.object().put("reference", text);
    }

    @Override
    public Query search() {
      return Query.EMPTY.with(PATIENT, escaped(text));
    }
  }

  /** The system is empty for an identifier that has none. */
  record ByIdentifier(String system, String value) implements Proband {
    private static ByIdentifier parse(String token) {
      List<StringBuilder> parts = new ArrayList<>(List.of(new StringBuilder()));
      boolean escaped = false;
      for (int i = 0; i < token.length(); i++) {
        char next = token.charAt(i);
        if (!escaped && next == '|' && parts.size() == 1) {
          parts.add(new StringBuilder());
        } else if (escaped || next != '\\') {
          parts.get(parts.size() - 1).append(next);
        }
        escaped = !escaped && next == '\\';
      }
      if (parts.size() == 1 || parts.get(1).toString().isBlank()) {
        throw Refusal.invalid(
            IDENTIFIER, token, "system|value, or |value for an identifier without a system");
      }
      return new ByIdentifier(parts.get(0).toString(), parts.get(1).toString());
    }

    @Override
    public ObjectNode reference() {
      ObjectNode identifier = Json.object();
      if (!system.isEmpty()) {
        identifier.put("system", system);
      }
      return Json.object().set(IDENTIFIER, identifier.put("value", value));
    }

    @Override
    public Query search() {
      return Query.EMPTY.with("patient:identifier", token(system, value));
    }
  }
}
