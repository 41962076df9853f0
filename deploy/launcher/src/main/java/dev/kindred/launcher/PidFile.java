package dev.kindred.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Names a running application for the next launcher, in case this one is killed. Beside the pid it
 * holds the start time and its own path, so neither a reused pid nor a copied folder misleads.
 */
record PidFile(Path file) {
  void write(long pid) {
    Optional<String> identity = ProcessHandle.of(pid).flatMap(this::identity);
    try {
      if (identity.isPresent()) {
        PrivateFiles.write(file, identity.get());
      }
    } catch (IOException e) {
      throw LaunchFailure.cannot("write " + file, e);
    }
  }

  /** Stops the process if it is still the one that was written down, and removes the file. */
  void clear() {
    try {
      if (!Files.exists(file)) {
        return;
      }
      String written = new String(Files.readAllBytes(file), UTF_8);
      written
          .lines()
          .findFirst()
          .filter(pid -> pid.matches("\\d{1,18}"))
          .flatMap(pid -> ProcessHandle.of(Long.parseLong(pid)))
          .filter(process -> identity(process).equals(Optional.of(written)))
          .ifPresent(Signal.TERM::end);
      Files.delete(file);
    } catch (IOException e) {
      throw LaunchFailure.cannot("clear " + file, e);
    }
  }

  private Optional<String> identity(ProcessHandle process) {
    return process.info().startInstant().map(at -> process.pid() + "\n" + at + "\n" + file + "\n");
  }
}
