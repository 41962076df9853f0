package dev.kindred.launcher;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** The signals that end a process. */
enum Signal {
  /** PostgreSQL's fast shutdown; on TERM it would wait for its clients to leave. */
  INT,
  TERM,
  KILL;

  private static final Duration PATIENCE = Duration.ofSeconds(30);

  /** Sends this signal and waits for the end. What outlasts the wait is killed. */
  void end(ProcessHandle process) {
    if (hasEnded(process)) {
      return;
    }
    List<ProcessHandle> family = Stream.concat(Stream.of(process), process.descendants()).toList();
    if (this != KILL) {
      send(process);
      Poll.untilDespiteInterrupts(PATIENCE, () -> hasEnded(process));
    }
    family.forEach(ProcessHandle::destroyForcibly);
    Poll.untilDespiteInterrupts(PATIENCE, () -> family.stream().allMatch(Signal::hasEnded));
  }

  private void send(ProcessHandle process) {
    try {
      new ProcessBuilder("/bin/sh", "-c", "kill -s " + name() + " " + process.pid())
          .redirectError(Redirect.DISCARD)
          .start();
    } catch (IOException cannotFork) {
      process.destroy();
    }
  }

  /** The JDK counts a zombie as alive, and in a container there may be nobody to reap it. */
  private static boolean hasEnded(ProcessHandle process) {
    if (!process.isAlive()) {
      return true;
    }
    try {
      String status = Files.readString(Path.of("/proc/" + process.pid() + "/status"));
      return status.contains("State:\tZ") && status.contains("Threads:\t1\n");
    } catch (IOException noProcFileSystem) {
      return false;
    }
  }
}
