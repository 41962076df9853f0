package dev.kindred.launcher;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The two forms in which an application is built. */
public enum Packaging {
  JVM,
  NATIVE;

  /**
   * The environment variable that holds the user's command-line options. An executable refuses most
   * of a JVM's options, so it has a variable of its own.
   */
  public String optionsVariable() {
    return this == JVM ? "KINDRED_JAVA_OPTIONS" : "KINDRED_NATIVE_OPTIONS";
  }

  /** Runs the jar or the executable. The options come after the defaults, so they win. */
  List<String> command(Path program, List<String> options) {
    List<String> command = new ArrayList<>();
    if (this == NATIVE) {
      command.add(program.toString());
      command.addAll(options);
      return command;
    }
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx384m", "-XX:+ExitOnOutOfMemoryError"));
    // A JVM refuses to start with two collectors.
    if (options.stream().noneMatch(option -> option.matches("-XX:\\+Use\\w+GC"))) {
      command.add("-XX:+UseSerialGC");
    }
    command.addAll(options);
    command.addAll(List.of("-jar", program.toString()));
    return command;
  }
}
