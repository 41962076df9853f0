package dev.kindred.fhir.definitions;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.json.JsonReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.zip.GZIPInputStream;

/** The files that the build cut from HL7's packages for one release. */
final class DefinitionFiles {
  /** HL7's terminology and extension packages, which serve the releases from R4 on. */
  private static final String COMMON = "common";

  /** The release's own first, then those that hold what it shares with others. */
  private final List<String> folders;

  DefinitionFiles(Release release) {
    String own = release.segment();
    folders =
        switch (release) {
          case R5, R4 -> List.of(own, COMMON);
          case R4B -> List.of(own, Release.R4.segment(), COMMON);
          case STU3, DSTU2 -> List.of(own);
          case DRAFT_0_5, DRAFT_0_4, DSTU1 -> List.of(own, Release.DSTU2.segment());
        };
  }

  /** A file is named by a digest of its URL, so there is no index to load. */
  Optional<JsonNode> byUrl(String url) {
    return byName("canonical/" + UUID.nameUUIDFromBytes(url.getBytes(UTF_8)));
  }

  JsonNode require(String name) {
    String folder = folders.get(0);
    return read(folder, name)
        .orElseThrow(() -> new IllegalStateException("the build left out " + folder + "/" + name));
  }

  Optional<JsonNode> byName(String name) {
    return folders.stream().flatMap(folder -> read(folder, name).stream()).findFirst();
  }

  private static Optional<JsonNode> read(String folder, String name) {
    String path = "/kindred/definitions/" + folder + "/" + name + ".json.gz";
    InputStream packed = DefinitionFiles.class.getResourceAsStream(path);
    if (packed == null) {
      return Optional.empty();
    }
    try (packed;
        InputStream file = new GZIPInputStream(packed)) {
      return Optional.of(JsonReader.readTrusted(file.readAllBytes()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
