package dev.kindred.launcher;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.stream.Stream;

/** Words a line of a log for the person at the terminal. */
final class LogLine {
  private static final ObjectMapper JSON = new ObjectMapper();

  private LogLine() {}

  /**
   * A JSON record becomes its message and the chain of its causes. Other lines stay as they are.
   */
  static Stream<String> readable(String line) {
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
