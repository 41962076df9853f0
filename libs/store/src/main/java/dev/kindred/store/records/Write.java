package dev.kindred.store.records;

import dev.kindred.api.rest.Precondition;
import dev.kindred.api.search.IndexValues;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.record.IncomingRecord;
import dev.kindred.fhir.record.ReadStamp;
import dev.kindred.fhir.record.StoredType;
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
  /** A create is under an id that is new by construction; a put may create or update. */
  public enum Action {
    CREATE,
    PUT,
    PATCH,
    DELETE
  }

  /** A validated resource, ready to store. */
  public record Content(byte[] body, IndexValues index, int generation) {
    public static Content of(
        SearchCatalog catalog, StoredType type, String id, IncomingRecord record, Budget budget) {
      IndexValues index = IndexValues.of(catalog, type, id, record.r5(), budget);
      return new Content(record.stored(), index, catalog.generation());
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

  public String reference() {
    return type.fhirName() + "/" + id;
  }
}
