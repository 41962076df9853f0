package dev.kindred.fmh;

import dev.kindred.launcher.PrivatePostgres;
import io.quarkus.deployment.util.FileUtil;
import io.quarkus.test.common.QuarkusTestResourceLifecycleManager;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Map;
import org.assertj.core.util.Files;

/** A private PostgreSQL for the service's own tests, started as deploy/run starts one. */
public class Database implements QuarkusTestResourceLifecycleManager {
  private final Path folder = Files.newTemporaryFolder().toPath();
  private PrivatePostgres postgres;

  @Override
  public Map<String, String> start() {
    postgres = PrivatePostgres.start(folder);
    return Map.of(
        "KINDRED_DATABASE_URL",
        postgres.address().url(),
        "KINDRED_DATABASE_USER",
        postgres.address().user(),
        "KINDRED_DATABASE_PASSWORD",
        postgres.address().password(),
        "kindred.disable-auth",
        "true",
        "quarkus.http.test-port",
        "0",
        "quarkus.management.test-port",
        "0");
  }

  @Override
  public void stop() {
    if (postgres != null) {
      postgres.close();
    }
    try {
      FileUtil.deleteDirectory(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
