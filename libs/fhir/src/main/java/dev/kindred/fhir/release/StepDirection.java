package dev.kindred.fhir.release;

import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.definitions.Structure;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One way through a {@link ReleaseStep}, with what has been compiled for it so far. Thread-safe.
 */
final class StepDirection {
  private record Shapes(Structure source, Structure target, boolean isBorrowed) {}

  private record Ends(@Nullable Property source, Property target) {}

  private final Release from;
  private final Release to;
  private final List<MappingRow> rows;
  private final Map<Shapes, ConversionPlan> plans = new ConcurrentHashMap<>();
  private final Map<Ends, Optional<ValueConverter>> moves = new ConcurrentHashMap<>();
  private final Map<String, List<String>> names = new ConcurrentHashMap<>();
  private final Map<String, Optional<Property>> extensionValues = new ConcurrentHashMap<>();

  StepDirection(Release from, Release to, List<MappingRow> rows) {
    this.from = from;
    this.to = to;
    this.rows = rows;
  }

  Release from() {
    return from;
  }

  Release to() {
    return to;
  }

  Definitions source() {
    return Definitions.of(from);
  }

  Definitions target() {
    return Definitions.of(to);
  }

  boolean isUp() {
    return from.isOlderThan(to);
  }

  StepDirection reversed() {
    return ReleaseStep.between(to, from);
  }

  boolean leadsTo(MappingRow.Side side) {
    return isUp() == (side == MappingRow.Side.NEWER);
  }

  <T extends MappingRow> Stream<T> rows(Class<T> kind) {
    return rows.stream().filter(kind::isInstance).map(kind::cast);
  }

  /** The names that a type of the source release may have in the target, its own first. */
  List<String> namesInTarget(String type) {
    return names.computeIfAbsent(type, this::namesFromRows);
  }

  /** The {@code value[x]} of this type in an extension of the target, if it has one. */
  @Nullable Property extensionValue(String type) {
    return extensionValues
        .computeIfAbsent(
            type,
            key ->
                target().structure("Extension").properties("value").stream()
                    .filter(form -> form.type().code().equals(key))
                    .findFirst())
        .orElse(null);
  }

  private List<String> namesFromRows(String type) {
    Stream<String> others =
        rows(MappingRow.SameType.class)
            .filter(row -> type.equals(isUp() ? row.older() : row.newer()))
            .map(row -> isUp() ? row.newer() : row.older());
    return Stream.concat(Stream.of(type), others).toList();
  }

  ConversionPlan plan(Structure source, Structure target) {
    return plan(new Shapes(source, target, false));
  }

  /** For an object that a rule has given the target's shape, around the source's data types. */
  ConversionPlan borrowedPlan(Structure target) {
    return plan(new Shapes(target, target, true));
  }

  private ConversionPlan plan(Shapes shapes) {
    return plans.computeIfAbsent(
        shapes, key -> new ConversionPlan(this, key.source(), key.target(), key.isBorrowed()));
  }

  /** Null if no value of the one can become a value of the other. */
  @Nullable ValueConverter move(Property source, Property target) {
    return moves
        .computeIfAbsent(
            new Ends(source, target), key -> ValueConverter.between(this, source, target))
        .orElse(null);
  }

  /** For a value that a rule has put under the target's name. */
  ValueConverter moveInto(Property target) {
    return moves
        .computeIfAbsent(
            new Ends(null, target), key -> Optional.of(ValueConverter.into(this, target)))
        .orElseThrow();
  }
}
