package dev.kindred.api.search;

/**
 * The field of an index value by which a parameter sorts.
 *
 * @param required a field that a value must have to count
 */
public record SortField(String name, boolean numeric, String required) {
  static SortField ofText(String name) {
    return new SortField(name, false, name);
  }

  /** A range sorts by its start when ascending, and by its end when descending. */
  static SortField ofRange(boolean descending, String low, String high) {
    return new SortField(descending ? high : low, true, low);
  }
}
