package dev.kindred.api.audit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.access.Activity;
import dev.kindred.api.access.Agent;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Query;
import dev.kindred.api.rest.Route;
import dev.kindred.api.rest.Target;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One line of the audit trail. It holds ids alone.
 *
 * @param status the HTTP status of a refusal; null for what was done
 * @param records each as {@code id} or {@code id/version}. An entry with one bare id is filed under
 *     that record's patient if the record exists, whatever {@code patient} is.
 */
public record AuditEntry(
    Agent agent,
    Activity activity,
    @Nullable Short status,
    @Nullable StoredType type,
    @Nullable String patient,
    List<String> records) {
  /**
   * The refusal of a request, with what its URL tells of its aim. Of the query that is a patient's
   * id at most.
   */
  public static AuditEntry refusal(Agent agent, Route route, Query query, int status) {
    Interaction interaction = route.interaction();
    StoredType type = route.hasType() ? route.type() : null;
    boolean ofRecord = interaction.target() == Target.RECORD;
    boolean ofPatient =
        interaction.target() == Target.PATIENT
            || interaction.target() == Target.COMPARTMENT
            || (ofRecord && type == StoredType.PATIENT);
    String patient =
        ofPatient ? PatientKey.ofId(route.id()).text() : ofRecord ? null : patientIn(query);
    return new AuditEntry(
        agent,
        interaction.activity(),
        (short) status,
        type,
        patient,
        ofRecord ? List.of(route.id()) : List.of());
  }

  private static @Nullable String patientIn(Query query) {
    return query.all("patient").stream()
        .map(value -> value.replaceFirst("^Patient/", ""))
        .filter(Ids::isValid)
        .findFirst()
        .map(id -> PatientKey.ofId(id).text())
        .orElse(null);
  }

  public AuditEntry refused(Activity attempted, int withStatus) {
    return new AuditEntry(agent, attempted, (short) withStatus, type, patient, records);
  }

  /** A refusal as the gateway reports it to a service. */
  public byte[] encode() {
    ObjectNode json =
        Json.object()
            .put("subject", agent.subject())
            .put("client", agent.client())
            .put("activity", activity.code())
            .put("status", status)
            .put("type", type == null ? "" : type.fhirName())
            .put("patient", patient);
    records.forEach(json.putArray("records")::add);
    return Json.bytes(json);
  }

  public static AuditEntry decode(byte[] encoded) {
    JsonNode json = JsonReader.readTrusted(encoded);
    return new AuditEntry(
        new Agent(json.path("subject").textValue(), json.path("client").textValue()),
        Activity.ofCode((short) json.path("activity").asInt()),
        (short) json.path("status").asInt(),
        StoredType.named(json.path("type").asText()).orElse(null),
        json.path("patient").textValue(),
        json.path("records").valueStream().map(JsonNode::asText).toList());
  }
}
