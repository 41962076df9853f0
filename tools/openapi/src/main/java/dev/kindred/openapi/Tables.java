package dev.kindred.openapi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;

/** The YAML and JSON files beside this package. */
final class Tables {
  private Tables() {}

  /** Through SnakeYAML, since Jackson's own reader does not follow aliases. */
  static ObjectNode read(String name) {
    LoaderOptions options = new LoaderOptions();
    options.setMaxAliasesForCollections(Integer.MAX_VALUE);
    Object table = new Yaml(options).load(text(name));
    return new ObjectMapper().valueToTree(table);
  }

  static String text(String name) {
    try (InputStream file = requireNonNull(Tables.class.getResourceAsStream(name), name)) {
      return new String(file.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
