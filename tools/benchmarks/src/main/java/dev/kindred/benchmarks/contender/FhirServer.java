package dev.kindred.benchmarks.contender;

import dev.kindred.benchmarks.workload.SyntheticFamilies;
import dev.kindred.launcher.DatabaseAddress;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A FHIR server that can be started on a database. */
public interface FhirServer {
  /** Its processes, which need not be ready yet. */
  interface Running {
    URI url();

    /** The address behind the gateway, if there is one. */
    URI directUrl();

    /** By name, in the order of a request's way. */
    Map<String, Long> pids();

    void kill() throws InterruptedException;
  }

  Running start(DatabaseAddress database, Path logs) throws IOException;

  /** What each request must carry. */
  List<String> headers();

  /**
   * Stores the families from one number up to another by the fastest way, and returns the seconds.
   */
  double load(URI url, SyntheticFamilies families, int from, int to, Path scratch)
      throws IOException, InterruptedException;
}
