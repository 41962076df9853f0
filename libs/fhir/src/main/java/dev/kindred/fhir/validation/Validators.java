package dev.kindred.fhir.validation;

import dev.kindred.fhir.definitions.Release;

/** The validator of each release's base definitions, made on first use. */
public final class Validators {

  private Validators() {}

  public static Validator of(Release release) {
    return Validator.of(release);
  }
}
