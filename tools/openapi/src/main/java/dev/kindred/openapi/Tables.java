package dev.kindred.openapi;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;

/** The YAML and JSON files beside this package. */
final class Tables {
  private Tables() {}

  /** Through SnakeYAML, since Jackson's own reader does not follow aliases. */
  static ObjectNode read(String name) {
    LoaderOptions options = new LoaderOptions();
    options.setMaxAliasesForCollections(Integer.MAX_VALUE);
    Object table = new Yaml(options).load(Tables.class.getResourceAsStream(name));
    return new ObjectMapper().valueToTree(table);
  }
}
