package dev.kindred.store.ingest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.ingest.IngestLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.api.internal.ImportBatch;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Precondition;
import dev.kindred.api.subset.Subsetted;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.LocalBases;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.References;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.BoundedConversion;
import dev.kindred.store.records.MergedPatients;
import dev.kindred.store.records.Write;
import dev.kindred.store.rest.Call;
import dev.kindred.store.sql.Session;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import dev.kindred.store.write.RecordIntake;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Checks a batch of an ingest's lines, and stores what has changed. */
@Singleton
public class Ingester {
  private final RecordIntake intake;
  private final Catalogs catalogs;
  private final IngestRules rules;

  private record Checked(
      List<IngestedRecord> records, List<IngestLine> others, BatchResult result) {}

  Ingester(RecordIntake intake, Catalogs catalogs, IngestRules rules) {
    this.intake = intake;
    this.catalogs = catalogs;
    this.rules = rules;
  }

  public Uni<BatchResult> run(Call call, ImportBatch batch) {
    return catalogs
        .withCurrent(catalog -> attempt(new IngestStep(call, batch, catalog, intake)))
        .onFailure(MergedPatients::isRefusal)
        .retry()
        .atMost(MergedPatients.RETRIES);
  }

  private Uni<BatchResult> attempt(IngestStep step) {
    Session session = step.call().session();
    // A refusal too must not rest on a definition that has since been changed.
    return session
        .query("select require_generation($1)", Tuple.of(step.catalog().generation()))
        .chain(() -> successors(session, step.batch().patients()))
        .chain(
            successors ->
                BoundedConversion.ofRequest(
                    step.call().request(), step.batch().bytes(), () -> check(step, successors)))
        .chain(
            checked ->
                rules.store(step, checked.records(), checked.others()).map(checked.result()::with));
  }

  /** Whom to name in place of each patient who is retired, or whose name stands for a search. */
  private static Uni<Map<String, String>> successors(Session session, Map<String, String> meant) {
    return MergedPatients.survivors(session, meant.values())
        .map(
            survivors -> {
              Map<String, String> successors = new HashMap<>();
              meant.forEach(
                  (named, patient) ->
                      successors.put(named, survivors.getOrDefault(patient, patient)));
              successors.entrySet().removeIf(pair -> pair.getKey().equals(pair.getValue()));
              return successors;
            });
  }

  private Checked check(IngestStep step, Map<String, String> successors) {
    ImportBatch batch = step.batch();
    Checked checked = new Checked(new ArrayList<>(), new ArrayList<>(), new BatchResult());
    int shares = 1;
    for (int i = 0; i < batch.lines().size(); i++) {
      IngestLine line = IngestLine.decode(batch.numbers().get(i), batch.lines().get(i));
      // Each line stands alone, but once one has used up a whole budget, the rest share one.
      Budget budget = Budget.shareOf(shares);
      try {
        Optional<StoredType> type = StoredType.named(line.type());
        if (type.isPresent()) {
          checked
              .records()
              .add(record(step, type.get(), repointed(step, line, successors), budget));
        } else {
          checked
              .others()
              .add(repointed(step, rules.read(step, line, checked.result()), successors));
        }
      } catch (Refusal refusal) {
        checked.result().report(line.refused(refusal));
        shares = budget.isSpent() ? batch.lines().size() : shares;
      }
    }
    return checked;
  }

  private static IngestLine repointed(
      IngestStep step, IngestLine line, Map<String, String> successors) {
    ObjectNode resource = line.resource();
    if (resource == null || successors.isEmpty()) {
      return line;
    }
    LocalBases bases = step.catalog().bases();
    Optional<PatientKey> named =
        PatientKey.ofReference(References.patientOf(resource), bases)
            .filter(patient -> successors.containsKey(patient.text()));
    // A Patient's link to one whom they replaced must not come to name themselves.
    String own = line.type().equals("Patient") ? PatientKey.ofId(line.id()).text() : "";
    References.repoint(
        resource,
        patient -> own.equals(successors.get(patient)) ? null : successors.get(patient),
        bases);
    return named.map(patient -> line.naming(patient.text())).orElse(line);
  }

  private IngestedRecord record(IngestStep step, StoredType type, IngestLine line, Budget budget) {
    ObjectNode resource = line.resource();
    if (resource == null) {
      return new IngestedRecord(line, Write.deletion(type, line.id(), Precondition.NONE));
    }
    Subsetted.refuseAsUpdate(resource);
    FhirRequest request = step.call().request().withBudget(budget);
    // Meta.source came with R4, so an older record gets it once it is converted.
    boolean hasSource = !request.release().isOlderThan(Release.R4);
    if (hasSource) {
      resource.withObjectProperty("meta").put("source", step.source());
    }
    Write write =
        intake
            .accept(request, Write.Action.PUT, type, line.id(), Precondition.NONE, resource)
            .write();
    return new IngestedRecord(
        line.with(
            type == StoredType.PATIENT
                ? Json.object()
                    .<ObjectNode>setAll(resource)
                    .retain("identifier", "birthDate", "link")
                : null),
        hasSource
            ? write
            : write.withMeta(meta -> meta.put("source", step.source()).has("source")));
  }
}
