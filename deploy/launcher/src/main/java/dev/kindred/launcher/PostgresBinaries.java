package dev.kindred.launcher;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A folder that holds a working PostgreSQL server. */
record PostgresBinaries(Path folder, int major) {
  static final int OLDEST_MAJOR = 14;

  private static final Pattern VERSION = Pattern.compile("\\(PostgreSQL\\) (\\d+)");

  /** Nothing for a folder with only the clients, such as Homebrew's libpq. */
  static Optional<PostgresBinaries> in(Path folder) {
    Path real;
    try {
      real = requireNonNull(folder.resolve("postgres").toRealPath().getParent());
    } catch (IOException noServer) {
      return Optional.empty();
    }
    if (!Files.isExecutable(real.resolve("initdb"))) {
      return Optional.empty();
    }
    return Probe.output(List.of(real.resolve("postgres").toString(), "--version"))
        .map(VERSION::matcher)
        .filter(Matcher::find)
        .map(version -> new PostgresBinaries(real, Integer.parseInt(version.group(1))));
  }

  String program(String name) {
    return folder.resolve(name).toString();
  }
}
