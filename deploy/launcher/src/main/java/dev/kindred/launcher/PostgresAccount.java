package dev.kindred.launcher;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Whom PostgreSQL runs as: the caller, or an unprivileged user, since it refuses to be root.
 *
 * @param prefix what goes before a command to run it as this account
 */
record PostgresAccount(int uid, int gid, List<String> prefix) {
  private static final PostgresAccount CALLER = new PostgresAccount(-1, -1, List.of());

  ProcessBuilder command(List<String> command) {
    ProcessBuilder builder =
        new ProcessBuilder(Stream.concat(prefix.stream(), command.stream()).toList())
            .directory(new File("/"));
    builder.environment().keySet().removeIf(name -> name.matches("(PG|KINDRED_|QUARKUS_).*"));
    builder.environment().put("LC_ALL", "C");
    return builder;
  }

  /**
   * Makes a folder and all in it this account's. What the caller creates is the caller's already.
   */
  void own(Path folder) throws IOException {
    if (equals(CALLER) || Files.getAttribute(folder, "unix:uid").equals(uid)) {
      return;
    }
    // The folder itself comes last, so that an interrupted handover is done again.
    try (Stream<Path> tree = Files.walk(folder)) {
      for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
        Files.setAttribute(path, "unix:gid", gid, LinkOption.NOFOLLOW_LINKS);
        Files.setAttribute(path, "unix:uid", uid, LinkOption.NOFOLLOW_LINKS);
      }
    }
  }

  /** Takes the way with the fewest rights that reaches both the folder and the binaries. */
  static PostgresAccount reaching(Path folder, PostgresBinaries binaries) {
    if (id("-u").orElse(-1) != 0) {
      return CALLER;
    }
    int nobody = 65534;
    int uid = id("-u", "postgres").orElse(nobody);
    int gid = id("-g", "postgres").orElse(nobody);
    List<String> reach =
        List.of(
            "/bin/sh",
            "-c",
            "cd \"$1\" && test -x \"$2\" && \"$2\" --version",
            "sh",
            folder.toString(),
            binaries.program("postgres"));
    for (List<String> prefix : waysToBecome(uid, gid)) {
      if (Probe.output(Stream.concat(prefix.stream(), reach.stream()).toList()).isPresent()) {
        return new PostgresAccount(uid, gid, prefix);
      }
    }
    throw new LaunchFailure(
        "PostgreSQL refuses root, and neither setpriv nor chroot lets user %d reach %s and %s; run as an ordinary user, or choose a --data that others may pass through"
            .formatted(uid, folder, binaries.folder()));
  }

  private static List<List<String>> waysToBecome(int uid, int gid) {
    String setpriv =
        "setpriv --reuid=%d --regid=%d --clear-groups --no-new-privs".formatted(uid, gid);
    // Without no_setuid_fixup, access(2) ignores the capability, and PostgreSQL relies on it.
    String keeping =
        " --securebits=+no_setuid_fixup --inh-caps=-all,+%1$s --ambient-caps=-all,+%1$s";
    return Stream.of(
            setpriv,
            "chroot --userspec=%d:%d --groups=%d /".formatted(uid, gid, gid),
            setpriv + keeping.formatted("dac_read_search"),
            // Container runtimes withhold the narrower capability, but grant this one.
            setpriv + keeping.formatted("dac_override"))
        .map(line -> List.of(line.split(" ", -1)))
        .toList();
  }

  private static Optional<Integer> id(String... arguments) {
    return Probe.output(Stream.concat(Stream.of("id"), Stream.of(arguments)).toList())
        .map(Integer::valueOf);
  }
}
