package dev.kindred.http;

import dev.kindred.fhir.json.Json;
import io.quarkus.runtime.LaunchMode;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.annotations.QuarkusMain;
import java.io.PrintStream;
import java.time.Instant;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Starts any of the three applications. */
@QuarkusMain
public final class Main {
  private static final int MAX_CAUSES = 10;

  private Main() {}

  public static void main(String[] args) {
    // Quarkus would answer "code=system|code" with an empty 400 unless the bar is encoded. It reads
    // this switch once, as it starts; Query and Route check every URL in its place.
    System.setProperty("vertx.disableURIValidation", "true");
    PrintStream direct = System.err;
    Quarkus.run(null, (status, fault) -> exit(status, fault, direct), args);
  }

  /** The log is written by another thread, which may not get to the reason before the end. */
  @SuppressWarnings("SystemExitOutsideMain")
  private static void exit(int status, @Nullable Throwable fault, PrintStream direct) {
    if (fault != null) {
      String causes =
          Stream.iterate(fault, Objects::nonNull, Throwable::getCause)
              .limit(MAX_CAUSES)
              .map(Throwable::getMessage)
              .filter(Objects::nonNull)
              .distinct()
              .collect(Collectors.joining(": "));
      direct.println(
          Json.text(
              Json.object()
                  .put("timestamp", Instant.now().toString())
                  .put("loggerName", Main.class.getName())
                  .put("level", "ERROR")
                  .put("message", causes)));
    }
    // A live reload ends the application too, but needs its JVM.
    if (LaunchMode.current() != LaunchMode.DEVELOPMENT) {
      System.exit(status);
    }
  }
}
