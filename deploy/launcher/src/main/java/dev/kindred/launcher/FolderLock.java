package dev.kindred.launcher;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Sole use of a folder. The system releases it when its holder dies, so it is never stale. */
final class FolderLock implements AutoCloseable {
  static final String FILE = "kindred.lock";

  // Closing any channel to a file drops all of a process's locks on it, so never open a second.
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path folder;
  private final FileChannel channel;

  private FolderLock(Path folder, FileChannel channel) {
    this.folder = folder;
    this.channel = channel;
  }

  static FolderLock acquire(Path realFolder) throws IOException {
    if (HELD.add(realFolder)) {
      FileChannel channel = null;
      boolean locked = false;
      try {
        channel =
            FileChannel.open(
                realFolder.resolve(FILE), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        locked = channel.tryLock() != null;
        if (locked) {
          return new FolderLock(realFolder, channel);
        }
      } finally {
        if (!locked) {
          HELD.remove(realFolder);
          if (channel != null) {
            channel.close();
          }
        }
      }
    }
    throw new LaunchFailure(
        "the data folder %s is in use by another Kindred; stop that one or choose another with --data"
            .formatted(realFolder));
  }

  @Override
  public void close() {
    if (!channel.isOpen()) {
      return;
    }
    try {
      channel.close();
    } catch (IOException e) {
      throw LaunchFailure.cannot("unlock " + folder, e);
    } finally {
      HELD.remove(folder);
    }
  }
}
