package dev.kindred.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A process that does not outlive this JVM. A small shell beside it reads a pipe from the JVM, and
 * ends the process when the pipe closes without a word, as it does after a {@code kill -9}.
 */
final class Child {
  private static final String LIFELINE = "trap '' INT HUP; read -r _ || kill -s \"$1\" \"$2\"";

  private final Process process;
  private final Process lifeline;
  private final Signal stopSignal;

  private Child(Process process, Process lifeline, Signal stopSignal) {
    this.process = process;
    this.lifeline = lifeline;
    this.stopSignal = stopSignal;
  }

  static Child start(ProcessBuilder builder, Signal stopSignal) {
    String program = builder.command().get(0);
    try {
      Process process = builder.command(inOwnSession(builder.command())).start();
      try {
        Child child = new Child(process, lifeline(process, stopSignal), stopSignal);
        var unused = process.onExit().thenRun(child::releaseLifeline);
        return child;
      } catch (IOException e) {
        process.destroyForcibly();
        throw e;
      }
    } catch (IOException e) {
      throw LaunchFailure.cannot("start " + program, e);
    }
  }

  private static Process lifeline(Process process, Signal signal) throws IOException {
    List<String> command =
        List.of("/bin/sh", "-c", LIFELINE, "kindred-lifeline", signal.name(), "" + process.pid());
    return new ProcessBuilder(inOwnSession(command))
        .redirectOutput(Redirect.DISCARD)
        .redirectError(Redirect.DISCARD)
        .start();
  }

  /** Keeps the terminal's Ctrl-C from children, so that the launcher can stop them in order. */
  private static List<String> inOwnSession(List<String> command) {
    Optional<Path> setsid = SearchPath.of(System.getenv()).find("setsid");
    return Stream.concat(setsid.map(Path::toString).stream(), command.stream()).toList();
  }

  private synchronized void releaseLifeline() {
    try (OutputStream pipe = lifeline.getOutputStream()) {
      pipe.write('\n');
    } catch (IOException alreadyReleased) {
      lifeline.destroy();
    }
  }

  long pid() {
    return process.pid();
  }

  boolean isAlive() {
    return process.isAlive();
  }

  int exitStatus() {
    return process.exitValue();
  }

  /** Gives the process its whole input, waits for its end and returns its exit status. */
  int finish(String input) {
    try {
      feed(input);
      return process.waitFor();
    } catch (InterruptedException e) {
      throw LaunchFailure.interrupted(e);
    } finally {
      stop();
    }
  }

  private void feed(String input) {
    try (OutputStream pipe = process.getOutputStream()) {
      pipe.write(input.getBytes(UTF_8));
    } catch (IOException endedEarly) {
      // Its exit status and its output say why.
    }
  }

  void stop() {
    end(stopSignal);
  }

  void kill() {
    end(Signal.KILL);
  }

  private void end(Signal signal) {
    signal.end(process.toHandle());
    Poll.untilDespiteInterrupts(
        Duration.ofSeconds(5), () -> !process.isAlive() && !lifeline.isAlive());
  }
}
