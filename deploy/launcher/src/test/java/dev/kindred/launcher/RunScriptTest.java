package dev.kindred.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** When deploy/run builds, in a small checkout with stand-ins for mvn and java. */
class RunScriptTest {
  private static final Instant LONG_AGO = Instant.parse("2020-01-01T00:00:00Z");
  private static final String SOURCE = "libs/fhir/src/main/java/A.java";

  // It writes the artifacts first and then waits to be let go, like a build that is nearly done.
  private static final String MAVEN =
      """
      echo $$ >>builds
      case $* in *-Pnative*)
        for module; do :; done
        echo "$module" >>native-builds
        mkdir -p $module/target
        exec touch $module/target/$module-1.2.3-runner
      esac
      for application in gateway fmh-service relatedperson-service; do
        mkdir -p $application/target/quarkus-app
        touch $application/target/quarkus-app/quarkus-run.jar
      done
      mkdir -p deploy/launcher/target
      touch deploy/launcher/target/launcher.jar
      while [ -e hold ]; do sleep 0.05; done
      if [ -e broken ]; then echo 'A.java: not a statement'; exit 1; fi
      """;

  @TempDir Path temporary;
  private Path root;
  private String path = System.getenv("PATH");
  private final List<Process> started = new ArrayList<>();

  @BeforeEach
  void makeCheckout() throws IOException {
    root = temporary.resolve("my checkout");
    for (String file :
        List.of(
            "pom.xml",
            "libs/fhir/pom.xml",
            SOURCE,
            "libs/fhir/src/test/java/ATest.java",
            "gateway/src/main/java/B.java",
            "deploy/launcher/src/main/java/C.java")) {
      write(file, "");
    }
    write("pom.xml", "<project>\n  <version>1.2.3</version>\n  <version>9</version>\n");
    Files.copy(
        Path.of(System.getProperty("kindred.root"), "deploy/run"),
        root.resolve("deploy/run"),
        StandardCopyOption.COPY_ATTRIBUTES);
    script("bin/mvn", MAVEN);
    script("bin/java", "printf '[%s]' \"$@\"");
  }

  @AfterEach
  void endScripts() {
    started.forEach(Process::destroy);
  }

  @Test
  void buildsOnceAndPassesArgumentsOn() throws Exception {
    assertThat(finish(start("--data", "a b"), 0)).contains("building").endsWith("[--data][a b]");
    assertThat(finish(start(), 0)).doesNotContain("building");
    assertThat(builds()).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "pom.xml, 2",
    SOURCE + ", 2",
    "gateway/src/main/java/B.java, 2",
    "deploy/launcher/src/main/java/C.java, 2",
    "libs/fhir/src/test/java/ATest.java, 1"
  })
  void buildsAgainOnlyForAChangeToTheProduct(String changed, int builds) throws Exception {
    finish(start(), 0);
    change(changed);
    finish(start(), 0);
    assertThat(builds()).hasSize(builds);
  }

  @Test
  void failedBuildShowsWhyAndIsTriedAgain() throws Exception {
    Path broken = write("broken", "");
    assertThat(finish(start(), 1)).contains("not a statement").doesNotContain("[-jar]");
    Files.delete(broken);
    assertThat(finish(start(), 0)).contains("building", "[-jar]");
  }

  @Test
  void secondCopyWaitsForTheFirstOnesBuild() throws Exception {
    Path hold = write("hold", "");
    Process first = start();
    await().until(() -> builds().size() == 1);
    Process second = start();
    await().until(() -> second.children().anyMatch(RunScriptTest::waitsForLock));
    Files.delete(hold);
    finish(first, 0);
    assertThat(finish(second, 0)).contains("[-jar]");
    assertThat(builds()).hasSize(1);
  }

  @Test
  void sigtermEndsTheBuild() throws Exception {
    write("hold", "");
    Process script = start();
    await().until(() -> builds().size() == 1);
    script.toHandle().destroy();
    assertThat(finish(script, 0)).doesNotContain("[-jar]");
    assertThat(ProcessHandle.of(Long.parseLong(builds().get(0)))).isEmpty();
  }

  @Test
  void nativeBuildWarnsAndMakesOnlyStaleExecutables() throws Exception {
    script("bin/native-image", "");
    assertThat(finish(start("--native"), 0)).contains("minutes each").endsWith("[--native]");
    change("deploy/launcher/src/main/java/C.java");
    assertThat(finish(start("--native"), 0)).doesNotContain("minutes each");
    change("gateway/src/main/java/B.java");
    finish(start("--native"), 0);
    assertThat(Files.readAllLines(root.resolve("native-builds")))
        .containsExactly("gateway", "fmh-service", "relatedperson-service", "gateway");
  }

  @Test
  void nativeBuildWithoutAToolchainIsRefusedInOneLine() throws Exception {
    // The machine's own PATH may lead to a container engine.
    path = root.resolve("bin").toString();
    for (String tool : List.of("dirname", "find", "head", "sed", "uname", "flock")) {
      Optional<Path> found = SearchPath.of(System.getenv()).find(tool);
      if (found.isPresent()) {
        script("bin/" + tool, "exec '" + found.get() + "' \"$@\"");
      }
    }
    assertThat(finish(start("--native"), 1)).contains("GRAALVM_HOME").hasLineCount(1);
    assertThat(builds()).isEmpty();
  }

  @Test
  void noBuildRunsWhatIsThere() throws Exception {
    assertThat(finish(start("--no-build"), 1)).contains("launcher.jar is missing");
    finish(start(), 0);
    change(SOURCE);
    assertThat(finish(start("--native", "--no-build"), 0)).contains("[-jar]");
    assertThat(builds()).hasSize(1);
  }

  /** Makes one file newer than all others. */
  private void change(String file) throws IOException {
    try (Stream<Path> tree = Files.walk(root)) {
      for (Path each : tree.toList()) {
        Files.setLastModifiedTime(each, FileTime.from(LONG_AGO));
      }
    }
    Files.setLastModifiedTime(root.resolve(file), FileTime.from(LONG_AGO.plusSeconds(5)));
  }

  private static boolean waitsForLock(ProcessHandle process) {
    return process.info().commandLine().orElse("").contains("flock");
  }

  private Process start(String... arguments) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(root.resolve("deploy/run").toString());
    builder.command().addAll(List.of(arguments));
    builder.environment().put("JAVA_HOME", root.toString());
    builder.environment().put("PATH", root.resolve("bin") + ":" + path);
    builder.environment().remove("GRAALVM_HOME");
    Process process = builder.redirectErrorStream(true).start();
    started.add(process);
    return process;
  }

  private static String finish(Process process, int status) throws Exception {
    assertThat(process.waitFor(1, TimeUnit.MINUTES)).isTrue();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.exitValue()).as(output).isEqualTo(status);
    return output;
  }

  private List<String> builds() throws IOException {
    Path file = root.resolve("builds");
    return Files.exists(file) ? Files.readAllLines(file) : List.of();
  }

  private void script(String file, String text) throws IOException {
    Files.setPosixFilePermissions(
        write(file, "#!/bin/sh\n" + text), PosixFilePermissions.fromString("rwx------"));
  }

  private Path write(String file, String text) throws IOException {
    Files.createDirectories(root.resolve(file).getParent());
    return Files.writeString(root.resolve(file), text);
  }
}
