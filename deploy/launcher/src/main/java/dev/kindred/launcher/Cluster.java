package dev.kindred.launcher;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalInt;
import org.apache.commons.io.file.PathUtils;

/** PostgreSQL's files: the cluster itself, and beside it the password and the log. */
record Cluster(Path home) {
  static final String USER = "kindred";
  static final String DATABASE = "kindred";

  Path folder() {
    return home.resolve("cluster");
  }

  LogFile log() {
    return LogFile.continuing(home.resolve("postgres.log"));
  }

  /** The version that made the cluster; nothing before the first start. */
  OptionalInt major() {
    if (!Files.exists(folder())) {
      return OptionalInt.empty();
    }
    Path file = folder().resolve("PG_VERSION");
    try {
      return OptionalInt.of(Integer.parseInt(Files.readString(file).strip().split("\\.", -1)[0]));
    } catch (IOException e) {
      throw LaunchFailure.cannot("read " + file, e);
    } catch (NumberFormatException e) {
      throw new LaunchFailure(file + " holds no version number; restore it from a backup", e);
    }
  }

  String password() throws IOException {
    return Files.readString(home.resolve("password")).strip();
  }

  void prepare(PostgresBinaries binaries, PostgresAccount account) throws IOException {
    if (major().isEmpty()) {
      create(binaries, account);
    }
    account.own(folder());
    // Copying or unpacking a folder widens its permissions, which PostgreSQL refuses.
    Files.setPosixFilePermissions(folder(), PosixFilePermissions.fromString("rwx------"));
  }

  /** Builds the cluster under another name, so that a half-made one is never taken for data. */
  private void create(PostgresBinaries binaries, PostgresAccount account) throws IOException {
    try (var abandoned = Files.newDirectoryStream(home, "draft-*")) {
      for (Path draft : abandoned) {
        PathUtils.deleteDirectory(draft);
      }
    }
    Path draft = Files.createTempDirectory(home, "draft-");
    account.own(draft);
    List<String> initdb =
        List.of(
            binaries.program("initdb"),
            "--pgdata=" + draft,
            "--username=postgres",
            "--auth=reject",
            "--encoding=UTF8",
            "--locale=C",
            "--data-checksums");
    run("initdb", account.command(initdb), "");

    byte[] secret = new byte[24];
    new SecureRandom().nextBytes(secret);
    String password = HexFormat.of().formatHex(secret);
    // The superuser can read the machine's files, so it gets no way to log in.
    Files.writeString(
        draft.resolve("pg_hba.conf"), "host all " + USER + " 127.0.0.1/32 scram-sha-256\n");
    List<String> singleUser =
        List.of(
            binaries.program("postgres"),
            "--single",
            "-D",
            draft.toString(),
            "--exit_on_error=on",
            "--log_min_error_statement=panic",
            "--password_encryption=scram-sha-256",
            "postgres");
    run(
        "creating the database",
        account.command(singleUser),
        "create role %s login createdb password '%s'\ncreate database %s owner %s\n"
            .formatted(USER, password, DATABASE, USER));
    PrivateFiles.write(home.resolve("password"), password + "\n");
    PrivateFiles.rename(draft, folder());
  }

  private void run(String step, ProcessBuilder command, String input) {
    LogFile log = log();
    if (Child.start(log.capture(command), Signal.TERM).finish(input) != 0) {
      throw log.failure(step + " failed");
    }
  }

  /** Stops a server that an earlier launcher left on this cluster, and clears its pid file. */
  void recover() throws IOException {
    List<String> lines = pidFile();
    if (!lines.isEmpty() && lines.get(0).matches("\\d{1,18}")) {
      ProcessHandle.of(Long.parseLong(lines.get(0)))
          .filter(this::isServedBy)
          .ifPresent(Signal.INT::end);
    }
    // PostgreSQL would take any process that has reused the pid for a running server. Its check
    // of the shared memory still keeps a second server off the files.
    Files.deleteIfExists(folder().resolve("postmaster.pid"));
  }

  private boolean isServedBy(ProcessHandle process) {
    return process.info().commandLine().orElse("").contains("postgres -D " + folder() + " -p ");
  }

  boolean isReady(long pid) {
    int statusLine = 7;
    try {
      List<String> lines = pidFile();
      return lines.size() > statusLine
          && lines.get(0).equals(Long.toString(pid))
          && lines.get(statusLine).startsWith("ready");
    } catch (IOException e) {
      throw LaunchFailure.cannot("read PostgreSQL's status", e);
    }
  }

  private List<String> pidFile() throws IOException {
    try {
      return Files.readAllLines(folder().resolve("postmaster.pid"), StandardCharsets.ISO_8859_1);
    } catch (NoSuchFileException notRunning) {
      return List.of();
    }
  }
}
