package dev.kindred.fmh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.access.Agent;
import dev.kindred.api.access.CallerRole;
import dev.kindred.api.history.History;
import dev.kindred.api.rest.Precondition;
import dev.kindred.api.rest.Query;
import dev.kindred.api.search.Search;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.IncomingRecord;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Admission;
import dev.kindred.http.Concurrently;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.Reach;
import dev.kindred.store.access.ScopeFilters;
import dev.kindred.store.audit.trail.AuditTrail;
import dev.kindred.store.records.HistoryReader;
import dev.kindred.store.records.RecordFinder;
import dev.kindred.store.records.RecordReader;
import dev.kindred.store.records.RecordWriter;
import dev.kindred.store.records.Version;
import dev.kindred.store.records.Write;
import dev.kindred.store.sql.Session;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.quarkus.test.junit.QuarkusTest;
import io.quarkus.vertx.VertxContextSupport;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Pool;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.inject.Inject;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * What the store promises beneath the API: the family counter, departures and the caller's bound.
 */
@QuarkusTest
class StoreTest {
  private static final StoredType TYPE = StoredType.FAMILY_MEMBER_HISTORY;

  @Inject Pool pool;
  @Inject Catalogs catalogs;
  @Inject Admission admission;
  @Inject HistoryReader histories;

  private final String ann = UUID.randomUUID().toString();
  private final String bob = UUID.randomUUID().toString();
  private final String id = UUID.randomUUID().toString();
  private Session session;
  private Admission.Ticket memory;

  @BeforeEach
  void open() {
    session = new Session(pool);
    memory = admission.ticket();
  }

  @AfterEach
  void close() {
    memory.close();
  }

  private static ObjectNode relative(String patient) {
    return (ObjectNode)
        JsonReader.read(
            """
        {"resourceType":"FamilyMemberHistory","status":"completed","relationship":{"text":"aunt"},
         "patient":{"reference":"Patient/%s"}}"""
                .formatted(patient));
  }

  private Write put(String id, String patient) {
    return new Write(
        Write.Action.PUT,
        TYPE,
        id,
        Precondition.NONE,
        Write.Content.of(
            catalogs.current(),
            TYPE,
            id,
            IncomingRecord.of(relative(patient), Release.R5),
            Budget.ofRequest()));
  }

  private static <T> T result(Uni<T> call) {
    return call.await().atMost(Duration.ofMinutes(1));
  }

  private List<Optional<Version>> write(Caller caller, Write... writes) {
    return result(RecordWriter.write(session, caller, List.of(writes)));
  }

  private List<Long> numbers(String sql, String patient) {
    return result(pool.preparedQuery(sql).execute(Tuple.of("Patient/" + patient))).stream()
        .map(row -> row.getLong(0))
        .toList();
  }

  @Test
  void aMoveAndADeletionLeaveDepartures() {
    write(Caller.UNCONFINED, put(id, ann));
    write(Caller.UNCONFINED, put(id, ann));
    write(Caller.UNCONFINED, put(id, bob));
    write(Caller.UNCONFINED, Write.deletion(TYPE, id, Precondition.NONE));
    write(Caller.UNCONFINED, Write.deletion(TYPE, id, Precondition.NONE));

    assertThat(numbers("select seq from departure where patient = $1", ann)).containsExactly(3L);
    assertThat(numbers("select seq from departure where patient = $1", bob)).containsExactly(2L);
    assertThat(numbers("select seq from family where patient = $1", bob)).containsExactly(2L);
  }

  @Test
  void listsThatCrossFamiliesInOppositeOrdersAllCommitAndCountEachWrite() {
    List<Uni<List<Optional<Version>>>> lists =
        IntStream.range(0, 40)
            .mapToObj(
                i ->
                    RecordWriter.write(
                        session,
                        Caller.UNCONFINED,
                        List.of(
                            put("a" + i + id, i % 2 == 0 ? ann : bob),
                            put("b" + i + id, i % 2 == 0 ? bob : ann))))
            .toList();
    result(Concurrently.all(lists));

    assertThat(numbers("select seq from resource where patient = $1 order by seq", ann))
        .isEqualTo(IntStream.rangeClosed(1, 40).mapToObj(Long::valueOf).toList());
  }

  @Test
  void oneRefusedWriteStoresNoneOfTheList() {
    Write stale = Write.deletion(TYPE, "z" + id, Precondition.ofVersion(7));

    assertThat(
            catchThrowableOfType(Refusal.class, () -> write(Caller.UNCONFINED, put(id, ann), stale))
                .status())
        .isEqualTo(412);
    assertThat(numbers("select seq from resource where patient = $1", ann)).isEmpty();
  }

  @Test
  void aConfinedCallerReachesOnlyTheVersionsOfItsOwnPatient() throws Throwable {
    write(Caller.UNCONFINED, put(id, ann));
    write(Caller.UNCONFINED, put(id, bob));
    Caller asAnn = confinedTo(ann);
    Caller asBob = confinedTo(bob);
    Search search = Search.parse(catalogs.current(), TYPE, Query.parse("_id=" + id), Release.R5);
    History history = new History(TYPE, id, null, false, 10, 0, null);

    assertThat(result(RecordReader.current(session, asAnn, TYPE, id, memory))).isEmpty();
    assertThat(result(RecordReader.current(session, asBob, TYPE, id, memory))).isPresent();
    assertThat(result(RecordReader.version(session, asAnn, TYPE, id, 1, memory))).isPresent();
    assertThat(result(RecordReader.version(session, asBob, TYPE, id, 1, memory))).isEmpty();
    assertThat(result(RecordFinder.count(session, asAnn, search))).isZero();
    assertThat(result(RecordFinder.find(session, asBob, search, memory)).versions()).hasSize(1);
    assertThat(
            VertxContextSupport.subscribeAndAwait(
                    () -> histories.read(session, asAnn, history, memory))
                .versions())
        .extracting(placed -> placed.version().stamp().version())
        .containsExactly(1L);
  }

  @Test
  void aConfinedCallerCannotMoveARecordNorProbeForOne() {
    write(Caller.UNCONFINED, put(id, ann), put("b" + id, bob));
    Caller asAnn = confinedTo(ann);

    for (Write forbidden :
        List.of(
            put(id, bob),
            put("b" + id, ann),
            Write.deletion(TYPE, "absent" + id, Precondition.NONE),
            Write.deletion(TYPE, "b" + id, Precondition.NONE))) {
      assertThat(catchThrowableOfType(Refusal.class, () -> write(asAnn, forbidden)).status())
          .isEqualTo(403);
    }
    assertThat(write(asAnn, put(id, ann)).get(0).orElseThrow().stamp().version()).isEqualTo(2);
  }

  private static Caller confinedTo(String patient) {
    return new Caller(
        new Reach(
            CallerRole.PATIENT,
            List.of(PatientKey.ofId(patient)),
            CallerRole.PATIENT.hidden(),
            null,
            ScopeFilters.NONE),
        Agent.ANONYMOUS,
        AuditTrail.NONE,
        Integer.MAX_VALUE);
  }
}
