package dev.kindred.fhir.json;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.stream.Stream;

/** Reads the Bundles that Kindred ships. */
public final class ClassPathBundle {
  private ClassPathBundle() {}

  public static Stream<ObjectNode> resources(String name) {
    try (InputStream in =
        Thread.currentThread().getContextClassLoader().getResourceAsStream(name)) {
      return JsonReader.readTrusted(requireNonNull(in, name).readAllBytes())
          .path("entry")
          .valueStream()
          .map(entry -> (ObjectNode) entry.path("resource"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
