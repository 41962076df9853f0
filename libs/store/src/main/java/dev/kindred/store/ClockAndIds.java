package dev.kindred.store;

import dev.kindred.fhir.record.IdSource;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.time.Clock;

/** The clock and the source of ids, which classes are handed rather than reach for. */
@Singleton
class ClockAndIds {
  @Produces
  @Singleton
  Clock clock() {
    return Clock.systemUTC();
  }

  @Produces
  @Singleton
  IdSource ids(Clock clock) {
    return IdSource.system(clock);
  }
}
