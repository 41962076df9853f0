package dev.kindred.openapi;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import io.smallrye.config.SmallRyeConfigBuilder;
import io.smallrye.openapi.api.SmallRyeOpenAPI;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** One release's OpenAPI document in a checkout: as its sources make it, and as it is committed. */
record Document(Path root, Release release) {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  /** Read as files, since no module may depend on a service. */
  private static final List<String> OWN_SEARCH_PARAMETERS =
      List.of(
          "fmh-service/src/main/resources/kindred/search-parameters.json",
          "libs/store/src/main/resources/kindred/shared-search-parameters.json");

  static List<Document> allIn(Path root) {
    return List.of(new Document(root, Release.R5), new Document(root, Release.R4));
  }

  Path file() {
    String name = release == Release.R5 ? "openapi" : "openapi-" + release.segment();
    return root.resolve("gateway/src/main/resources/META-INF/" + name + ".json");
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
    String shared = Tables.text("shared.yaml").replace("<release>", release.displayName());
    JsonNode document =
        MAPPER.readTree(
            SmallRyeOpenAPI.builder()
                .withConfig(
                    new SmallRyeConfigBuilder()
                        // Generators read 3.0 more reliably than 3.1.
                        .withDefaultValue("mp.openapi.extensions.smallrye.openapi", "3.0.3")
                        .build())
                .withInitialModel(new ApiModel(release, parameters).buildModel())
                .withCustomStaticFile(() -> new ByteArrayInputStream(shared.getBytes(UTF_8)))
                .enableAnnotationScan(false)
                .build()
                .toJSON());
    List<JsonNode> used =
        document.path("paths").findValues("tags").stream().map(tags -> tags.path(0)).toList();
    document.withArrayProperty("tags").removeIf(tag -> !used.contains(tag.path("name")));
    return document;
  }

  /** In SmallRye's layout, so that the gateway serves the same bytes. */
  void write(JsonNode document) throws IOException {
    Files.createDirectories(file().getParent());
    Files.writeString(file(), MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(document));
  }
}
