package dev.kindred.store.records;

import static java.util.Objects.requireNonNull;

import dev.kindred.api.access.CallerRole;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.ReadStamp;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.record.VersionStamp;
import dev.kindred.store.access.Caller;
import dev.kindred.store.access.Reach;
import dev.kindred.store.audit.trail.AuditRows;
import dev.kindred.store.sql.Session;
import dev.kindred.store.sql.SharedWrite;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Applies a list of writes, all or none, in one call of {@code write_resources}. */
public final class RecordWriter {
  private static final String CALL =
      "select * from write_resources($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, ";
  private static final String UNLESS_MOVING =
      " where $1 is null or require_moved($20, null, patient_keys($1))";
  private static final String SQL = CALL + "false, $14, $15, $16, $17, $18, $19)" + UNLESS_MOVING;
  private static final String SQL_IN_COMPANY =
      CALL + "true, $14, $15, $16, $17, $18, $19)" + UNLESS_MOVING;

  /** Others should not wait for a larger record to be stored. */
  private static final int MAX_GROUPED_BYTES = 16 << 10;

  private RecordWriter() {}

  /** The new version of each, in the order given; empty for deleting what was not there. */
  public static Uni<List<Optional<Version>>> write(
      Session session, Caller caller, List<Write> writes) {
    if (writes.isEmpty()) {
      return Uni.createFrom().item(List.of());
    }
    List<Integer> lockOrder =
        IntStream.range(0, writes.size())
            .boxed()
            .sorted(Comparator.comparing(writes::get, Write.LOCK_ORDER))
            .toList();
    List<Write> sorted = lockOrder.stream().map(writes::get).toList();
    return keepingLabels(session, caller, sorted, KeptLabels.none(sorted))
        .map(
            inLockOrder -> {
              List<Optional<Version>> versions = new ArrayList<>(inLockOrder);
              IntStream.range(0, writes.size())
                  .forEach(i -> versions.set(lockOrder.get(i), inLockOrder.get(i)));
              return versions;
            });
  }

  /** A further round follows only on another write's commit, so some write always gets through. */
  private static Uni<List<Optional<Version>>> keepingLabels(
      Session session, Caller caller, List<Write> sent, KeptLabels kept) {
    return send(session, caller, kept)
        .chain(
            rows -> {
              if ("labelled".equals(rows.iterator().next().getString("refusal"))) {
                return KeptLabels.addedTo(session, sent)
                    .chain(anew -> keepingLabels(session, caller, sent, anew));
              }
              List<Optional<Version>> versions = new ArrayList<>();
              for (Row row : rows) {
                Write write = kept.writes().get(row.getInteger("write") - 1);
                note(caller, write, row);
                versions.add(outcome(caller, write, row));
              }
              return Uni.createFrom().item(versions);
            });
  }

  private static Uni<RowSet<Row>> send(Session session, Caller caller, KeptLabels kept) {
    List<Write> writes = kept.writes();
    Tuple values = arguments(caller, kept);
    Write.Content content = writes.get(0).content();
    if (writes.size() > 1 || content == null || content.body().length > MAX_GROUPED_BYTES) {
      return session.change(SQL, values);
    }
    return session.change(
        new SharedWrite(SQL, SQL_IN_COMPANY, values, writes.get(0).patientText()));
  }

  private static Tuple arguments(Caller caller, KeptLabels kept) {
    List<Write> writes = kept.writes();
    Reach reach = caller.reach();
    int count = writes.size();
    String[] actions = new String[count];
    WriteColumns columns = WriteColumns.of(writes);
    String[] demands = new String[count];
    Long[] expected = new Long[count];

    Long[] readVersions = new Long[count];
    String[] readTimes = new String[count];
    @Nullable String[] filters = new String[count];
    int generation = Integer.MAX_VALUE;
    for (int i = 0; i < count; i++) {
      Write write = writes.get(i);
      actions[i] = write.action().name().toLowerCase(Locale.ROOT);

      filters[i] = reach.filters().toWrite(write.type(), write.action().permission());
      demands[i] = write.precondition().kind().name();
      expected[i] = write.precondition().version();
      if (write.readFrom() != null) {
        readVersions[i] = write.readFrom().version();
        readTimes[i] = write.readFrom().timeRange();
      }
      Write.Content content = write.content();
      if (content != null) {

        generation = Math.min(generation, content.generation());
      }
    }
    return Tuple.from(
        Arrays.asList(
            reach.patientText(),
            generation,
            actions,
            columns.types(),
            columns.ids(),
            demands,
            expected,
            columns.patients(),
            columns.bodies(),
            columns.keys(),
            columns.values(),
            AuditRows.name(caller.agent().subject()),
            AuditRows.name(caller.agent().client()),
            readVersions,
            readTimes,
            reach.hidden(),
            reach.selfText(),
            filters,
            kept.versions(),
            caller.generation()));
  }

  private static void note(Caller caller, Write write, Row row) {
    if (row.getString("refusal") == null) {
      caller.trail().touched(write.type(), write.id());
      return;
    }
    PatientKey patient = write.content() == null ? null : write.content().index().patient();
    // Filed under the caller's own patient, the entry would tell them that the id is free.
    caller
        .trail()
        .aimsAt(
            write.type(),
            patient == null
                    || (caller.reach().patients() != null && caller.reach().includes(patient))
                ? null
                : patient.text(),
            write.action() == Write.Action.CREATE ? List.of() : List.of(write.id()));
  }

  /** Why {@code write_resources} found a write beyond its caller, if it did. */
  private static @Nullable String denial(Reach reach, Write write, String refusal) {
    return switch (refusal) {
      // The same words for another patient's record, a hidden one and none: each is a secret.
      case "forbidden" ->
          reach.patients() == null
              ? "This caller is not cleared for a security label of " + write.reference()
              : "This caller may write only the records of its own patient, and create one only under an id that is not taken";
      case "label" ->
          "A patient or a caregiver may not add the security label NOPAT, nor remove any security label";
      case "unfit" ->
          reach.role() == CallerRole.CAREGIVER && write.type() == StoredType.RELATED_PERSON
              ? "A caregiver may not write a RelatedPerson whose relationship grants access, nor one that the query of their scope does not match"
              : "The query of the token's scope must match the record, both as it is stored and as it is sent";
      default -> null;
    };
  }

  private static Optional<Version> outcome(Caller caller, Write write, Row row) {
    String refusal = row.getString("refusal");
    String denial = refusal == null ? null : denial(caller.reach(), write, refusal);
    if (denial != null) {
      throw Refusal.of(403, IssueType.FORBIDDEN, denial);
    }
    if ("precondition".equals(refusal)) {
      throw write.precondition().failure(write.reference(), row.getLong("new_version"));
    }
    if (refusal != null) {
      throw requireNonNull(write.readFrom())
          .refusal(
              ReadStamp.Staleness.valueOf(refusal),
              write.reference(),
              row.getLong("new_version").toString());
    }
    Short change = row.getShort("made");
    if (change == null) {
      return Optional.empty();
    }
    VersionStamp stamp =
        new VersionStamp(
            write.type(),
            write.id(),
            row.getLong("new_version"),
            row.getOffsetDateTime("new_updated").toInstant());
    return Optional.of(
        new Version(
            stamp, Change.ofCode(change), write.content() == null ? null : write.content().body()));
  }
}
