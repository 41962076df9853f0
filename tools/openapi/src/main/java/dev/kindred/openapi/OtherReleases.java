package dev.kindred.openapi;

import static dev.kindred.openapi.Schemas.ANY;

import dev.kindred.api.rest.Format;
import dev.kindred.api.rest.Releases;
import dev.kindred.fhir.definitions.Release;
import java.util.List;
import org.eclipse.microprofile.openapi.models.PathItem.HttpMethod;

/** The main routes at the base of an earlier release, whose resources R5's schemas do not fit. */
final class OtherReleases {
  /** A route below {@code /fhir}. */
  record Described(HttpMethod method, String path, Description description) {}

  private final Schemas schemas;
  private final Release release;
  private final String mediaType;

  OtherReleases(Schemas schemas, Release release) {
    this.schemas = schemas;
    this.release = release;
    mediaType =
        release.isOlderThan(Release.STU3) ? "application/json+fhir" : Format.JSON.mediaType();
  }

  List<Described> routes() {
    String base = Releases.path(release);
    return List.of(
        new Described(
            HttpMethod.GET, base + "/metadata", op("getCapabilities", "List all routes", 200)),
        new Described(
            HttpMethod.GET,
            base + "/{type}",
            op("search", "Search", 200)
                .query("patient", "The patient; on a Patient or a FamilyHistory, see `metadata`.")
                .with("_count", "_cursor")),
        new Described(
            HttpMethod.POST,
            base + "/{type}",
            op("create", "Create", 201).with("Idempotency-Key").body(ANY)),
        new Described(HttpMethod.GET, base + "/{type}/{id}", op("read", "Read", 200).errors(410)),
        new Described(
            HttpMethod.PUT,
            base + "/{type}/{id}",
            op("update", "Update or create", 200)
                .with("If-Match", "Idempotency-Key")
                .body(ANY)
                .reply(201, "The resource, which is new")
                .as(mediaType, ANY)
                .errors(409, 412)));
  }

  private Description op(String verb, String summary, int status) {
    String name = release.displayName().replaceAll("\\W", "").replace("draft", "Draft");
    return new Description(schemas, verb + "In" + name, summary + " in " + release.displayName())
        .tag("Releases")
        .reply(status, "A resource as FHIR " + release.fhirVersion() + " defines it")
        .as(mediaType, ANY);
  }
}
