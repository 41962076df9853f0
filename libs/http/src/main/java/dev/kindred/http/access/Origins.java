package dev.kindred.http.access;

import io.quarkus.runtime.Startup;
import io.quarkus.runtime.configuration.ConfigurationException;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** The other web origins whose pages may call Kindred. There are none unless configured. */
@Singleton
@Startup
public class Origins {
  private final Set<String> listed;

  Origins(@ConfigProperty(name = "kindred.cors-origins") Optional<List<String>> origins) {
    listed =
        origins.orElse(List.of()).stream()
            .map(Origins::checked)
            .collect(Collectors.toUnmodifiableSet());
  }

  private static String checked(String given) {
    String origin = given.strip().toLowerCase(Locale.ROOT).replaceFirst("/$", "");
    if (!origin.matches("[a-z][a-z0-9+.-]*://[^/*\\s]+")) {
      throw new ConfigurationException(
          "KINDRED_CORS_ORIGINS: found \""
              + given
              + "\"; allowed: origins such as https://app.example, without a path or a wildcard");
    }
    return origin;
  }

  public Set<String> listed() {
    return listed;
  }
}
