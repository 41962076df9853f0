package dev.kindred.store.bulk;

import static java.util.Objects.requireNonNull;

import dev.kindred.api.bulk.ImportLine;
import dev.kindred.api.bulk.ReportedLine;
import dev.kindred.api.internal.BatchResult;
import dev.kindred.api.internal.ImportBatch;
import dev.kindred.api.merge.Retired;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Precondition;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.ReadStamp;
import dev.kindred.http.BoundedConversion;
import dev.kindred.http.Concurrently;
import dev.kindred.store.ServiceDefinition;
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
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;

/** A service's part in {@code $import}: checks a batch of lines, and stores those that pass. */
@Singleton
public class Importer {
  private static final String FORGET =
      "delete from rehearsed where ctid = any (array(select ctid from rehearsed where job = $1 limit 50000))";

  private final RecordIntake intake;
  private final Catalogs catalogs;
  private final ServiceDefinition service;

  private record Checked(List<ImportedVersion> passed, BatchResult refused) {}

  Importer(RecordIntake intake, Catalogs catalogs, ServiceDefinition service) {
    this.intake = intake;
    this.catalogs = catalogs;
    this.service = service;
  }

  public Uni<BatchResult> run(Call call, ImportBatch batch) {

    // If the catalog changes between two rounds, only the lines that are left are checked again.
    Set<Long> done = new HashSet<>();
    List<BatchResult> results = new ArrayList<>();
    return catalogs
        .withCurrent(
            catalog ->
                BoundedConversion.ofRequest(
                        call.request(), batch.bytes(), () -> check(call.request(), batch, done))
                    .chain(checked -> withoutRetired(call.session(), checked))
                    .call(
                        checked ->
                            write(call, batch, catalog.generation(), checked, results, done)))
        .onFailure(MergedPatients::isRefusal)
        .retry()
        .atMost(MergedPatients.RETRIES)
        .map(checked -> results.stream().reduce(checked.refused(), BatchResult::with));
  }

  /** An import keeps what a line says, so it cannot give that to the patient's survivor. */
  private static Uni<Checked> withoutRetired(Session session, Checked checked) {
    Map<String, List<ImportedVersion>> byPatient =
        checked.passed().stream()
            .collect(Collectors.groupingBy(line -> line.write().patientText()));
    return MergedPatients.survivors(session, byPatient.keySet())
        .invoke(
            survivors -> {
              survivors.forEach(
                  (patient, survivor) ->
                      requireNonNull(byPatient.get(patient))
                          .forEach(
                              line ->
                                  checked
                                      .refused()
                                      .report(
                                          ReportedLine.refused(
                                              line.line(),
                                              Retired.refusal(422, patient, survivor)))));
              checked.passed().removeIf(line -> survivors.containsKey(line.write().patientText()));
            })
        .replaceWith(checked);
  }

  private static Uni<?> write(
      Call call,
      ImportBatch batch,
      int generation,
      Checked checked,
      List<BatchResult> results,
      Set<Long> done) {
    if (checked.passed().isEmpty()) {
      // A refusal too must not rest on a definition that has since been changed.
      return call.session().query("select require_generation($1)", Tuple.of(generation));
    }
    return Concurrently.inTurn(
        ImportedVersion.inRounds(checked.passed()),
        round ->
            VersionWriter.write(call.session(), call.caller().agent(), batch, generation, round)
                .invoke(results::add)
                .invoke(() -> round.forEach(line -> done.add(line.line()))));
  }

  private Checked check(FhirRequest request, ImportBatch batch, Set<Long> done) {
    Checked checked = new Checked(new ArrayList<>(), new BatchResult());
    int shares = 1;
    for (int i = 0; i < batch.lines().size(); i++) {
      long number = batch.numbers().get(i);
      if (done.contains(number)) {
        continue;
      }
      // Each line stands alone, but once one has used up a whole budget, the rest share one.
      Budget budget = Budget.shareOf(shares);
      try {
        ImportLine line = ImportLine.of(batch.lines().get(i));
        checked
            .passed()
            .add(
                new ImportedVersion(
                    number,
                    write(request.withBudget(budget), line),
                    line.version(),
                    line.updated()));
      } catch (Refusal refusal) {
        checked.refused().report(ReportedLine.refused(number, refusal));
        shares = budget.isSpent() ? batch.lines().size() : shares;
      }
    }
    return checked;
  }

  private Write write(FhirRequest request, ImportLine line) {
    if (!service.types().contains(line.type())) {
      throw Refusal.of(
          400,
          IssueType.STRUCTURE,
          "The line is too long or too odd to tell that it is about " + line.reference());
    }
    return line.resource() == null
        ? Write.deletion(line.type(), line.id(), Precondition.NONE)
        : intake
            .accept(
                request,
                Write.Action.PUT,
                line.type(),
                line.id(),
                Precondition.NONE,
                line.resource(),
                // A line with a stamp is a stored version, as an export gives it.
                ReadStamp.of(line.resource()).isPresent() ? line::resource : null)
            .write();
  }

  /** Drops some of what a dry run has noted, and tells whether more may be left. */
  public Uni<Boolean> forget(Session session, UUID job) {
    return session.query(FORGET, Tuple.of(job)).map(rows -> rows.rowCount() > 0);
  }
}
