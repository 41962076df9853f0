package dev.kindred.fmh.definitions;

import dev.kindred.fhir.custom.Submitted;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.ReadStamp;
import dev.kindred.fhir.record.ReadStamp.Staleness;
import dev.kindred.fhir.rest.Precondition;
import dev.kindred.store.definition.Definition;
import dev.kindred.store.definition.DefinitionStore;
import dev.kindred.store.definition.Filed;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;

/** A change to one definition, and what is stored while nobody else can make one. */
record Edit(
    DefinitionStore.Editor editor,
    DefinitionType type,
    String id,
    Optional<Definition> before,
    List<Filed> all) {

  Optional<Definition> live() {
    return before.filter(definition -> !definition.isDeleted());
  }

  /** All other definitions, of every type. */
  List<Filed> others() {
    return all.stream()
        .filter(other -> !(other.id().equals(id) && other.type().equals(type.fhirName())))
        .toList();
  }

  /** This edit, unless the client expects another state. */
  Edit meeting(Precondition precondition) {
    boolean met =
        switch (precondition.kind()) {
          case NONE -> true;
          case VERSION -> before.isPresent() && version() == precondition.version();
          case PRESENT -> live().isPresent();
          case ABSENT -> live().isEmpty();
        };
    if (!met) {
      throw precondition.failure(type.fhirName() + "/" + id, version());
    }
    return this;
  }

  /** As {@link #meeting}, and without If-Match a stale copy is refused too. */
  Uni<Edit> replacing(Precondition precondition, Submitted submitted) {
    meeting(precondition);
    ReadStamp stamp = ReadStamp.of(submitted.resource()).orElse(null);
    if (stamp == null || precondition.kind() == Precondition.Kind.VERSION) {
      return Uni.createFrom().item(this);
    }
    String reference = type.fhirName() + "/" + id;
    return editor
        .isPast(reference, stamp)
        .invoke(
            isPast -> {
              if (isPast) {
                throw stamp.refusal(
                    live().isPresent() ? Staleness.SUPERSEDED : Staleness.DELETED,
                    reference,
                    Long.toString(version()));
              }
            })
        .replaceWith(this);
  }

  /** Stores the next version. */
  Uni<Definition> store(Submitted submitted) {
    return editor.store(id, version() + 1, submitted.resource(), submitted.release());
  }

  private long version() {
    return before.map(Definition::version).orElse(0L);
  }
}
