package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;

/** The definitions that ship with Kindred. Only their index is read before one is used. */
final class BuiltInProfiles {
  private static final String FOLDER = "/kindred/profiles/";

  private BuiltInProfiles() {}

  static List<CanonicalResource> definitions() {
    return read("index.json").valueStream().map(BuiltInProfiles::definition).toList();
  }

  private static CanonicalResource definition(JsonNode row) {
    String file = row.path("file").asText();
    return new CanonicalResource(
        Release.valueOf(row.path("release").asText().toUpperCase(Locale.ROOT)),
        row.path("type").asText(),
        row.path("url").asText(),
        row.path("version").textValue(),
        () -> read(file));
  }

  private static JsonNode read(String name) {
    try (InputStream file = BuiltInProfiles.class.getResourceAsStream(FOLDER + name)) {
      if (file == null) {
        throw new IllegalStateException("the build left out " + FOLDER + name);
      }
      return JsonReader.read(file.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
