package dev.kindred.fmh.userdefinitions;

import dev.kindred.api.rest.HttpConditions;
import dev.kindred.api.rest.TargetState;
import dev.kindred.api.userdefinitions.SubmittedDefinition;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.ReadStamp;
import dev.kindred.fhir.record.ReadStamp.Staleness;
import dev.kindred.store.userdefinitions.DefinitionMetadata;
import dev.kindred.store.userdefinitions.DefinitionStore;
import dev.kindred.store.userdefinitions.UserDefinition;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;

/** A change to one definition, and what is stored while nobody else can make one. */
record DefinitionEdit(
    DefinitionStore.Editor editor,
    DefinitionType type,
    String id,
    Optional<UserDefinition> before,
    List<DefinitionMetadata> all) {

  Optional<UserDefinition> live() {
    return before.filter(definition -> !definition.isDeleted());
  }

  /** All other definitions, of every type. */
  List<DefinitionMetadata> others() {
    return all.stream()
        .filter(other -> !(other.id().equals(id) && other.type().equals(type.fhirName())))
        .toList();
  }

  /** This edit, unless the client expects another state. */
  DefinitionEdit meeting(HttpConditions conditions) {
    conditions.require(
        type.fhirName() + "/" + id,
        before
            .map(
                last ->
                    new TargetState(
                        !last.isDeleted(), Long.toString(last.version()), last.updated()))
            .orElse(TargetState.ABSENT));
    return this;
  }

  /** As {@link #meeting}, and without If-Match a stale copy is refused too. */
  Uni<DefinitionEdit> replacing(HttpConditions conditions, SubmittedDefinition submitted) {
    meeting(conditions);
    ReadStamp stamp = ReadStamp.of(submitted.resource()).orElse(null);
    if (stamp == null || conditions.namesVersion()) {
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
  Uni<UserDefinition> store(SubmittedDefinition submitted) {
    return editor.store(id, version() + 1, submitted.resource(), submitted.release());
  }

  private long version() {
    return before.map(UserDefinition::version).orElse(0L);
  }
}
