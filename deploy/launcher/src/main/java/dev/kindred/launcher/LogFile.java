package dev.kindred.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The part of a log file that one run of a process writes. */
record LogFile(Path file, long start) {
  private static final int LINES_SHOWN = 20;
  private static final int BYTES_READ = 256 * 1024;
  private static final ObjectMapper JSON = new ObjectMapper();

  static LogFile continuing(Path file) {
    try {
      Files.createDirectories(requireNonNull(file.toAbsolutePath().getParent()));
      if (!Files.exists(file)) {
        PrivateFiles.write(file, "");
      }
      return new LogFile(file, Files.size(file));
    } catch (IOException e) {
      throw LaunchFailure.cannot("write the log " + file, e);
    }
  }

  ProcessBuilder capture(ProcessBuilder builder) {
    return builder.redirectErrorStream(true).redirectOutput(Redirect.appendTo(file.toFile()));
  }

  /** The last lines, without stack frames, which would push the cause out of sight. */
  String tail() {
    try (InputStream in = Files.newInputStream(file)) {
      in.skipNBytes(Math.max(start, Files.size(file) - BYTES_READ));
      List<String> lines =
          new String(in.readAllBytes(), UTF_8)
              .lines()
              .flatMap(LogFile::readable)
              .filter(line -> !line.isBlank() && !line.matches("\\s+(at |\\.\\.\\. \\d).*"))
              .toList();
      return lines.stream()
          .skip(Math.max(0, lines.size() - LINES_SHOWN))
          .map(line -> "  " + line)
          .collect(Collectors.joining("\n"));
    } catch (IOException e) {
      return "  (unreadable: " + e + ")";
    }
  }

  LaunchFailure failure(String what) {
    return new LaunchFailure(what + "; the end of " + file + ":\n" + tail());
  }

  /**
   * A JSON record becomes its message and the chain of its causes. Other lines stay as they are.
   */
  private static Stream<String> readable(String line) {
    JsonNode record;
    try {
      record = JSON.readTree(line);
    } catch (JsonProcessingException plainText) {
      return Stream.of(line);
    }
    if (!record.has("level")) {
      return Stream.of(line);
    }
    StringBuilder text = new StringBuilder(record.path("level").asText());
    text.append(' ').append(record.path("message").asText(""));
    for (JsonNode cause = record.path("exception");
        cause.isObject();
        cause = cause.path("causedBy").path("exception")) {
      text.append("\nCaused by: ").append(cause.path("exceptionType").asText());
      if (cause.hasNonNull("message")) {
        text.append(": ").append(cause.path("message").asText());
      }
    }
    return text.toString().lines();
  }
}
