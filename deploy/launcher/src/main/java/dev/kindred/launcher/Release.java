package dev.kindred.launcher;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** An unpacked release archive. It holds either jars or executables. */
record Release(Path root, Packaging packaging) implements Installation {
  private static final String APPLICATIONS = "applications";

  /** Nothing for a folder that is no release, such as a checkout. */
  static Optional<Installation> in(Path root, Packaging wanted) {
    if (Files.isRegularFile(new Release(root, Packaging.NATIVE).program(Application.GATEWAY))) {
      return Optional.of(new Release(root, Packaging.NATIVE));
    }
    if (!Files.isDirectory(root.resolve(APPLICATIONS))) {
      return Optional.empty();
    }
    if (wanted == Packaging.NATIVE) {
      throw new LaunchFailure(
          "--native: this release holds jars; leave the option out, or use the native archive");
    }
    return Optional.of(new Release(root, Packaging.JVM));
  }

  @Override
  public List<String> command(Application application, List<String> options) {
    Path program = program(application);
    if (!Files.isRegularFile(program)) {
      throw new LaunchFailure(program + " is missing; unpack the release archive again");
    }
    return packaging.command(program, options);
  }

  @Override
  public Optional<Path> postgresBundle() {
    return Optional.of(root.resolve("postgresql"));
  }

  private Path program(Application application) {
    String module = application.module();
    return root.resolve(APPLICATIONS)
        .resolve(module)
        .resolve(packaging == Packaging.NATIVE ? module : "quarkus-run.jar");
  }
}
