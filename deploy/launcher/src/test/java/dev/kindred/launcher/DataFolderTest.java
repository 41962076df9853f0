package dev.kindred.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DataFolderTest {
  @TempDir Path folder;
  private Process process;

  @BeforeEach
  void startAProcess() throws IOException {
    process = new ProcessBuilder("cat").start();
  }

  @AfterEach
  void endTheProcess() {
    process.destroy();
  }

  @Test
  void someoneElsesFolderIsLeftUntouched() throws IOException {
    Path letter = Files.writeString(folder.resolve("letter.txt"), "Dear");
    assertThatThrownBy(() -> DataFolder.open(folder)).hasMessageContaining("is not empty");
    assertThatThrownBy(() -> DataFolder.open(letter)).hasMessageContaining("is not a folder");
    assertThat(folder.toFile().list()).containsExactly("letter.txt");
  }

  @Test
  void earlierAddressesAreKept() throws IOException {
    Files.createDirectory(folder.resolve("lost+found"));
    try (DataFolder data = DataFolder.open(folder)) {
      assertThat(data.servedAt("http://a")).containsExactly("http://a");
    }
    try (DataFolder data = DataFolder.open(folder)) {
      assertThat(data.servedAt("http://b")).containsExactly("http://a", "http://b");
      assertThat(data.servedAt("http://a")).containsExactly("http://a", "http://b");
    }
  }

  @Test
  void leftoverProcessIsStopped() {
    PidFile pidFile = new PidFile(folder.resolve("gateway.pid"));
    pidFile.write(process.pid());
    pidFile.clear();
    await().until(() -> !process.isAlive());
    assertThat(pidFile.file()).doesNotExist();
  }

  @Test
  void processThatReusedThePidIsLeftAlone() throws IOException {
    Path file = folder.resolve("gateway.pid");
    Files.writeString(file, process.pid() + "\n2020-01-01T00:00:00Z\n" + file + "\n");
    new PidFile(file).clear();
    assertThat(process.toHandle().isAlive()).isTrue();
  }

  @Test
  void copyOfAFolderDoesNotStopTheOriginalsProcess() throws IOException {
    PidFile original = new PidFile(folder.resolve("gateway.pid"));
    original.write(process.pid());
    new PidFile(Files.copy(original.file(), folder.resolve("copy.pid"))).clear();
    assertThat(process.toHandle().isAlive()).isTrue();
  }
}
