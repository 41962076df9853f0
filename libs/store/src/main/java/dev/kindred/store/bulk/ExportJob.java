package dev.kindred.store.bulk;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.bulk.ExportRequest;
import dev.kindred.fhir.json.JsonReader;
import io.quarkus.hibernate.reactive.panache.PanacheEntityBase;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One service's half of an export. */
@Entity
@Table(name = "export_job")
@SuppressWarnings("NullAway.Init") // Hibernate fills the fields.
public class ExportJob extends PanacheEntityBase {
  @Id UUID id;

  /** By the database's clock, which also stamps the records. */
  @Column(insertable = false, updatable = false)
  Instant started;

  long scanned;
  int attempts;
  boolean finished;
  boolean failed;

  @Column(name = "confined_to")
  @Nullable String confinedTo;

  String owner;

  String request;

  /** Whose quota it counts towards. */
  String caller() {
    return confinedTo == null ? owner : owner + "\n" + confinedTo;
  }

  ExportRequest asked() {
    return ExportRequest.decode(JsonReader.readTrusted(request.getBytes(UTF_8)));
  }
}
