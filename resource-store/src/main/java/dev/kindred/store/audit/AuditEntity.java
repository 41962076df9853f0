package dev.kindred.store.audit;

import dev.kindred.fhir.access.Agent;
import dev.kindred.fhir.audit.Activity;
import dev.kindred.fhir.audit.AuditEntry;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.search.DateRange;
import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.List;
import org.hibernate.annotations.Immutable;
import org.jspecify.annotations.Nullable;

/** A row of the audit trail. */
@Entity
@Immutable
@Table(name = "audit")
@SuppressWarnings("NullAway.Init") // Hibernate fills the fields.
public class AuditEntity extends PanacheEntityBase {
  /** The bits of an id below its time in microseconds. */
  static final int TURN_BITS = 10;

  @Id long id;
  short activity;
  @Nullable Short type;
  @Nullable Short status;
  @Nullable String patient;
  @Nullable String subject;
  @Nullable String client;
  @Nullable String records;

  Instant recorded() {
    return DateRange.instant(id >> TURN_BITS);
  }

  AuditEntry entry() {
    return new AuditEntry(
        new Agent(subject, client),
        Activity.ofCode(activity),
        status,
        type == null ? null : StoredType.ofCode(type),
        patient,
        records == null ? List.of() : List.of(records.split(" ", -1)));
  }
}
