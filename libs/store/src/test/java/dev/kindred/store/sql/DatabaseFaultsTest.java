package dev.kindred.store.sql;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonParseException;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.FaultMapper;
import io.vertx.core.impl.NoStackTraceThrowable;
import io.vertx.pgclient.PgException;
import io.vertx.sqlclient.ClosedConnectionException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DatabaseFaultsTest {
  static Stream<Throwable> outages() {
    return Stream.of(
        new ConnectException(),
        new CompletionException(new IOException("Connection reset by peer")),
        ClosedConnectionException.INSTANCE,
        new NoStackTraceThrowable("Timeout"),
        new PgException("shutting down", "FATAL", "57P01", null));
  }

  static Stream<Throwable> bugs() {
    return Stream.of(
        new NullPointerException("Ann"),
        new IllegalArgumentException("Timeout for Ann"),
        new CompletionException(new ClassCastException("Ann")),
        new UncheckedIOException(new JsonParseException("Ann")),
        new NoStackTraceThrowable(
            "Parameter at position[0] with value = [Ann] can not be coerced"));
  }

  @ParameterizedTest
  @MethodSource("outages")
  void anOutageIsUnavailable(Throwable fault) {
    assertThat(DatabaseFaults.translate(fault))
        .isInstanceOfSatisfying(
            Refusal.class, refusal -> assertThat(refusal.status()).isEqualTo(503));
  }

  @ParameterizedTest
  @MethodSource("bugs")
  void anyOtherFaultKeepsItsClassAndHasAStack(Throwable fault) {
    Throwable translated = DatabaseFaults.translate(fault);

    assertThat(translated).isNotInstanceOf(Refusal.class);
    assertThat(FaultMapper.withoutMessages(translated))
        .contains(fault.getClass().getName(), "\tat ")
        .doesNotContain("Ann");
  }
}
