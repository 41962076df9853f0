package dev.kindred.store.userdefinitions.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.userdefinitions.DeflatedJson;
import dev.kindred.api.userdefinitions.ListedDefinition;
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
public record UserDefinitionCache(Map<String, ListedDefinition> byStamp) {
  static final UserDefinitionCache NONE = new UserDefinitionCache(Map.of());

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
  UserDefinitionCache next(RowSet<Row> rows) {
    Map<String, ListedDefinition> next = new LinkedHashMap<>();
    for (Row row : rows) {
      String stamp = row.getString("stamp");
      if (stamp != null) {
        ListedDefinition known = byStamp.get(stamp);
        next.put(stamp, known == null ? listed(row) : known);
      }
    }
    return new UserDefinitionCache(next);
  }

  private static ListedDefinition listed(Row row) {
    DeflatedJson resource = new DeflatedJson(row.getDelegate().getBuffer("resource").getBytes());
    return new ListedDefinition(
        JsonReader.readTrusted(row.getString("heading").getBytes(UTF_8)),
        Release.valueOf(row.getString("release")),
        resource::tree);
  }

  public List<ListedDefinition> searchParameters() {
    return byStamp.values().stream()
        .filter(one -> !DefinitionType.isConformance(one.type()))
        .toList();
  }

  List<ListedDefinition> conformance() {
    return byStamp.values().stream()
        .filter(one -> DefinitionType.isConformance(one.type()))
        .toList();
  }
}
