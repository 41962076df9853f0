package dev.kindred.api.audit;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.access.Activity;
import dev.kindred.api.access.Agent;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.PatientKey;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An entry of the audit trail as a FHIR resource. */
public final class AuditEvent {
  public static final String TYPE = "AuditEvent";

  private static final String HL7 = "http://terminology.hl7.org/CodeSystem/";
  private static final String INTERACTIONS = "http://hl7.org/fhir/restful-interaction";
  private static final String OPERATIONS = "https://kindred.example/fhir/CodeSystem/operation";

  private AuditEvent() {}

  public static boolean isServedIn(Release release) {
    return !release.isOlderThan(Release.R4);
  }

  /**
   * An entry in a release's form.
   *
   * @param source the name of the service that keeps the entry
   * @param attempts how many requests it stands for, if it counts those of an hour
   */
  public static ObjectNode of(
      String id,
      Instant recorded,
      String source,
      AuditEntry entry,
      @Nullable Long attempts,
      Release release) {
    boolean r5 = release == Release.R5;
    ObjectNode event = Json.resource(TYPE).put("id", id);
    ObjectNode rest = coding(HL7 + "audit-event-type", "rest");
    if (r5) {
      event.putArray("category").addObject().putArray("coding").add(rest);
      event.putObject("code").set("coding", codings(entry.activity()));
    } else {
      event.set("type", rest);
      event.set("subtype", codings(entry.activity()));
    }
    event.put("action", entry.activity().action());
    if (attempts != null) {
      Instant hour = recorded.truncatedTo(ChronoUnit.HOURS);
      event
          .putObject(r5 ? "occurredPeriod" : "period")
          .put("start", hour.toString())
          .put("end", hour.plus(1, ChronoUnit.HOURS).minusSeconds(1).toString());
    }
    event.put("recorded", recorded.toString());
    outcome(event, entry.status(), r5);
    if (r5 && entry.patient() != null) {
      event.set("patient", new PatientKey(entry.patient()).reference());
    }
    agents(event.putArray("agent"), entry.agent());
    event.putObject("source").putObject("observer").put("display", source);
    if (!r5 && entry.patient() != null) {
      ObjectNode patient = event.withArrayProperty("entity").addObject();
      patient.set("what", new PatientKey(entry.patient()).reference());
      patient.set("role", coding(HL7 + "object-role", "1"));
    }
    if (entry.type() != null) {
      records(event.withArrayProperty("entity"), entry.type().fhirName(), entry.records());
    }
    if (attempts != null) {
      count(event.withArrayProperty("entity").addObject(), attempts, r5);
    }
    return event;
  }

  private static void count(ObjectNode entity, long attempts, boolean r5) {
    ObjectNode detail = entity.putArray("detail").addObject();
    if (r5) {
      detail.putObject("type").put("text", "requests");
      detail.put("valueInteger", (int) Math.min(attempts, Integer.MAX_VALUE));
    } else {
      detail.put("type", "requests").put("valueString", Long.toString(attempts));
    }
  }

  private static ArrayNode codings(Activity activity) {
    String name = activity.interaction();
    return name.startsWith("$")
        ? Json.array().add(coding(INTERACTIONS, "operation")).add(coding(OPERATIONS, name))
        : Json.array().add(coding(INTERACTIONS, name));
  }

  private static void outcome(ObjectNode event, @Nullable Short status, boolean r5) {
    String code = status == null ? "0" : "4";
    if (r5) {
      ObjectNode outcome = event.putObject("outcome");
      outcome.set("code", coding(HL7 + "audit-event-outcome", code));
      if (status != null) {
        outcome.putArray("detail").addObject().put("text", status.toString());
      }
    } else {
      event.put("outcome", code);
      if (status != null) {
        event.put("outcomeDesc", status.toString());
      }
    }
  }

  private static void agents(ArrayNode agents, Agent agent) {
    ObjectNode requestor = agents.addObject();
    String name = agent.subject() == null ? agent.client() : agent.subject();
    if (name == null) {
      requestor.putObject("who").put("display", "anonymous");
    } else {
      requestor.putObject("who").putObject("identifier").put("value", name);
    }
    requestor.put("requestor", true);
    if (agent.subject() != null && agent.client() != null) {
      ObjectNode application = agents.addObject();
      application.putObject("who").putObject("identifier").put("value", agent.client());
      application.put("requestor", false);
    }
  }

  private static void records(ArrayNode entities, String type, List<String> records) {
    records.forEach(
        record ->
            entities
                .addObject()
                .putObject("what")
                .put("reference", type + "/" + record.replace("/", "/_history/")));
    if (records.isEmpty()) {
      entities.addObject().putObject("what").put("type", type).put("display", "no single record");
    }
  }

  private static ObjectNode coding(String system, String code) {
    return Json.object().put("system", system).put("code", code);
  }
}
