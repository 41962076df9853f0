package dev.kindred.api.rest;

import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.text.TextEncoding;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** A media type with its parameters; names are in lower case. */
public record MediaType(String name, Map<String, String> parameters) {

  public static MediaType parse(String text) {
    String[] parts = text.split(";", -1);
    Map<String, String> parameters = new HashMap<>();
    for (int i = 1; i < parts.length; i++) {
      String[] pair = parts[i].split("=", 2);
      if (pair.length == 2) {
        parameters.put(pair[0].strip().toLowerCase(Locale.ROOT), pair[1].strip().replace("\"", ""));
      }
    }
    return new MediaType(parts[0].strip().toLowerCase(Locale.ROOT), parameters);
  }

  /** The FHIR format that it names. */
  public Optional<Format> format() {
    return Arrays.stream(Format.values()).filter(format -> format.hasMediaType(name)).findFirst();
  }

  boolean namesRelease() {
    return parameters.containsKey("fhirversion");
  }

  /** The release that it names, unless that is none that Kindred speaks. */
  Optional<Release> release() {
    return Optional.ofNullable(parameters.get("fhirversion")).flatMap(Release::ofVersion);
  }

  /** Whether it names this release, or none at all. */
  boolean allows(Release release) {
    return !namesRelease() || release().equals(Optional.of(release));
  }

  /** Its weight in an Accept header, from 0 to 1. */
  double quality() {
    String quality = parameters.getOrDefault("q", "1");
    return quality.matches("[01]?(\\.\\d{1,9})|[01]\\.?") ? Double.parseDouble(quality) : 1;
  }

  public Optional<Charset> charset() {
    String name = parameters.getOrDefault("charset", "");
    return name.isEmpty()
        ? Optional.empty()
        : Optional.of(TextEncoding.charset(name, "Content-Type"));
  }
}
