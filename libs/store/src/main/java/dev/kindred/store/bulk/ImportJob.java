package dev.kindred.store.bulk;

import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.UUID;

/** The progress of an import, as the gateway that runs it last reported it. */
@Entity
@Table(name = "import_job")
@SuppressWarnings("NullAway.Init") // Hibernate fills the fields.
public class ImportJob extends PanacheEntityBase {
  @Id UUID id;
  Instant touched;
  long lines;
  boolean ended;
  String state;
}
