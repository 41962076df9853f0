package dev.kindred.gateway.ingest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.record.StoredType;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The names by which the entries of a Bundle refer to each other. It remembers those that were used
 * last, so that a Bundle of any size takes the same memory.
 */
final class BundleNames {
  private static final int MAX_NAMES = 12_000;

  /** A resource, by its type and its id at the source. */
  record Target(
      String type, String id, @Nullable JsonNode identifier, @Nullable Occurrences occurrences) {}

  /** What a name stands for. An entry that uses the name keeps this until it is handed on. */
  static final class Slot {
    private @Nullable Target target;
    private boolean isAmbiguous;

    /** Null unless one resource has the name. */
    @Nullable Target target() {
      return isAmbiguous ? null : target;
    }

    boolean isAmbiguous() {
      return isAmbiguous;
    }
  }

  /** The first entry for a record, and what the later ones showed. */
  static final class Occurrences {
    final String fullUrl;
    final @Nullable Instant updated;
    int count;

    /** Whether entries of different servers or patients have the record's id. */
    boolean isClash;

    private final String base;
    private final int whose;

    private Occurrences(SourceEntry first, String whose) {
      this.fullUrl = first.fullUrl();
      this.updated = first.updated();
      this.base = first.base();
      this.whose = whose.hashCode();
    }
  }

  // Apart, so that a flood of Observations cannot push out their Patient.
  private final Map<String, Slot> ofRecords = latest();
  private final Map<String, Slot> ofOthers = latest();
  private final Map<String, Occurrences> records = latest();
  private final Map<String, Slot> awaited = new HashMap<>();
  private int mostAwaited = MAX_NAMES;
  private boolean hasForgotten;

  private <V> Map<String, V> latest() {
    return new LinkedHashMap<>(16, 0.75f, true) {
      @Override
      protected boolean removeEldestEntry(Map.Entry<String, V> eldest) {
        hasForgotten |= size() > MAX_NAMES;
        return size() > MAX_NAMES;
      }
    };
  }

  /** Whether a name that is not known may be in the Bundle all the same. */
  boolean hasForgotten() {
    return hasForgotten;
  }

  /** Counts an entry for a record. {@code whose} is the same for entries of one patient. */
  Occurrences count(String record, SourceEntry entry, String whose) {
    Occurrences known = records.computeIfAbsent(record, unused -> new Occurrences(entry, whose));
    known.count++;
    boolean isElsewhere =
        !known.base.isEmpty() && !entry.base().isEmpty() && !known.base.equals(entry.base());
    known.isClash |=
        !known.fullUrl.equals(entry.fullUrl()) && (isElsewhere || known.whose != whose.hashCode());
    return known;
  }

  void define(String name, Target target) {
    Slot slot = known(name);
    if (slot == null) {
      slot = Objects.requireNonNullElseGet(awaited.remove(name), Slot::new);
      (StoredType.named(target.type()).isPresent() ? ofRecords : ofOthers).put(name, slot);
      slot.target = target;
    } else if (slot.target != null) {
      slot.isAmbiguous |=
          !slot.target.type().equals(target.type()) || !slot.target.id().equals(target.id());
    }
  }

  /** A later entry may still fill it, until it is {@linkplain #release released}. */
  Slot use(String name) {
    Slot slot = known(name);
    return slot != null ? slot : awaited.computeIfAbsent(name, unused -> new Slot());
  }

  /** Keeps only those awaited names that some entry still uses. */
  void release(Supplier<Set<String>> stillUsed) {
    if (awaited.size() > mostAwaited) {
      awaited.keySet().retainAll(stillUsed.get());
      mostAwaited = MAX_NAMES + awaited.size();
    }
  }

  private @Nullable Slot known(String name) {
    Slot slot = ofRecords.get(name);
    return slot != null ? slot : ofOthers.get(name);
  }
}
