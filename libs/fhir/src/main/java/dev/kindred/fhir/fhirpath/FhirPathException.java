package dev.kindred.fhir.fhirpath;

/** An expression that cannot be compiled, or cannot be evaluated on a resource. */
public final class FhirPathException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public FhirPathException(String message) {
    super(message);
  }

  FhirPathException(String message, Throwable cause) {
    super(message, cause);
  }
}
