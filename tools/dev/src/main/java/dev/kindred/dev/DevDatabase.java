package dev.kindred.dev;

import dev.kindred.launcher.PrivatePostgres;
import io.smallrye.config.ConfigSourceContext;
import io.smallrye.config.ConfigSourceFactory;
import java.nio.file.Path;
import java.util.List;
import org.eclipse.microprofile.config.spi.ConfigSource;

/** Starts a PostgreSQL in the folder that a service's pom names for dev mode. */
public final class DevDatabase implements ConfigSourceFactory {
  @Override
  public Iterable<ConfigSource> getConfigSources(ConfigSourceContext context) {
    String folder = System.getProperty("kindred.dev-database");
    // A reload may load this class anew, so the system properties remember the server.
    if (folder != null && System.getProperty("KINDRED_DATABASE_URL") == null) {
      PrivatePostgres postgres = PrivatePostgres.start(Path.of(folder));
      Runtime.getRuntime().addShutdownHook(new Thread(postgres::close));
      System.getProperties().putAll(postgres.address().environment());
    }
    return List.of();
  }
}
