package dev.kindred.relatedperson.ingest;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.search.IdentifierProbe;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.store.ingest.IngestStep;
import dev.kindred.store.records.IdentifierMatches;
import dev.kindred.store.sql.Session;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;

/** Who has the identifiers of a batch: stored Patients, and those that earlier lines add. */
final class IdentifierHolders {
  /** A dry run stores no Patient, so it notes their identifiers for its later batches. */
  private static final String REHEARSED =
      "select id, convert_from(digest, 'UTF8') from rehearsed where job = $1 and type = 0 and id = any ($2)";

  private static final String REHEARSE =
      "insert into rehearsed (job, type, id, version, updated, digest)"
          + " select $1, 0, id, 0, now(), convert_to(holder, 'UTF8') from unnest($2::text[], $3::text[]) noted (id, holder) on conflict do nothing";

  /** The patient is a survivor's key; {@code born} is a missing node if that is not known. */
  record Holder(String patient, JsonNode born, String replacedBy) {}

  private final IngestStep step;
  private final Session session;
  private final Map<IdentifierProbe, Set<Holder>> stored = new HashMap<>();
  private final Map<String, Holder> added = new HashMap<>();

  IdentifierHolders(IngestStep step, Session session) {
    this.step = step;
    this.session = session;
  }

  Uni<?> load(List<IngestLine> lines) {
    List<IdentifierProbe> probes = new ArrayList<>();
    List<String> ownIds = new ArrayList<>();
    for (IngestLine line : lines) {
      for (IdentifierProbe probe : probes(line)) {
        probes.add(probe);
        ownIds.add(line.id());
      }
    }
    Uni<?> loaded =
        IdentifierMatches.find(session, probes, ownIds)
            .invoke(
                matches ->
                    matches.forEach(
                        match ->
                            stored
                                .computeIfAbsent(
                                    probes.get(match.place()), unused -> new HashSet<>())
                                .add(
                                    new Holder(
                                        match.survivor(),
                                        match.born(),
                                        match.isRetired() ? "" : match.replacedBy()))));
    if (step.dryRun() == null) {
      return loaded;
    }
    return loaded
        .chain(
            () ->
                session.query(
                    REHEARSED,
                    Tuple.of(
                        step.dryRun(),
                        probes.stream().map(IdentifierHolders::digest).toArray(String[]::new))))
        .invoke(rows -> rows.forEach(row -> added.put(row.getString(0), holder(row.getString(1)))));
  }

  /**
   * Those who share an identifier with the line's Patient, but for it and those whom it replaces.
   */
  List<Holder> of(IngestLine line) {
    String own = PatientKey.ofId(line.id()).text();
    return probes(line).stream()
        .flatMap(
            probe ->
                Stream.concat(
                    stored.getOrDefault(probe, Set.of()).stream(),
                    Stream.ofNullable(added.get(digest(probe)))))
        .filter(holder -> !holder.patient().equals(own) && !holder.replacedBy().equals(own))
        .toList();
  }

  void add(IngestLine line) {
    JsonNode patient = requireNonNull(line.resource());
    String replacedBy =
        patient
            .path("link")
            .valueStream()
            .filter(link -> Set.of("replaced-by", "replace").contains(link.path("type").asText()))
            .map(link -> link.at("/other/reference").asText())
            .findFirst()
            .orElse("");
    Holder holder =
        new Holder(PatientKey.ofId(line.id()).text(), patient.path("birthDate"), replacedBy);
    probes(line).forEach(probe -> added.putIfAbsent(digest(probe), holder));
  }

  /** Whether some other patient has the identifier. */
  boolean isHeld(JsonNode identifier) {
    return IdentifierProbe.of(step.catalog(), identifier)
        .filter(probe -> stored.containsKey(probe) || added.containsKey(digest(probe)))
        .isPresent();
  }

  Uni<?> rehearse() {
    if (step.dryRun() == null) {
      return Uni.createFrom().voidItem();
    }
    String[] holders =
        added.values().stream()
            .map(
                holder ->
                    holder.patient() + " " + holder.born().asText() + " " + holder.replacedBy())
            .toArray(String[]::new);
    return session.query(
        REHEARSE, Tuple.of(step.dryRun(), added.keySet().toArray(String[]::new), holders));
  }

  private static Holder holder(String rehearsed) {
    String[] parts = rehearsed.split(" ", 3);
    return new Holder(
        parts[0],
        parts[1].isEmpty() ? MissingNode.getInstance() : TextNode.valueOf(parts[1]),
        parts[2]);
  }

  private List<IdentifierProbe> probes(IngestLine line) {
    return Stream.ofNullable(line.resource())
        .flatMap(patient -> patient.path("identifier").valueStream())
        .flatMap(identifier -> IdentifierProbe.of(step.catalog(), identifier).stream())
        .toList();
  }

  private static String digest(IdentifierProbe probe) {
    return DigestUtils.sha256Hex(probe.values());
  }
}
