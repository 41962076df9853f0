package dev.kindred.system.harness;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.kindred.testing.Checkout;
import dev.kindred.testing.TokenIssuer;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Programs from the PATH, which .ci/run installs. */
public final class Tools {
  private Tools() {}

  /** How a program ended, and what it wrote to its two streams. */
  public record Outcome(int status, String output, String errors) {
    public String expectSuccess() {
      assertThat(status).as(errors).isZero();
      return output;
    }

    public void expectRefusal(String... mentions) {
      assertThat(status).as(output).isNotZero();
      assertThat(errors).contains(mentions);
    }
  }

  /** Skips the test when one is missing, or fails it under {@code -Dkindred.requireTools}. */
  public static void require(String... programs) {
    requireNone(Stream.of(programs).filter(program -> !isOnPath(program)).toList());
  }

  /** Like {@link #require}, for npm packages that do not run on an older Node.js. */
  public static void requireNode22() {
    require("node", "npm");
    String version = run(List.of("node", "--print", "process.versions.node")).expectSuccess();
    int major = Integer.parseInt(version.substring(0, version.indexOf('.')));
    requireNone(major < 22 ? List.of("Node.js 22") : List.of());
  }

  private static void requireNone(List<String> missing) {
    if (Boolean.getBoolean("kindred.requireTools")) {
      assertThat(missing).as("programs missing from the PATH").isEmpty();
    }
    assumeTrue(missing.isEmpty(), "not on the PATH: " + missing + "; .ci/run installs them");
  }

  /**
   * The folder in tests/system that is named after an npm package or its scope, with the package
   * installed.
   */
  public static Path npmPackage(String name) {
    require("node", "npm");
    Path folder = Checkout.root().resolve("tests/system").resolve(name.replaceAll("^@|/.*", ""));
    // The two suites run side by side, and npm starts by emptying the folder.
    try (FileChannel lock =
        FileChannel.open(Checkout.root().resolve("tests/system/target/npm.lock"), CREATE, WRITE)) {
      lock.lock();
      if (!Files.isDirectory(folder.resolve("node_modules").resolve(name))) {
        run(List.of("npm", "ci", "--prefix", folder.toString(), "--omit=dev")).expectSuccess();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return folder;
  }

  private static boolean isOnPath(String program) {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
        .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
  }

  /** For a client, which finds a system token in {@code KINDRED_TOKEN}. */
  public static Outcome runWithToken(List<String> command) {
    return run(
        Stream.concat(
                Stream.of("env", "KINDRED_TOKEN=" + TokenIssuer.SYSTEM_TOKEN), command.stream())
            .toList());
  }

  public static Outcome run(List<String> command) {
    return run(command, "");
  }

  public static Outcome run(List<String> command, String input) {
    return run(command, input, Duration.ofMinutes(2));
  }

  public static Outcome run(List<String> command, String input, Duration patience) {
    try {
      Path in = Files.writeString(Files.createTempFile("kindred-tool", ".in"), input);
      Path out = Files.createTempFile("kindred-tool", ".out");
      Path err = Files.createTempFile("kindred-tool", ".err");
      Process process =
          new ProcessBuilder(command)
              .redirectInput(in.toFile())
              .redirectOutput(out.toFile())
              .redirectError(err.toFile())
              .start();
      try {
        int status =
            process.onExit().orTimeout(patience.toSeconds(), TimeUnit.SECONDS).join().exitValue();
        return new Outcome(status, Files.readString(out), Files.readString(err));
      } finally {
        process.destroyForcibly();
        for (Path file : List.of(in, out, err)) {
          Files.delete(file);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
