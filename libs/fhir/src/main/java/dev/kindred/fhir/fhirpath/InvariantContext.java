package dev.kindred.fhir.fhirpath;

import org.jspecify.annotations.Nullable;

/**
 * What a profile's invariant can ask beyond the resource. A question that cannot be answered throws
 * a {@link FhirPathException}, so that the invariant neither passes nor fails.
 */
public interface InvariantContext {
  boolean isMember(TypedValue coded, String valueSet);

  boolean conformsTo(TypedValue value, String profile);

  boolean isInSlice(TypedValue value, String profile, String slice);

  /** The URL that {@code %profile} stands for. */
  String profile();

  /** What {@code %extension} stands for in an extension's context invariant. */
  @Nullable TypedValue extension();
}
