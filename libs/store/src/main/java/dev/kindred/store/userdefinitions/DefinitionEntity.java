package dev.kindred.store.userdefinitions;

import dev.kindred.api.userdefinitions.DeflatedJson;
import dev.kindred.fhir.definitions.Release;
import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The row of a {@link UserDefinition}. */
@Entity
@Table(name = "definition")
@SuppressWarnings("NullAway.Init") // Hibernate fills the fields.
public class DefinitionEntity extends PanacheEntityBase {
  @Id String reference;
  String type;
  long revision;
  long version;
  Instant updated;
  String release;
  @Nullable String heading;
  byte @Nullable [] resource;

  UserDefinition value() {
    return new UserDefinition(
        type,
        reference.substring(type.length() + 1),
        revision,
        version,
        updated,
        Release.valueOf(release),
        heading,
        resource == null ? null : new DeflatedJson(resource));
  }

  DefinitionEntity set(UserDefinition definition) {
    type = definition.type();
    revision = definition.revision();
    version = definition.version();
    updated = definition.updated();
    release = definition.release().name();
    heading = definition.heading();
    resource = definition.resource() == null ? null : definition.resource().bytes();
    return this;
  }
}
