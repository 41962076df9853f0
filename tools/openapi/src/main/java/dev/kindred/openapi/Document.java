package dev.kindred.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.config.SmallRyeConfigBuilder;
import io.smallrye.openapi.api.SmallRyeOpenAPI;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The OpenAPI document of a checkout: as its sources make it, and as it is committed. */
record Document(Path root) {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  /** Read as files, since no module may depend on a service. */
  private static final List<String> OWN_SEARCH_PARAMETERS =
      List.of(
          "fmh-service/src/main/resources/kindred/search-parameters.json",
          "libs/store/src/main/resources/kindred/shared-search-parameters.json");

  Path file() {
    return root.resolve("gateway/src/main/resources/META-INF/openapi.json");
  }

  JsonNode committed() throws IOException {
    return MAPPER.readTree(file().toFile());
  }

  JsonNode build() throws IOException {
    List<ObjectNode> parameters = new ArrayList<>();
    for (String name : OWN_SEARCH_PARAMETERS) {
      for (JsonNode entry : MAPPER.readTree(root.resolve(name).toFile()).path("entry")) {
        parameters.add(entry.withObjectProperty("resource"));
      }
    }
    return MAPPER.readTree(
        SmallRyeOpenAPI.builder()
            .withConfig(
                new SmallRyeConfigBuilder()
                    // Generators read 3.0 more reliably than 3.1.
                    .withDefaultValue("mp.openapi.extensions.smallrye.openapi", "3.0.3")
                    .build())
            .withInitialModel(new ApiModel(parameters).buildModel())
            .withCustomStaticFile(() -> Document.class.getResourceAsStream("shared.yaml"))
            .enableAnnotationScan(false)
            .build()
            .toJSON());
  }

  /** In SmallRye's layout, so that the gateway serves the same bytes. */
  void write(JsonNode document) throws IOException {
    Files.createDirectories(file().getParent());
    Files.writeString(file(), MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(document));
  }
}
