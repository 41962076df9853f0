package dev.kindred.system.operations;

import static dev.kindred.system.operations.Replicated.assertUnavailable;
import static dev.kindred.system.operations.Replicated.patiently;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import dev.kindred.testing.Stack;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** While records move after a change of the patient bases, an answer is whole or a 503. */
class PatientMovesIT {
  private static final String CAUSE = "KINDRED_PATIENT_BASES";
  private static final String HISTORIES = "FamilyMemberHistory";

  private final Stack stack = Stacks.fragile();
  private final FhirClient fhir = stack.fhir();
  private final String base = "https://" + Records.newId() + ".example";
  private final String patient = Records.newPatient();
  private final FhirClient own = fhir.asPatient(patient);

  /** In capitals, which make no difference to a host. */
  private final String absolute = base.toUpperCase(Locale.ROOT) + "/" + patient;

  private final String bystander = Records.newPatient();
  private final ObjectNode history = fhir.create(Records.history(absolute));
  private final ObjectNode person = fhir.create(Records.relatedPerson(absolute));
  private final ObjectNode list =
      fhir.create(
          Records.of("List", absolute, "'code':" + Records.concept("http://loinc.org", "8670-2")));

  @AfterEach
  void restoreTheBases() throws SQLException {
    removeBase();
    awaitTheMove();
  }

  @Test
  void aFamilyThatGainsRecordsIsRefusedUntilItHasThemAll() throws SQLException {
    fhir.put(Records.minimal("Patient").put("id", patient.substring("Patient/".length())))
        .expect(201);
    String byPatient = HISTORIES + "?patient=" + patient;
    String export;

    try (Connection hold = stack.connect()) {
      holdTheMove(hold);
      addBase("fmh");
      addBase("relatedperson");
      awaitTheBases();

      for (String target :
          List.of(
              byPatient,
              byPatient + "&_summary=count",
              HISTORIES + "?patient=" + absolute,
              "RelatedPerson?patient=" + patient,
              "List?subject=" + patient,
              "?patient=" + patient,
              patient + "/*",
              patient.replace("/", "?_id=") + "&_revinclude=RelatedPerson:patient",
              "Patient?_has:RelatedPerson:patient:_id=" + Records.id(person),
              "RelatedPerson?_id=" + Records.id(person) + "&_include=RelatedPerson:patient",
              patient + "/$family-history",
              patient + "/$pedigree",
              patient + "/$family-tree",
              patient + "/$changes")) {
        assertUnavailable(fhir.get(target), CAUSE);
      }
      fhir.at(Release.DSTU1).get("FamilyHistory/" + Records.id(list)).expect(503);
      assertUnavailable(erase(), CAUSE);
      assertUnavailable(fhir.delete(byPatient), CAUSE);
      assertUnavailable(
          fhir.post(Records.history(patient), "If-None-Exist", "patient=" + patient), CAUSE);
      assertUnavailable(
          Bundles.transaction(fhir, Bundles.entry("PUT", byPatient, Records.history(patient))));
      assertTokenIsRefused();
      export =
          requireNonNull(
              own.get("$export", "Prefer", "respond-async").expect(202).header("Content-Location"));
      export = export.substring(export.indexOf('$'));
      own.get(export).expect(202);

      fhir.get(Records.path(history)).expect(200);
      fhir.asPatient(bystander).create(Records.history(bystander));
      assertThat(fhir.find(HISTORIES + "?patient=" + bystander)).hasSize(1);
    }
    awaitTheMove();

    assertThat(own.find("?patient=" + patient)).containsExactlyInAnyOrderElementsOf(ids());
    assertThat(fhir.get(patient + "/$family-history").expect(200).text()).contains(ids());
    String status = export;
    Reply manifest = patiently().until(() -> own.get(status), reply -> reply.status() != 202);
    assertThat(manifest.expect(200).json().path("output").findValuesAsText("type"))
        .containsExactlyInAnyOrderElementsOf(Records.TYPES);
    erase().expect(200);
    List.of(history, person, list).forEach(record -> fhir.get(Records.path(record)).expect(404));
  }

  @Test
  void recordsThatLeaveAFamilyAreNeitherShownToItNorErasedWithIt() throws SQLException {
    addBase("fmh");
    addBase("relatedperson");
    awaitTheMove();
    own.get(Records.path(history)).expect(200);

    try (Connection hold = stack.connect()) {
      holdTheMove(hold);
      removeBase();
      awaitTheBases();

      assertTokenIsRefused();
      assertUnavailable(erase(), CAUSE);
      assertUnavailable(fhir.get("Patient/$family-history?patient=" + absolute), CAUSE);
    }
    awaitTheMove();

    own.get(Records.path(history)).expect(404);
    erase().expect(200);
    assertThat(fhir.find("?patient=" + absolute)).containsExactlyInAnyOrderElementsOf(ids());
  }

  @Test
  void servicesWithDifferentBasesAnswerNothingTogether() throws SQLException {
    addBase("fmh");
    patiently()
        .until(
            () -> fhir.get(HISTORIES + "?patient=" + patient).text().contains(Records.id(history)));

    for (String target :
        List.of("?patient=" + patient, patient + "/$family-history", patient + "/$changes")) {
      patiently().untilAsserted(() -> assertUnavailable(fhir.get(target), "differ", CAUSE));
    }
    assertUnavailable(own.get("$export", "Prefer", "respond-async"), "differ");
    assertUnavailable(erase(), "differ");
    fhir.get(Records.path(history)).expect(200);
  }

  private void assertTokenIsRefused() {
    String path = Records.path(history);
    for (String target :
        List.of(HISTORIES, path, path + "/_history", path + "/_history/1", "_history")) {
      assertUnavailable(own.get(target), CAUSE);
    }
    assertUnavailable(own.put(history), CAUSE);
    assertUnavailable(own.delete(path), CAUSE);
  }

  private List<String> ids() {
    return List.of(Records.id(history), Records.id(person), Records.id(list));
  }

  private Reply erase() {
    return fhir.send("POST", patient + "/$erase", new byte[0]);
  }

  /** The job passes no row that it cannot lock. */
  private void holdTheMove(Connection hold) throws SQLException {
    hold.setAutoCommit(false);
    try (Statement lock = hold.createStatement()) {
      for (String schema : List.of("fmh", "relatedperson")) {
        lock.execute(
            "select from %s.resource where id in ('%s') for key share"
                .formatted(schema, String.join("','", ids())));
      }
    }
  }

  private void addBase(String schema) throws SQLException {
    adopt(schema, "array_append");
  }

  private void removeBase() throws SQLException {
    adopt("fmh", "array_remove");
    adopt("relatedperson", "array_remove");
  }

  /** What a replica does as it starts with other bases. */
  private void adopt(String schema, String change) throws SQLException {
    try (Connection database = stack.connect();
        Statement statement = database.createStatement()) {
      statement.execute(
          "set search_path = %s; select adopt_bases((select %s(bases, '%s') from catalog), '%s')"
              .formatted(schema, change, base, schema.equals("fmh") ? "{1,2}" : "{3,4}"));
    }
  }

  private void awaitTheBases() {
    patiently().untilAsserted(() -> fhir.get(bystander + "/$family-history").expect(200));
  }

  private void awaitTheMove() {
    // A search by a reference, across patients, waits for all records of its type.
    for (String search : List.of("?encounter=none", "?patient=nobody", "Patient?link=nobody")) {
      patiently().untilAsserted(() -> fhir.get(search).expect(200));
    }
    patiently().untilAsserted(() -> fhir.get(patient + "/$family-history").expect(200));
  }
}
