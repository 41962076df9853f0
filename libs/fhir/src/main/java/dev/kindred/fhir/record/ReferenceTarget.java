package dev.kindred.fhir.record;

import org.jspecify.annotations.Nullable;

/**
 * What a literal reference points at.
 *
 * @param type the resource type, where the reference names one
 * @param address the id of a local target; of any other, the whole URL without a version
 */
public record ReferenceTarget(
    boolean local, @Nullable String type, String address, @Nullable String version) {
  /** The reference in its one normal form: {@code Patient/1} or a URL. */
  public String normalForm() {
    return local ? type + "/" + address : address;
  }
}
