package dev.kindred.store.write;

import static java.util.Objects.requireNonNull;

import dev.kindred.api.bundle.EntryRequest;
import dev.kindred.api.rest.Precondition;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.records.RecordName;
import dev.kindred.store.records.Version;
import org.jspecify.annotations.Nullable;

/**
 * One write, with the record that it turned out to mean.
 *
 * @param id null when a conditional delete matched nothing
 * @param effect what is to happen to that record
 * @param current the record as it is now, for {@link Effect#PATCH} and {@link Effect#KEEP}
 */
record WriteStep(
    EntryRequest entry,
    @Nullable String id,
    Effect effect,
    Precondition precondition,
    @Nullable Version current) {
  enum Effect {
    CREATE,
    PUT,
    PATCH,
    DELETE,
    /** A conditional create whose record exists, or is made by an earlier entry. */
    KEEP,
    /** A conditional delete without a match. */
    NOTHING
  }

  StoredType type() {
    return entry.request().route().type();
  }

  RecordName name() {
    return new RecordName(type(), requireNonNull(id));
  }

  boolean writes() {
    return effect != Effect.KEEP && effect != Effect.NOTHING;
  }

  WriteStep with(@Nullable Version version) {
    return new WriteStep(entry, id, effect, precondition, version);
  }
}
