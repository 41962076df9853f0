package dev.kindred.store.records;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.api.search.IdentifierProbe;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.List;

/** Finds the stored Patients who have some identifiers, whoever asks. */
public final class IdentifierMatches {
  /**
   * One Patient who has one of the identifiers.
   *
   * @param place that of the identifier in the list asked for
   * @param survivor the patient themselves, unless they are retired
   * @param born a missing node if that is not known
   * @param replacedBy the reference in a link of that type, or empty
   */
  public record Match(
      int place, String patient, String survivor, JsonNode born, String replacedBy) {
    public boolean isRetired() {
      return !patient.equals(survivor);
    }
  }

  private IdentifierMatches() {}

  /** {@code ownIds} has, for each probe, the id of a Patient to leave out, or an empty text. */
  public static Uni<List<Match>> find(
      Session session, List<IdentifierProbe> probes, List<String> ownIds) {
    Tuple values =
        Tuple.of(
            probes.stream().map(IdentifierProbe::hash).toArray(Long[]::new),
            probes.stream().map(IdentifierProbe::values).toArray(String[]::new),
            ownIds.toArray(String[]::new));
    return session
        .query(
            "select place - 1, patient, coalesce(survivor, patient), born, concat(replaced_by) from patients_with($1, $2, $3)",
            values)
        .map(rows -> rows.stream().map(IdentifierMatches::match).toList());
  }

  private static Match match(Row row) {
    String born = row.getString(3);
    return new Match(
        row.getInteger(0),
        row.getString(1),
        row.getString(2),
        born == null ? MissingNode.getInstance() : TextNode.valueOf(born),
        row.getString(4));
  }
}
