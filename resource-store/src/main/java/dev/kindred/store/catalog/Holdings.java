package dev.kindred.store.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.fhir.custom.Deflated;
import dev.kindred.fhir.custom.Listed;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.record.DefinitionType;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.RowSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Users' definitions in memory, deflated.
 *
 * @param byStamp each by a text that changes whenever it does, in the order of their revisions
 */
public record Holdings(Map<String, Listed> byStamp) {
  static final Holdings NONE = new Holdings(Map.of());

  /** For a statement whose first parameter is {@link #stamps}: what is held is not sent again. */
  static final String JOIN =
      " left join lateral (select d.revision as place, stamp, release,"
          + " case when stamp <> all($1) then heading end as heading,"
          + " case when stamp <> all($1) then resource end as resource"
          + " from definition d, concat(d.revision, ' ', extract(epoch from updated), ' ', reference) stamp"
          + " where resource is not null) held on true order by place";

  String[] stamps() {
    return byStamp.keySet().toArray(String[]::new);
  }

  /** The holdings that the rows of {@link #JOIN} describe. */
  Holdings next(RowSet<Row> rows) {
    Map<String, Listed> next = new LinkedHashMap<>();
    for (Row row : rows) {
      String stamp = row.getString("stamp");
      if (stamp != null) {
        Listed known = byStamp.get(stamp);
        next.put(stamp, known == null ? listed(row) : known);
      }
    }
    return new Holdings(next);
  }

  private static Listed listed(Row row) {
    Deflated resource = new Deflated(row.getDelegate().getBuffer("resource").getBytes());
    return new Listed(
        JsonReader.readTrusted(row.getString("heading").getBytes(UTF_8)),
        Release.valueOf(row.getString("release")),
        resource::tree);
  }

  public List<Listed> searchParameters() {
    return byStamp.values().stream()
        .filter(one -> !DefinitionType.isConformance(one.type()))
        .toList();
  }

  List<Listed> conformance() {
    return byStamp.values().stream()
        .filter(one -> DefinitionType.isConformance(one.type()))
        .toList();
  }
}
