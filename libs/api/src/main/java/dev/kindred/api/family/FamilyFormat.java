package dev.kindred.api.family;

import dev.kindred.api.rest.AcceptHeader;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Query;

/** Settles the parameter {@code format} of a drawing. */
public final class FamilyFormat {
  public static final String SVG = "image/svg+xml";

  private FamilyFormat() {}

  public static String of(FhirRequest request) {
    boolean wantsPicture = AcceptHeader.of(request.headers().get("Accept")).prefersToJson(SVG);
    return request.query().single("format").orElse(wantsPicture ? "svg" : "json");
  }

  /** The request's query, with a format that no longer depends on the Accept header. */
  public static Query named(FhirRequest request) {
    return request.query().without("format").with("format", of(request));
  }
}
