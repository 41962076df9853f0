package dev.kindred.launcher;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What Maven has built in a source tree. */
record Checkout(Path root, Packaging packaging) implements Installation {
  @Override
  public List<String> command(Application application, List<String> options) {
    String module = application.module();
    Path target = root.resolve(module).resolve("target");
    Path program =
        switch (packaging) {
          case JVM -> built(target.resolve("quarkus-app/quarkus-run.jar"), "mvn package");
          case NATIVE ->
              built(
                  target.resolve(module + "-" + Resources.text("version.txt").strip() + "-runner"),
                  "mvn -Pnative package");
        };
    return packaging.command(program, options);
  }

  private static Path built(Path program, String build) {
    if (!Files.isRegularFile(program)) {
      throw new LaunchFailure(program + " is missing; build it with " + build);
    }
    return program;
  }
}
