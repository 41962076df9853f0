package dev.kindred.http.telemetry;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import org.jboss.logging.Logger;

/**
 * Sends what libraries print to the log, whose lines are JSON. The PostgreSQL driver prints a stack
 * trace when a connection in use breaks.
 */
@Singleton
class StandardError {
  private static final Logger LOG = Logger.getLogger(StandardError.class);

  void redirect(@Observes StartupEvent start) {
    System.setErr(new PrintStream(new Lines(), true, UTF_8));
  }

  /** Its PrintStream lets one thread in at a time. */
  private static final class Lines extends OutputStream {
    private final ByteArrayOutputStream line = new ByteArrayOutputStream();

    @Override
    public void write(int next) {
      if (next == '\n') {
        String text = line.toString(UTF_8);
        line.reset();
        LOG.warn(text);
      } else {
        line.write(next);
      }
    }

    @Override
    public void write(byte[] bytes, int from, int length) {
      for (int i = from; i < from + length; i++) {
        write(bytes[i]);
      }
    }
  }
}
