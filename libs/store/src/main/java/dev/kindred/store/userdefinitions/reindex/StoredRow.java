package dev.kindred.store.userdefinitions.reindex;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.record.StoredBody;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.records.PackedBody;
import io.vertx.mutiny.sqlclient.Row;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A version of a record, as reindexing reads it.
 *
 * @param body null when there is nothing to index
 */
record StoredRow(long pk, String id, byte @Nullable [] body) {
  static StoredRow of(Row row) {

    return new StoredRow(row.getLong(0), row.getString(1), PackedBody.in(row, 2));
  }

  static long bytes(List<StoredRow> rows) {
    return rows.stream().mapToLong(row -> row.body == null ? 0 : row.body.length).sum();
  }

  ObjectNode resource(StoredType type) {
    return JsonReader.readTrusted(StoredBody.r5(requireNonNull(body)))
        .put("resourceType", type.fhirName());
  }
}
