package dev.kindred.system.harness;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.kindred.launcher.Installation;
import dev.kindred.launcher.Packaging;
import java.nio.file.Files;
import java.nio.file.Path;

/** Where the files under test are. Maven sets the properties. */
public final class Checkout {
  private Checkout() {}

  public static Path root() {
    return Path.of(System.getProperty("kindred.root", "..")).toAbsolutePath().normalize();
  }

  /** Whether this run tests the jars or the native executables. */
  public static Packaging packaging() {
    return Boolean.getBoolean("kindred.native") ? Packaging.NATIVE : Packaging.JVM;
  }

  /** The applications under test. Every test starts them through this. */
  public static Installation installation() {
    return Installation.ofCheckout(root(), packaging());
  }

  /** Skips the test when this run tests the native executables. */
  public static void assumeJvm(String reason) {
    assumeTrue(packaging() == Packaging.JVM, reason);
  }

  public static String version() {
    return System.getProperty("kindred.version");
  }

  /** A path among the public test files. The test is skipped when they are absent. */
  public static Path shared(String path) {
    Path shared = Path.of(System.getProperty("kindred.shared", "../../../shared"));
    assumeTrue(Files.isDirectory(shared), "no public test files at " + shared);
    return shared.resolve(path);
  }
}
