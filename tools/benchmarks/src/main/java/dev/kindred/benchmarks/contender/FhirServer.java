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
  /**
   * Its processes, which need not be ready yet.
   *
   * @param directUrl the address behind the gateway, if there is one
   * @param pids by name, in the order of a request's way
   * @param kill returns when they have ended
   */
  record Running(URI url, URI directUrl, Map<String, Long> pids, Runnable kill) {}

  Running start(DatabaseAddress database, Path logs) throws IOException;

  /** What each request must carry. */
  List<String> headers();

  /**
   * Stores the families from one number up to another by the fastest way, and returns the seconds.
   */
  double load(URI url, SyntheticFamilies families, int from, int to, Path scratch)
      throws IOException, InterruptedException;
}
