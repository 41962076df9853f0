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
    boolean jar = packaging == Packaging.JVM;
    String version = Resources.text(Checkout.class, "version.txt").strip();
    Path program =
        target.resolve(jar ? "quarkus-app/quarkus-run.jar" : module + "-" + version + "-runner");
    if (!Files.isRegularFile(program)) {
      throw new LaunchFailure(
          program + " is missing; build it with " + (jar ? "mvn package" : "mvn -Pnative package"));
    }
    return packaging.command(program, options);
  }
}
