package dev.kindred.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PostgresLocatorTest {
  @TempDir Path folder;

  @Test
  void firstWholeAndRecentServerOnThePathIsTaken() throws IOException {
    Path whole = install("whole", 91, "postgres", "initdb");
    String path =
        String.join(
            ":",
            install("clients", 93, "psql", "initdb").toString(),
            install("old", 11, "postgres", "initdb").toString(),
            whole.toString(),
            install("later", 92, "postgres", "initdb").toString());
    assertThat(choose(Map.of("PATH", path))).isEqualTo(new PostgresBinaries(whole, 91));
  }

  @Test
  void majorOfTheExistingDataWins() throws IOException {
    Path first = install("first", 92, "postgres", "initdb");
    Path conda = install("conda/bin", 91, "postgres", "initdb");
    Files.writeString(Files.createDirectory(folder.resolve("cluster")).resolve("PG_VERSION"), "91");
    assertThat(choose(Map.of("PATH", "" + first, "CONDA_PREFIX", "" + conda.getParent())).folder())
        .isEqualTo(conda);
    assertThatThrownBy(() -> choose(Map.of("KINDRED_POSTGRES_BIN", first.toString())))
        .hasMessageContaining("was made by PostgreSQL 91 (found here: 92)");
  }

  @Test
  void settingThatNamesNoServerIsRefused() throws IOException {
    Path clients = install("clients", 92, "psql");
    assertThatThrownBy(() -> choose(Map.of("KINDRED_POSTGRES_BIN", clients.toString())))
        .hasMessageStartingWith("KINDRED_POSTGRES_BIN: found \"" + clients);
  }

  private PostgresBinaries choose(Map<String, String> environment) {
    return new PostgresLocator(environment, notice -> {}).choose(new Cluster(folder));
  }

  private Path install(String name, int major, String... programs) throws IOException {
    Path bin = Files.createDirectories(folder.resolve(name)).toRealPath();
    for (String program : programs) {
      String script = "#!/bin/sh\necho '%s (PostgreSQL) %d.1'\n".formatted(program, major);
      Files.setPosixFilePermissions(
          Files.writeString(bin.resolve(program), script),
          PosixFilePermissions.fromString("rwx------"));
    }
    return bin;
  }
}
