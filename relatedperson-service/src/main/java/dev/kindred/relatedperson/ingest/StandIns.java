package dev.kindred.relatedperson.ingest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.ingest.SourceIds;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.http.Offload;
import dev.kindred.store.ingest.IngestStep;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Row;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds the patients whom records name by an identifier. Where there is none yet, a search leaves
 * its records under a stand-in, which is merged into the Patient who comes with that identifier.
 */
final class StandIns {
  private static final String STATES =
      "select patient, survivor_of(patient) from unnest($1::text[]) key, lateral (select patient from family where patient = key limit 1) f";

  /** A row of {@code family} is all that marks a stand-in as awaited. */
  private static final String AWAIT =
      "insert into family select key, 0 from unnest($1::text[]) key order by key collate \"C\" on conflict do nothing";

  private final IngestStep step;
  private final Session session;
  private final IdentifierHolders holders;
  private final BatchResult result;
  private final SourceIds ids;
  private final Set<String> awaited = new HashSet<>();
  private final Set<String> newlyAwaited = new HashSet<>();

  /**
   * By stand-in: the patient whom it was merged into, and the batch's Patient with its identifier.
   */
  private final Map<String, String> survivors = new HashMap<>();

  private final Map<String, Set<String>> inBatch = new HashMap<>();

  StandIns(IngestStep step, Session session, IdentifierHolders holders, BatchResult result) {
    this.step = step;
    this.session = session;
    this.holders = holders;
    this.result = result;
    this.ids = step.ids();
  }

  Uni<?> load(List<IngestLine> lines) {
    return Offload.always(
            () ->
                lines.stream()
                    .flatMap(StandIns::identifiers)
                    .map(ids::standIn)
                    .toArray(String[]::new))
        .chain(keys -> session.query(STATES, Tuple.of((Object) keys)))
        .invoke(
            rows -> {
              for (Row row : rows) {
                if (row.getString(1) == null) {
                  awaited.add(row.getString(0));
                } else {
                  survivors.put(row.getString(0), row.getString(1));
                }
              }
            });
  }

  /** The source's own Patient is who its identifiers mean, also if that Patient is refused. */
  void arrived(IngestLine patient) {
    String key = PatientKey.ofId(patient.id()).text();
    identifiers(patient)
        .map(ids::standIn)
        .forEach(
            standIn -> {
              inBatch.computeIfAbsent(standIn, unused -> new HashSet<>()).add(key);
              if (awaited.remove(standIn)) {
                result.matched(standIn, key);
              }
            });
  }

  /**
   * The stored Patient does not gain the source's further identifiers, so they are kept this way.
   */
  void matched(IngestLine patient) {
    identifiers(patient)
        .filter(identifier -> !holders.isHeld(identifier))
        .forEach(
            identifier ->
                result.matched(ids.standIn(identifier), PatientKey.ofId(patient.id()).text()));
  }

  void lookUp(IngestLine lookup) {
    String standIn = ids.standIn(identifiers(lookup).findFirst().orElseThrow());
    Set<String> found =
        inBatch.containsKey(standIn)
            ? inBatch.get(standIn).stream()
                .map(key -> result.matches().getOrDefault(key, key))
                .collect(Collectors.toSet())
            : holders.of(lookup).stream()
                .map(IdentifierHolders.Holder::patient)
                .collect(Collectors.toSet());
    if (found.size() == 1) {
      result.found(lookup.id(), found.iterator().next());
    } else if (found.isEmpty()) {
      result.found(lookup.id(), survivors.getOrDefault(standIn, lookup.id()));
      if (lookup.id().equals(standIn)) {
        newlyAwaited.add(standIn);
      }
    }
  }

  /** Also settles the matches whose patient has itself been matched. */
  Uni<?> noteAwaited() {
    Map<String, String> matches = result.matches();
    matches.replaceAll((key, patient) -> matches.getOrDefault(patient, patient));
    return newlyAwaited.isEmpty() || step.dryRun() != null
        ? Uni.createFrom().voidItem()
        : session.query(AWAIT, Tuple.of((Object) newlyAwaited.toArray(String[]::new)));
  }

  private static Stream<JsonNode> identifiers(IngestLine line) {
    return Stream.ofNullable(line.resource())
        .flatMap(patient -> patient.path("identifier").valueStream())
        .filter(identifier -> identifier.has("system") && identifier.has("value"));
  }
}
