package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * One line of a step's mapping table. What no row mentions keeps its name, or travels in an
 * extension where the other release cannot hold it.
 */
sealed interface MappingRow {
  /** One of a step's two releases. */
  enum Side {
    NEWER,
    OLDER
  }

  /** An element's path in the newer release, and its name in the older; both without [x]. */
  record Rename(String path, String olderName) implements MappingRow {}

  /** A data type under another name, wherever an element has the one here and the other there. */
  record SameType(String newer, String older) implements MappingRow {}

  /**
   * Elements that say the same in different shapes. Each function gets an object with just these
   * elements, must not change it, and may leave out what it cannot express: if the other function
   * does not bring back the source, the source is carried as well.
   *
   * @param path of the elements' owner in the newer release
   */
  record Reshape(
      String path,
      List<String> newer,
      List<String> older,
      UnaryOperator<ObjectNode> down,
      UnaryOperator<ObjectNode> up,
      Kind kind)
      implements MappingRow {}

  /** What becomes of a reshaped source that was carried, once a client has edited what it saw. */
  enum Kind {
    /** The edit replaces all of it. */
    WHOLE,
    /** Each repeat stays if what was shown of it is still there. */
    EACH,
    /** Only the first repeat was shown, so the others stay. */
    FIRST,
    /** As WHOLE, for the values of primitives, whose extensions stay in place. */
    CODES,
    /** As CODES, but nothing is carried, since the meaning is the same. */
    SPELLING;

    boolean isInPlace() {
      return this == CODES || this == SPELLING;
    }
  }

  /** Values of a modifier that say what a reader assumes anyway, and so are carried as none. */
  record Ordinary(String path, Set<String> values) implements MappingRow {}

  /** An element that is carried where it would break a rule that only one side has. */
  record Yield(Side side, String path, String rule, Predicate<Site> breaks) implements MappingRow {}

  /**
   * Where a {@link Yield} is judged.
   *
   * @param owner the converted object that holds the element
   * @param resource the resource around it, not yet converted
   * @param isContained whether the owner is a contained resource, or the meta of one
   * @param isLastStep false if the record only passes through this release
   */
  record Site(ObjectNode owner, JsonNode resource, boolean isContained, boolean isLastStep) {

    boolean hasChoice(String element) {
      return owner
          .propertyStream()
          .anyMatch(
              member ->
                  member.getKey().startsWith(element) || member.getKey().startsWith("_" + element));
    }
  }

  /**
   * What stands in for an element that is required and missing, or optional and carried.
   *
   * @param path ends in the name that JSON uses, such as {@code valueString}
   * @param value a missing node for an element with no value but the mark
   */
  record Default(Side side, String path, JsonNode value) implements MappingRow {}
}
