package dev.kindred.store.catalog;

import dev.kindred.fhir.custom.Enforcement;
import dev.kindred.fhir.custom.Library;
import dev.kindred.fhir.custom.Listed;
import dev.kindred.fhir.custom.ProfilePolicy;
import dev.kindred.store.ServiceDefinition;
import dev.kindred.store.packages.Packages;
import io.quarkus.runtime.configuration.ConfigurationException;
import jakarta.inject.Singleton;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/**
 * What validation starts from, whatever the database holds: built-in profiles, packages, settings.
 */
@Singleton
class Foundation {
  private final Library library;
  private final ProfilePolicy policy;

  Foundation(
      ServiceDefinition service,
      @ConfigProperty(name = "kindred.packages") Optional<String> packages,
      @ConfigProperty(name = "kindred.required-profiles") Optional<List<String>> required,
      @ConfigProperty(name = "kindred.unknown-profiles") Optional<String> unknown) {
    try {
      policy = ProfilePolicy.parse(required.orElse(List.of()), unknown.orElse("warning"));
      Library builtIn = Library.builtIn();
      library =
          packages
              .map(folder -> Packages.over(builtIn, Path.of(folder), service.types()))
              .orElse(builtIn);
    } catch (IllegalArgumentException wrong) {
      // Quarkus reports this kind by its message alone.
      throw new ConfigurationException(wrong.getMessage());
    }
  }

  Enforcement with(List<Listed> users) {
    return new Enforcement(library.with(users), policy);
  }
}
