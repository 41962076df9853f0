package dev.kindred.system.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Reply;
import dev.kindred.testing.Stack;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Collections;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A page of the audit trail costs the same however long the trail is. The measure is PostgreSQL's
 * own count of the rows and index entries that were read.
 */
class AuditCostIT {
  private static final int ENTRIES = 100_000;
  private static final int FEW_ROWS = 1000;

  /** PostgreSQL considers a generic plan from the sixth run of a statement. */
  private static final int RUNS = 8;

  /** The first id of the year 2001. */
  private static final String START = "(978307200000000 << 10)";

  private static final Stack STACK = Stacks.fragile();
  private static final FhirClient FHIR = STACK.fhir();
  private static Connection observer;

  /**
   * One client made all of it. Half is one user's about one patient, and the oldest ten are rare.
   */
  @BeforeAll
  static void fill() throws SQLException {
    observer = STACK.connect();
    execute(
        """
        insert into fmh.audit (id, activity, status, patient, subject, client)
        select %s + (n * 1000000::bigint << 10), case when n <= 3 then 14 else 6 + n %% 3 end,
          case when n between 3 and 4 then 403 end,
          'Patient/' || case when n <= 10 then 'rare' when n %% 2 = 0 then 'busy' else 'p' || n %% 5000 end,
          case when n <= 10 then 'rare-user' when n %% 2 = 0 then 'busy-user' else 'u' || n %% 5000 end, 'busy-app'
        from generate_series(1, %s) n;
        analyze fmh.audit
        """
            .formatted(START, ENTRIES));
  }

  @AfterAll
  static void empty() throws SQLException {
    execute("delete from fmh.audit where client = 'busy-app'");
    observer.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      textBlock =
          """
          agent=nobody 0
          agent=rare-user 10
          agent=busy-user 50
          agent=busy-app&_sort=date 50
          agent=busy-app,busy-user 50
          agent=busy-app&action=D 3
          agent=busy-app&action=C 0
          agent=busy-app&outcome=4 2
          agent=busy-app&action=D&outcome=0 2
          agent=busy-app&date=lt2001-01-01T00:00:21Z 20
          agent=busy-app&agent=rare-user 10
          agent=busy-app&patient=rare 10
          agent=rare-user&patient=busy 0
          agent=rare-user&_total=accurate&_count=2 2
          patient=busy 50
          patient=busy&outcome=4 0
          action=D&date=2001 3
          action=R&date=2001 50
          outcome=4&date=2001 2
          date=2001 50
          _id=fmh-1001786573824000000&agent=busy-app 1
          """)
  void aPageReadsFewRows(String search, int matches) {
    assertThat(rowsRead(search)).isLessThan(FEW_ROWS);
    assertThat(get(search).ids()).hasSize(matches).doesNotHaveDuplicates();
  }

  @Test
  void theMeasureNoticesACount() {
    String search = "agent=busy-app,busy-user&_summary=count";

    assertThat(rowsRead(search)).isGreaterThanOrEqualTo(ENTRIES);
    assertThat(get(search).json().path("total").asInt()).isEqualTo(ENTRIES);
  }

  @Test
  void theNamesOfOneSearchAreLimited() {
    FHIR.postForm("AuditEvent/_search", "agent=" + String.join(",", Collections.nCopies(1001, "a")))
        .expectRefusal(400, "1000");
  }

  private static long rowsRead(String search) {
    long before = rowsSoFar();
    for (int run = 0; run < RUNS; run++) {
      get(search);
    }
    return (rowsSoFar() - before) / RUNS;
  }

  /** Tries again, since a request may meet a connection that has just been ended. */
  private static Reply get(String search) {
    return await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .atMost(Duration.ofMinutes(1))
        .until(() -> FHIR.get("AuditEvent?" + search), reply -> reply.status() != 503)
        .expect(200);
  }

  /** A connection reports all its counts as it ends. */
  private static long rowsSoFar() {
    number(
        "select count(pg_terminate_backend(pid, 60000)) from pg_stat_activity where application_name = 'kindred-fmh'");
    return number(
        "select seq_tup_read + (select sum(idx_tup_read) from pg_stat_user_indexes i where i.relid = t.relid)"
            + " from pg_stat_user_tables t where relid = 'fmh.audit'::regclass");
  }

  private static void execute(String sql) throws SQLException {
    try (Statement statement = observer.createStatement()) {
      statement.execute(sql);
    }
  }

  private static long number(String sql) {
    try (Statement statement = observer.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      rows.next();
      return rows.getLong(1);
    } catch (SQLException e) {
      throw new IllegalStateException(sql, e);
    }
  }
}
