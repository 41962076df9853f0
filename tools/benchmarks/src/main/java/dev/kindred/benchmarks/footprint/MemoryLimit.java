package dev.kindred.benchmarks.footprint;

import dev.kindred.launcher.Application;
import dev.kindred.launcher.Installation;
import dev.kindred.launcher.Packaging;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** A memory cgroup (version 1 or 2) for each process, without swap. */
final class MemoryLimit implements Installation, AutoCloseable {
  private static final String JOIN = "echo $$ >\"$0\" && exec \"$@\"";

  private final Installation installation;
  private final Map<Application, Path> cgroups = new EnumMap<>(Application.class);

  /** Limits nothing until {@link #enforceUnder}. */
  MemoryLimit(Installation installation) {
    this.installation = installation;
  }

  /** A JVM's default heap alone is larger than the limit of an executable. */
  static int mebibytes(Packaging build) {
    return build == Packaging.NATIVE ? 256 : 512;
  }

  void enforceUnder(Path parent) throws IOException {
    for (Application application : Application.values()) {
      cgroups.put(application, create(parent));
    }
  }

  private Path create(Path parent) throws IOException {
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
    return cgroup;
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
    List<String> command = new ArrayList<>(installation.command(application, options));
    Path cgroup = cgroups.get(application);
    if (cgroup != null) {
      command.addAll(0, List.of("/bin/sh", "-c", JOIN, cgroup.resolve("cgroup.procs").toString()));
    }
    return command;
  }

  @Override
  public void close() throws IOException {
    for (Path cgroup : cgroups.values()) {
      Files.delete(cgroup);
    }
  }
}
