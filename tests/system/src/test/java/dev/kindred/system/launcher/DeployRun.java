package dev.kindred.system.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.kindred.testing.Checkout;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.ListeningPorts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.awaitility.core.ConditionFactory;

/** One run of deploy/run, as a user at a terminal sees it. */
final class DeployRun implements AutoCloseable {
  private final Process process;
  private final Path out;
  private final Path err;
  private final int port;

  /**
   * Runs the command in the folder, with --port and the arguments after it. An empty variable is
   * unset.
   */
  DeployRun(
      List<String> command,
      Path folder,
      Map<String, String> environment,
      int port,
      String... arguments)
      throws IOException {
    this.port = port;
    out = Files.createTempFile(folder, "out", ".txt");
    err = Files.createTempFile(folder, "err", ".txt");
    ProcessBuilder builder = new ProcessBuilder(new ArrayList<>(command));
    builder.command().add("--port=" + port);
    builder.command().addAll(List.of(arguments));
    // A JVM announces these on standard error.
    builder.environment().keySet().removeAll(Set.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"));
    builder.environment().put("KINDRED_JAVA_OPTIONS", "-XX:TieredStopAtLevel=1");
    builder.environment().putAll(environment);
    builder.environment().values().removeIf(String::isEmpty);
    process =
        builder
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
  }

  static DeployRun start(Path folder, String... arguments) throws IOException {
    return new DeployRun(script(), folder, Map.of(), freePort(), arguments);
  }

  static List<String> script() {
    return script(Checkout.root().resolve("deploy/run").toString());
  }

  /** Runs the applications under test. A test must never set off a native build. */
  static List<String> script(String path) {
    return switch (Checkout.packaging()) {
      case JVM -> List.of(path);
      case NATIVE -> List.of(path, "--native", "--no-build");
    };
  }

  static int freePort() {
    return ListeningPorts.next();
  }

  static ConditionFactory patiently() {
    return await().atMost(Duration.ofMinutes(3));
  }

  FhirClient awaitReady() throws IOException {
    patiently().until(() -> !process.isAlive() || Files.readString(out).endsWith("\n"));
    assertThat(out).content().as(errors()).isEqualTo("ready: http://127.0.0.1:%d/fhir\n", port);
    return new FhirClient("http://127.0.0.1:" + port);
  }

  int awaitExit() {
    patiently().until(() -> !process.isAlive());
    return process.exitValue();
  }

  /** Asserts a failure that is explained in one line, and returns the line. */
  String refusal() throws IOException {
    assertThat(awaitExit()).as(errors()).isEqualTo(1);
    assertThat(out).isEmptyFile();
    assertThat(errors()).startsWith("kindred: ").hasLineCount(1);
    return errors();
  }

  String errors() throws IOException {
    return Files.readString(err);
  }

  Optional<ProcessHandle> child(String partOfCommand) {
    return process
        .children()
        .filter(child -> child.info().commandLine().orElse("").contains(partOfCommand))
        .findFirst();
  }

  /** Sends the launcher a signal, and returns all that it was running at that moment. */
  List<ProcessHandle> signal(String name) throws Exception {
    List<ProcessHandle> descendants = process.descendants().toList();
    Process kill = new ProcessBuilder("sh", "-c", "kill -s " + name + " " + process.pid()).start();
    assertThat(kill.waitFor()).isZero();
    return descendants;
  }

  void expectCleanStopOn(String signal) throws Exception {
    List<ProcessHandle> descendants = signal(signal);
    assertThat(awaitExit()).as(errors()).isZero();
    assertThat(descendants).isNotEmpty().noneMatch(DeployRun::isRunning);
  }

  /** A zombie that nobody has reaped yet counts as alive, but has no command. */
  static boolean isRunning(ProcessHandle process) {
    return process.isAlive() && process.info().command().isPresent();
  }

  @Override
  public void close() {
    process.destroy();
    awaitExit();
  }
}
