package dev.kindred.store.userdefinitions.catalog;

import dev.kindred.api.userdefinitions.DefinitionLibrary;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.api.userdefinitions.ProfileEnforcement;
import dev.kindred.api.userdefinitions.ProfilePolicy;
import dev.kindred.store.ServiceDefinition;
import dev.kindred.store.userdefinitions.packages.Packages;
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
class StaticDefinitions {
  private final DefinitionLibrary library;
  private final ProfilePolicy policy;

  StaticDefinitions(
      ServiceDefinition service,
      @ConfigProperty(name = "kindred.packages") Optional<String> packages,
      @ConfigProperty(name = "kindred.required-profiles") Optional<List<String>> required,
      @ConfigProperty(name = "kindred.unknown-profiles") Optional<String> unknown) {
    try {
      policy = ProfilePolicy.parse(required.orElse(List.of()), unknown.orElse("warning"));
      DefinitionLibrary builtIn = DefinitionLibrary.builtIn();
      library =
          packages
              .map(folder -> Packages.over(builtIn, Path.of(folder), service.types()))
              .orElse(builtIn);
    } catch (IllegalArgumentException wrong) {
      // Quarkus reports this kind by its message alone.
      throw new ConfigurationException(wrong.getMessage());
    }
  }

  ProfileEnforcement with(List<ListedDefinition> users) {
    return new ProfileEnforcement(library.with(users), policy);
  }
}
