package dev.kindred.http;

import dev.kindred.api.rest.FhirReply;
import io.quarkus.runtime.ShutdownDelayInitiatedEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/**
 * Knows when the process has been told to stop. From then on each reply closes its connection, so
 * that no client holds an idle one that would be cut under its next request.
 */
@Singleton
public class Draining {
  private volatile boolean begun;

  void begin(@Observes ShutdownDelayInitiatedEvent stopping) {
    begun = true;
  }

  public boolean hasBegun() {
    return begun;
  }

  public FhirReply mark(FhirReply reply) {
    return begun ? reply.withHeader("Connection", "close") : reply;
  }
}
