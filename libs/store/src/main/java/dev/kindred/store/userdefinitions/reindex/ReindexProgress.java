package dev.kindred.store.userdefinitions.reindex;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.sql.Session;
import dev.kindred.store.userdefinitions.catalog.CatalogState;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.HashMap;
import java.util.Map;

/** How far one parameter is indexed. */
public final class ReindexProgress {
  private ReindexProgress() {}

  /** An object for each of the service's types that has the parameter, under the type's name. */
  public static Uni<ObjectNode> of(Session session, Catalogs.Checked checked, String code) {
    return session
        .query("select type, failed from indexed_parameter where code = $1", Tuple.of(code))
        .map(
            rows -> {
              Map<Short, Long> failed = new HashMap<>();
              rows.forEach(row -> failed.put(row.getShort(0), row.getLong(1)));
              ObjectNode types = Json.object();
              SearchCatalog catalog = checked.generation().catalog();
              for (StoredType type : catalog.byType().keySet()) {
                if (catalog.of(type).containsKey(code)) {
                  types.set(
                      type.fhirName(),
                      of(checked, type, code).put("failed", failed.getOrDefault(type.code(), 0L)));
                }
              }
              return types;
            });
  }

  private static ObjectNode of(Catalogs.Checked checked, StoredType type, String code) {
    CatalogState.Job job = checked.state().jobs().get(type);
    return job != null && checked.generation().laterThan(type, job.complete()).contains(code)
        ? Json.object()
            .put("ready", false)
            .put("percent", job.percent())
            .put("examined", job.examined())
        : Json.object().put("ready", true).put("percent", 100);
  }
}
