package dev.kindred.system.bulk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.RawConnection;
import dev.kindred.testing.Records;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A caller who uses up a quota of exports or imports stops nobody else. */
class BulkQuotasIT {
  private static final String EXPORT = "$export?_since=2900";

  private final String application = Records.newId();
  private final FhirClient greedy = patientOfApplication();
  private final BulkClient other = new BulkClient(patientOfApplication());

  private FhirClient patientOfApplication() {
    return Stacks.shared()
        .fhir()
        .withScopes(
            "patient/*.rs", "'sub':'" + application + "'", "'patient':'" + Records.newId() + "'");
  }

  @Test
  void keptExportsCountForEachCaller() throws SQLException {
    BulkClient own = new BulkClient(greedy);
    String status = own.kickOff(EXPORT);
    own.finished(status).expect(200);
    try (Connection database = Stacks.shared().connect();
        Statement sql = database.createStatement()) {
      sql.execute(
          """
          insert into fmh.export_job (id, scanned, attempts, finished, failed, confined_to, owner, request)
          select gen_random_uuid(), scanned, attempts, finished, failed, confined_to, owner, request
          from fmh.export_job, generate_series(2, 1000) where owner like '%%%s'
          """
              .formatted(application));
    }

    greedy.get(EXPORT, "Prefer", "respond-async").expectRefusal(429, "1000", "this caller");
    other.export(EXPORT);
    greedy.delete(BulkClient.target(status)).expect(202);
    own.export(EXPORT);
  }

  @Test
  void runningExportsCountForEachCallerAndAllGetTheirTurn() throws SQLException {
    BulkClient own = new BulkClient(greedy);
    List<String> owns;
    List<String> others;
    try (Connection database = Stacks.shared().connect();
        Statement sql = database.createStatement()) {
      sql.execute("begin; lock table fmh.export_listing");
      owns = Stream.generate(() -> own.kickOff(EXPORT)).limit(8).toList();

      greedy.get(EXPORT, "Prefer", "respond-async").expectRefusal(429, "8", "this caller");
      others = Stream.generate(() -> other.kickOff(EXPORT)).limit(8).toList();
      // Sixteen at work would hold every connection of the pool.
      greedy.get("List").expect(200);
      sql.execute("commit");
    }

    owns.forEach(status -> own.finished(status).expect(200));
    others.forEach(status -> other.finished(status).expect(200));
  }

  @Test
  void oneCallerRunsAtMostHalfOfTheImports() throws IOException {
    FhirClient fhir = Stacks.shared().fhir();
    FhirClient importer = fhir.withScopes("system/*.*", "'sub':'" + application + "'");
    List<RawConnection> running = new ArrayList<>();
    try {
      for (int i = 0; i < 8; i++) {
        running.add(new RawConnection(importer));
        running
            .get(i)
            .sendHead(
                "POST /fhir/$import",
                "Content-Type: " + BulkClient.NDJSON,
                "Expect: 100-continue",
                "Content-Length: 1000");
        running.get(i).reply().expect(100);
      }
      var line = List.of(Records.minimal("Patient").put("id", Records.newId()));

      new BulkClient(importer).load(line).expectRefusal(503, "share");
      assertThat(new BulkClient(fhir).load(line).expect(200).errors()).isEmpty();
    } finally {
      for (RawConnection connection : running) {
        connection.close();
      }
    }
  }
}
