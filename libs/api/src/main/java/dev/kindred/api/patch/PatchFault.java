package dev.kindred.api.patch;

/** Why one operation of a FHIRPath Patch cannot be applied. */
final class PatchFault extends RuntimeException {
  private static final long serialVersionUID = 1;

  PatchFault(String reason) {
    super(reason, null, false, false);
  }
}
