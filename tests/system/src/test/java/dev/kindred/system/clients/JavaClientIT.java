package dev.kindred.system.clients;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.kindred.testing.Checkout;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;

/** Runs the client that Maven generated and compiled in {@code tests/clients/java}. */
class JavaClientIT extends GeneratedClientContract {
  private static final Path TARGET = Checkout.root().resolve("tests/clients/java/target");

  private static String classpath;

  @BeforeAll
  static void findTheClient() throws IOException {
    Path libraries = TARGET.resolve("classpath.txt");
    assumeTrue(
        Files.exists(libraries) || Boolean.getBoolean("kindred.requireTools"),
        "tests/clients/java is not built under -Dquick");
    classpath =
        String.join(
            File.pathSeparator,
            TARGET.resolve("classes").toString(),
            TARGET.resolve("test-classes").toString(),
            Files.readString(libraries).strip());
  }

  @Override
  List<String> journey() {
    return program("Journey");
  }

  @Override
  List<String> writeBack() {
    return program("WriteBack");
  }

  private static List<String> program(String name) {
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-Xmx256m",
        "-XX:TieredStopAtLevel=1",
        "-cp",
        classpath,
        "dev.kindred.client." + name);
  }
}
