package dev.kindred.launcher;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Where the built applications are, and how each is run. */
public interface Installation {
  static Installation ofCheckout(Path root, Packaging packaging) {
    return new Checkout(root.toAbsolutePath().normalize(), packaging);
  }

  Packaging packaging();

  /** The application's command line, with these options for the JVM or the executable. */
  List<String> command(Application application, List<String> options);

  /** The folder with a PostgreSQL for machines that have none. */
  default Optional<Path> postgresBundle() {
    return Optional.empty();
  }
}
