package dev.kindred.system.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.kindred.launcher.Application;
import dev.kindred.testing.Checkout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where the other tests run as root, this one runs a copy of the checkout as nobody. */
class OrdinaryUserIT {
  private static final int NOBODY = 65534;
  private static final List<String> LAUNCHER =
      List.of("deploy/run", "deploy/launcher/target/launcher.jar", "deploy/launcher/target/lib");

  @TempDir Path home;

  @Test
  void runsFromAPathWithSpacesAndStopsOnCtrlC() throws Exception {
    assumeTrue(System.getProperty("user.name").equals("root"), "the other tests cover this user");
    Path checkout = home.resolve("my checkout");
    for (String part : LAUNCHER) {
      copy(Checkout.root().resolve(part), checkout.resolve(part));
    }
    for (Application application : Application.values()) {
      String part = built(application.module());
      copy(Checkout.root().resolve(part), checkout.resolve(part));
    }
    try (Stream<Path> tree = Files.walk(home)) {
      for (Path path : tree.toList()) {
        Files.setAttribute(path, "unix:uid", NOBODY);
      }
    }
    List<String> command =
        new ArrayList<>(
            List.of(
                "setpriv",
                "--reuid=" + NOBODY,
                "--regid=" + NOBODY,
                "--clear-groups",
                // A build started in the background hands down an ignored SIGINT.
                "env",
                "--default-signal=INT"));
    command.addAll(DeployRun.script("my checkout/deploy/run"));
    try (DeployRun run =
        new DeployRun(command, home, Map.of("HOME", home.toString()), DeployRun.freePort())) {
      run.awaitReady().create(JsonNodeFactory.instance.objectNode().put("resourceType", "Patient"));
      assertThat(Files.getAttribute(checkout.resolve("data/postgres/cluster"), "unix:uid"))
          .isEqualTo(NOBODY);
      run.expectCleanStopOn("INT");
    }
  }

  private static String built(String module) {
    return switch (Checkout.packaging()) {
      case JVM -> module + "/target/quarkus-app";
      case NATIVE -> module + "/target/" + module + "-" + Checkout.version() + "-runner";
    };
  }

  private static void copy(Path from, Path to) throws IOException {
    Files.createDirectories(to.getParent());
    try (Stream<Path> tree = Files.walk(from)) {
      for (Path path : tree.toList()) {
        Files.copy(path, to.resolve(from.relativize(path)), StandardCopyOption.COPY_ATTRIBUTES);
      }
    }
  }
}
