package dev.kindred.store.userdefinitions.packages;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.userdefinitions.DeflatedJson;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;

/** Keeps packages' definitions out of memory, in a temporary file that ends with the process. */
final class DefinitionSpool {
  private final RandomAccessFile file;

  DefinitionSpool() throws IOException {
    Path path = Files.createTempFile("kindred-packages", null);
    file = new RandomAccessFile(path.toFile(), "rw");
    Files.delete(path);
  }

  /** Stores a resource's JSON, and gives what reads it back. */
  synchronized Supplier<ObjectNode> add(byte[] json) throws IOException {
    byte[] deflated = DeflatedJson.of(json).bytes();
    long start = file.length();
    int length = deflated.length;
    file.seek(start);
    file.write(deflated);
    return () -> new DeflatedJson(read(start, length)).tree();
  }

  private synchronized byte[] read(long start, int length) {
    byte[] bytes = new byte[length];
    try {
      file.seek(start);
      file.readFully(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes;
  }
}
