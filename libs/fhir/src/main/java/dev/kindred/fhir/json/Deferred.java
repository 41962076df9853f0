package dev.kindred.fhir.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.POJONode;
import java.util.Arrays;

/**
 * An object in a tree that stays text until it is needed. The trees of all the resources in a large
 * Bundle would not fit in memory together.
 */
public final class Deferred {
  private final byte[] utf8;
  private final int start;
  private final int end;

  private Deferred(byte[] utf8, int start, int end) {
    this.utf8 = utf8;
    this.start = start;
    this.end = end;
  }

  /** Stands for this JSON object, which Kindred itself wrote. */
  public static JsonNode of(byte[] utf8) {
    return of(utf8, 0, utf8.length);
  }

  static JsonNode of(byte[] utf8, int start, int end) {
    return new POJONode(new Deferred(utf8, start, end));
  }

  /** The object that a node stands for, read anew; any other node as it is. */
  public static JsonNode opened(JsonNode node) {
    return node instanceof POJONode holder && holder.getPojo() instanceof Deferred text
        ? JsonReader.readOutline(Arrays.copyOfRange(text.utf8, text.start, text.end))
        : node;
  }
}
