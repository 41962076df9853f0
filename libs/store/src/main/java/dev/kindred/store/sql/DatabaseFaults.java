package dev.kindred.store.sql;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.merge.Retired;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import io.vertx.core.VertxException;
import io.vertx.core.impl.NoStackTraceThrowable;
import io.vertx.pgclient.PgException;
import io.vertx.sqlclient.ClosedConnectionException;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jboss.logging.Logger;

/** Tells a database that is away or busy from a fault in Kindred's own code or SQL. */
public final class DatabaseFaults {
  private static final Logger LOG = Logger.getLogger(DatabaseFaults.class);
  private static final String CANCELLED = "57014";
  private static final String LOCKED = "55P03";
  private static final String DEADLOCK = "40P01";

  // Raised by require_moved and require_format.
  private static final String MOVING = "KD002";
  private static final String OUTDATED = "KD003";

  // Raised by the trigger refuse_retired.
  private static final String RETIRED = "KD004";

  /** Connection, authorisation, rollback, resources, operator intervention and I/O. */
  private static final Set<String> PASSING_CLASSES =
      Set.of("08", "28", "3D", "40", "53", "57", "58");

  private static final String READ_ONLY_STANDBY = "25006";

  /**
   * How the driver's reports of a lost or unobtainable connection begin. They have no class of
   * their own: it reports a value of the wrong type in the same way.
   */
  private static final List<String> NO_CONNECTION =
      List.of(
          "Timeout",
          "Pool closed",
          "Connection was closed",
          "Connection is not active",
          "Pending requests failed to be sent",
          "SSL handshake failed",
          "Postgres Server does not handle SSL");

  private static final AtomicLong LAST_LOGGED_SECOND = new AtomicLong();

  private DatabaseFaults() {}

  /** The failure of a call to the database, as the client should learn of it. */
  public static Throwable translate(Throwable fault) {
    if (fault instanceof Refusal || isStaleCatalog(fault)) {
      return fault;
    }
    String state = sqlState(fault).orElse("");
    if (state.equals(CANCELLED)) {
      return Refusal.of(
          422,
          IssueType.TOO_COSTLY,
          "The query passed the time limit (KINDRED_QUERY_TIMEOUT) and was stopped, with nothing changed; narrow it, for instance to a patient");
    }
    if (state.equals(LOCKED)) {
      return Refusal.unavailable(
          IssueType.TIMEOUT,
          "Another write has held these records for too long, and nothing was changed; try again shortly");
    }
    if (state.equals(MOVING)) {
      return Refusal.unavailable(
          IssueType.INCOMPLETE,
          "Records are moving to their patients after a change of KINDRED_PATIENT_BASES or KINDRED_PUBLIC_BASE_URL, and this request might miss some; try again shortly");
    }
    if (state.equals(OUTDATED)) {
      return Refusal.unavailable(
          IssueType.INCOMPLETE,
          "Records are being reindexed after an upgrade, and a search by a date without a time might miss some; try again shortly");
    }
    if (state.equals(RETIRED) && fault instanceof PgException refused) {
      JsonNode patients = JsonReader.read(refused.getDetail());
      return Retired.refusal(422, patients.path(0).asText(), patients.path(1).asText());
    }
    if (isLasting(state)) {
      LOG.errorf("PostgreSQL refused a statement with SQLSTATE %s", state);
      return fault;
    }
    if (state.isEmpty() && !isOfConnection(fault)) {
      // The driver's own faults come without a stack.
      return fault.getStackTrace().length > 0 ? fault : new IllegalStateException(fault);
    }
    long second = System.nanoTime() / 1_000_000_000;
    if (LAST_LOGGED_SECOND.getAndSet(second) != second) {
      LOG.warnf("The database is unavailable: %s %s", fault.getClass().getName(), state);
    }
    return Refusal.unavailable(
        IssueType.TRANSIENT,
        "The database is unavailable; try again shortly. A write that was under way may have been stored");
  }

  private static boolean isOfConnection(Throwable fault) {
    return Stream.iterate(fault, Objects::nonNull, Throwable::getCause)
        .anyMatch(
            cause ->
                cause instanceof ClosedConnectionException
                    || (cause instanceof IOException && !(cause instanceof JacksonException))
                    || (isUntyped(cause)
                        && NO_CONNECTION.stream()
                            .anyMatch(String.valueOf(cause.getMessage())::startsWith)));
  }

  private static boolean isUntyped(Throwable fault) {
    return fault instanceof NoStackTraceThrowable
        || fault instanceof VertxException
        || fault.getClass() == Exception.class;
  }

  private static boolean isLasting(String state) {
    return !state.isEmpty()
        && !PASSING_CLASSES.contains(state.substring(0, 2))
        && !state.equals(READ_ONLY_STANDBY);
  }

  /** Whether the statement or its values failed, where another would not have. */
  static boolean isOfStatement(Throwable fault) {
    String state = sqlState(fault).orElse("");
    return state.equals(CANCELLED) || (!state.equals(LOCKED) && isLasting(state));
  }

  /** Whether the statement gave up waiting for a lock, or was chosen to end a deadlock. */
  static boolean isOfLock(Throwable fault) {
    return hasState(fault, LOCKED) || hasState(fault, DEADLOCK);
  }

  /** Whether another write got in between, so that the same one may well succeed now. */
  public static boolean isRace(Throwable fault) {
    return sqlState(fault)
        .filter(state -> state.equals("23505") || state.equals(DEADLOCK))
        .isPresent();
  }

  /** Whether {@code require_generation} refused work that was done under earlier definitions. */
  public static boolean isStaleCatalog(Throwable fault) {
    return hasState(fault, "KD001");
  }

  public static boolean hasState(Throwable fault, String state) {
    return sqlState(fault).filter(state::equals).isPresent();
  }

  private static Optional<String> sqlState(Throwable fault) {
    for (Throwable cause = fault; cause != null; cause = cause.getCause()) {
      if (cause instanceof PgException refused) {
        return Optional.ofNullable(refused.getSqlState());
      }
      if (cause instanceof java.sql.SQLException refused) {
        return Optional.ofNullable(refused.getSQLState());
      }
    }
    return Optional.empty();
  }
}
