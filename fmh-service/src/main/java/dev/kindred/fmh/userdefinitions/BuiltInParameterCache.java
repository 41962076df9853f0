package dev.kindred.fmh.userdefinitions;

import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.store.ServiceDefinition;
import jakarta.inject.Singleton;
import java.time.Clock;
import org.jspecify.annotations.Nullable;

/**
 * The built-in parameters of all types. They load on first use, which must be off the event loop.
 */
@Singleton
class BuiltInParameterCache {
  private final ServiceDefinition service;
  private final Clock clock;
  private @Nullable BuiltInParameters parameters;
  private @Nullable ParameterRules rules;

  BuiltInParameterCache(ServiceDefinition service, Clock clock) {
    this.service = service;
    this.clock = clock;
  }

  synchronized BuiltInParameters parameters() {
    if (parameters == null) {
      parameters = new BuiltInParameters(Definitions.r5(), service.searchParameters());
    }
    return parameters;
  }

  synchronized ParameterRules rules() {
    if (rules == null) {
      rules = new ParameterRules(Definitions.r5(), parameters(), clock);
    }
    return rules;
  }
}
