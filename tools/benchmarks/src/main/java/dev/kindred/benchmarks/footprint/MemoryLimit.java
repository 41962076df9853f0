package dev.kindred.benchmarks.footprint;

import dev.kindred.launcher.Application;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.Packaging;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A memory cgroup (version 1 or 2) for one process, without swap. */
record MemoryLimit(Path cgroup, Installation installation) implements Installation {
  private static final String JOIN = "echo $$ >\"$0\" && exec \"$@\"";

  /** A JVM's default heap alone is larger than the limit of an executable. */
  static int mebibytes(Packaging build) {
    return build == Packaging.NATIVE ? 256 : 512;
  }

  static MemoryLimit under(Path parent, Installation installation) throws IOException {
    Path cgroup;
    try {
      cgroup = Files.createTempDirectory(parent, "kindred-");
    } catch (IOException e) {
      throw new IOException("--cgroup: cannot make a cgroup in " + parent, e);
    }
    String bytes = Long.toString((long) mebibytes(installation.packaging()) << 20);
    if (set(cgroup, "memory.max", bytes)) {
      set(cgroup, "memory.swap.max", "0");
    } else if (set(cgroup, "memory.limit_in_bytes", bytes)) {
      set(cgroup, "memory.memsw.limit_in_bytes", bytes);
    } else {
      Files.delete(cgroup);
      throw new IOException("--cgroup: " + parent + " gives its children no memory controller");
    }
    return new MemoryLimit(cgroup, installation);
  }

  private static boolean set(Path cgroup, String name, String value) throws IOException {
    Path file = cgroup.resolve(name);
    if (!Files.exists(file)) {
      return false;
    }
    Files.writeString(file, value);
    return true;
  }

  @Override
  public Packaging packaging() {
    return installation.packaging();
  }

  /** The process joins before it starts, so that all its memory is charged. */
  @Override
  public List<String> command(Application application, List<String> options) {
    List<String> command =
        new ArrayList<>(List.of("/bin/sh", "-c", JOIN, cgroup.resolve("cgroup.procs").toString()));
    command.addAll(installation.command(application, options));
    return command;
  }
}
