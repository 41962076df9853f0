package dev.kindred.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogFileTest {
  @TempDir Path folder;

  @Test
  void tailShowsTheCausesInJsonRecordsAndPlainLinesAlike() throws IOException {
    Path file = Files.writeString(folder.resolve("a.log"), "an earlier run\n");
    LogFile log = LogFile.continuing(file);
    Files.writeString(
        file,
        """
        {"level":"ERROR","message":"Failed to start","exception":{"exceptionType":"Outer",\
        "message":null,"frames":[{"class":"A"}],"causedBy":{"exception":\
        {"exceptionType":"Inner","message":"found \\"x\\"\\nallowed: y"}}}}
        Plain: text
        \tat a.Frame(A.java:1)
        404 is no record
        {"level":"INFO","mess
        """,
        StandardOpenOption.APPEND);
    assertThat(log.tail().lines().map(String::strip))
        .containsExactly(
            "ERROR Failed to start",
            "Caused by: Outer",
            "Caused by: Inner: found \"x\"",
            "allowed: y",
            "Plain: text",
            "404 is no record",
            "{\"level\":\"INFO\",\"mess");
  }
}
