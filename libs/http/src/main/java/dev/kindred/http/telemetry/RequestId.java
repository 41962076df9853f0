package dev.kindred.http.telemetry;

import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import org.jboss.logging.MDC;
import org.jspecify.annotations.Nullable;

/** The id that ties together a request's log lines in the gateway and the services. */
public final class RequestId {
  public static final String HEADER = "X-Request-Id";

  private static final String LOG_FIELD = "requestId";
  private static final int MAX_LENGTH = 128;

  private RequestId() {}

  /** Takes the sender's id, unless it has characters that do not belong in a log or a header. */
  static String adopt(@Nullable String sent) {
    String id = sent != null && isSafe(sent) ? sent : fresh();
    // Quarkus keeps this with the request's Vert.x context, not with the thread.
    MDC.put(LOG_FIELD, id);
    return id;
  }

  private static boolean isSafe(String id) {
    boolean safe = !id.isEmpty() && id.length() <= MAX_LENGTH;
    for (int i = 0; safe && i < id.length(); i++) {
      char c = id.charAt(i);
      safe = c < 0x80 && (Character.isLetterOrDigit(c) || "_.:=+/-".indexOf(c) >= 0);
    }
    return safe;
  }

  public static Optional<String> current() {
    return Optional.ofNullable(MDC.get(LOG_FIELD)).map(Object::toString);
  }

  private static String fresh() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    return new UUID(random.nextLong(), random.nextLong()).toString();
  }
}
