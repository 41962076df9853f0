package dev.kindred.store.records;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.access.Permission;
import dev.kindred.api.rest.Precondition;
import dev.kindred.api.search.IndexValues;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.record.IncomingRecord;
import dev.kindred.fhir.record.MetaSets;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.ReadStamp;
import dev.kindred.fhir.record.StoredBody;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.record.VersionStamp;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One change to one record.
 *
 * @param content what to store; null for a deletion
 * @param readFrom the stamp in the body of a put
 */
public record Write(
    Action action,
    StoredType type,
    String id,
    Precondition precondition,
    @Nullable Content content,
    @Nullable ReadStamp readFrom) {
  /** Whatever writes several records locks them in this order, so that no two deadlock. */
  public static final Comparator<Write> LOCK_ORDER =
      Comparator.comparing(Write::type).thenComparing(Write::id);

  /** A create is under an id that is new by construction; a put may create or update. */
  public enum Action {
    CREATE(Permission.CREATE),
    PUT(Permission.UPDATE),
    PATCH(Permission.UPDATE),
    DELETE(Permission.DELETE);

    private final Permission permission;

    Action(Permission permission) {
      this.permission = permission;
    }

    Permission permission() {
      return permission;
    }
  }

  /**
   * A validated resource, ready to store.
   *
   * @param indexing gives the index values of the record's members in R5
   */
  public record Content(
      byte[] body, IndexValues index, int generation, Function<ObjectNode, IndexValues> indexing) {
    public static Content of(
        SearchCatalog catalog, StoredType type, String id, IncomingRecord record, Budget budget) {
      return of(catalog, type, id, record.stored(), record.r5(), budget);
    }

    public static Content of(
        SearchCatalog catalog,
        StoredType type,
        String id,
        byte[] body,
        ObjectNode r5,
        Budget budget) {
      Function<ObjectNode, IndexValues> indexing =
          members -> IndexValues.of(catalog, type, id, members, budget);
      return new Content(body, indexing.apply(r5), catalog.generation(), indexing);
    }
  }

  public Write(
      Action action,
      StoredType type,
      String id,
      Precondition precondition,
      @Nullable Content content) {
    this(action, type, id, precondition, content, null);
  }

  public static Write deletion(StoredType type, String id, Precondition precondition) {
    return new Write(Action.DELETE, type, id, precondition, null);
  }

  /** The same write, whose record has these security labels too. It parses the record. */
  public Write withLabels(List<JsonNode> codings) {
    return codings.isEmpty()
        ? this
        : withMeta(meta -> MetaSets.add(meta, MetaSets.ofLabels(codings)));
  }

  /** The same write after an edit to its meta in R5, which says whether it changed anything. */
  public Write withMeta(Predicate<ObjectNode> edit) {
    if (content == null) {
      return this;
    }
    ObjectNode record = record(type, id, content.body());
    ObjectNode meta = record.withObjectProperty("meta");
    return edit.test(meta)
        ? with(content, StoredBody.withMeta(content.body(), meta), record)
        : this;
  }

  /** The same after any such edit, which leaves no kept original. */
  public Write edited(Predicate<ObjectNode> edit) {
    if (content == null) {
      return this;
    }
    ObjectNode record = record(type, id, content.body());
    return edit.test(record) ? with(content, StoredBody.of(record), record) : this;
  }

  private Write with(Content old, byte[] body, ObjectNode record) {
    Content changed =
        new Content(body, old.indexing().apply(record), old.generation(), old.indexing());
    return new Write(action, type, id, precondition, changed, readFrom);
  }

  /** Gives a stored record another {@link StoredBody}, which no profile is asked about. */
  public static Write replacing(VersionStamp current, byte[] body, SearchCatalog catalog) {
    StoredType type = current.type();
    return new Write(
        Action.PATCH,
        type,
        current.id(),
        Precondition.ofVersion(current.version()),
        Content.of(
            catalog,
            type,
            current.id(),
            body,
            record(type, current.id(), body),
            Budget.ofRequest()));
  }

  private static ObjectNode record(StoredType type, String id, byte[] body) {
    return Json.resource(type.fhirName())
        .put("id", id)
        .setAll(JsonReader.readTrusted(StoredBody.r5(body)));
  }

  /** The text of its patient's key; empty for none. */
  public String patientText() {
    PatientKey patient = content == null ? null : content.index().patient();
    return patient == null ? "" : patient.text();
  }

  public String reference() {
    return type.fhirName() + "/" + id;
  }
}
