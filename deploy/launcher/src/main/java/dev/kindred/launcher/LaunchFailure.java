package dev.kindred.launcher;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.Objects;

/** A reason why Kindred cannot start, worded for the person at the terminal. */
public final class LaunchFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  LaunchFailure(String message) {
    super(message);
  }

  LaunchFailure(String message, Throwable cause) {
    super(message, cause);
  }

  /** A failed file or process operation, such as {@code cannot("write " + file, e)}. */
  static LaunchFailure cannot(String action, IOException cause) {
    String reason =
        cause instanceof AccessDeniedException denied
            ? "permission denied for " + denied.getFile()
            : cause.getClass().getSimpleName() + " " + Objects.toString(cause.getMessage(), "");
    return new LaunchFailure("cannot " + action + ": " + reason.strip(), cause);
  }

  static LaunchFailure interrupted(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new LaunchFailure("interrupted", cause);
  }
}
