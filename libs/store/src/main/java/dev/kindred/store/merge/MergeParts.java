package dev.kindred.store.merge;

import dev.kindred.api.access.Activity;
import dev.kindred.api.access.CallerRole;
import dev.kindred.api.audit.AuditEntry;
import dev.kindred.api.internal.MergePart;
import dev.kindred.api.merge.Retired;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Offload;
import dev.kindred.store.ServiceDefinition;
import dev.kindred.store.access.Caller;
import dev.kindred.store.audit.trail.AuditLog;
import dev.kindred.store.records.MergedPatients;
import dev.kindred.store.rest.Call;
import dev.kindred.store.sql.Session;
import dev.kindred.store.userdefinitions.catalog.Catalogs;
import dev.kindred.store.write.TwoPhaseCommit;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Carries out this service's part of a merge, in one database transaction. */
@Singleton
class MergeParts {
  private final MergeRules rules;
  private final Catalogs catalogs;
  private final TwoPhaseCommit twoPhases;

  /** As in any transaction, the service with the Patients goes first, and prepares. */
  private final boolean goesFirst;

  MergeParts(
      MergeRules rules, Catalogs catalogs, TwoPhaseCommit twoPhases, ServiceDefinition service) {
    this.rules = rules;
    this.catalogs = catalogs;
    this.twoPhases = twoPhases;
    this.goesFirst = service.types().contains(StoredType.PATIENT);
  }

  Uni<MergePart> answer(Call call, MergePart.Kind kind) {
    if (call.caller().reach().role().compareTo(CallerRole.STAFF) < 0) {
      throw Refusal.of(
          403,
          IssueType.FORBIDDEN,
          "A patient's or a caregiver's token cannot merge or unmerge patients");
    }

    byte[] body = call.request().body();
    return catalogs.withCurrent(
        catalog ->
            call.session()
                .transaction(
                    session ->
                        Offload.parsing(body.length, () -> MergePart.decode(body))
                            .call(
                                part ->
                                    run(
                                        new MergeStep(
                                            new Call(call.request(), call.caller(), session),
                                            kind,
                                            part,
                                            catalog)))));
  }

  /** A preview is the real thing, rolled back. */
  private Uni<?> run(MergeStep step) {
    Session session = step.session();
    MergePart part = step.part();
    if (part.preview) {
      return session
          .command("savepoint preview")
          .chain(() -> apply(step))
          .chain(() -> session.command("rollback to savepoint preview"));
    }
    return goesFirst
        ? apply(step).chain(() -> twoPhases.prepare(session, part.id))
        : TwoPhaseCommit.decideToCommit(session, part.id).chain(() -> apply(step));
  }

  private Uni<?> apply(MergeStep step) {
    return catalogs
        .held(step.session())
        .chain(() -> MergedPatients.writePast(step.session()))
        .chain(() -> rules.identify(step))
        .invoke(() -> requireReach(step))
        .chain(() -> LockedFamilies.lock(step))
        .invoke(families -> requireFit(step, families))
        .chain(
            families ->
                step.kind() == MergePart.Kind.UNMERGE
                    ? unmerge(step, families)
                    : merge(step, families))
        .chain(
            () ->
                goesFirst
                    ? AuditLog.within(step.session(), entries(step))
                    : Uni.createFrom().voidItem());
  }

  private Uni<?> merge(MergeStep step, LockedFamilies families) {
    Merge merge = new Merge(step);
    merge.check(families);
    return step.kind() == MergePart.Kind.MATCH
        ? merge.moveRecords().chain(merge::retire)
        : merge
            .moveRecords()
            .chain(() -> rules.link(step))
            .chain(merge::retire)
            .chain(merge::noteNamesakes)
            .chain(() -> review(step, step.part().target()));
  }

  private Uni<?> unmerge(MergeStep step, LockedFamilies families) {
    Unmerge unmerge = new Unmerge(step);
    unmerge.check(families);
    return unmerge.run().chain(() -> review(step, step.part().source()));
  }

  /** A family may be too large to draw, and still be merged. */
  private Uni<?> review(MergeStep step, String patient) {
    return rules
        .review(step, new PatientKey(patient))
        .onFailure(fault -> fault instanceof Refusal refusal && refusal.status() < 500)
        .recoverWithItem(
            fault -> {
              step.part()
                  .warn(
                      IssueType.INCOMPLETE,
                      "Duplicates and contradictions were not looked for. "
                          + ((Refusal) fault).issues().get(0).text());
              return null;
            });
  }

  private static void requireReach(MergeStep step) {
    if (step.kind() == MergePart.Kind.MATCH) {
      return;
    }
    Caller caller = step.call().caller();
    List<String> both = List.of(step.part().source(), step.part().target());
    both.forEach(patient -> caller.trail().aimsAt(null, patient, List.of()));
    if (!both.stream().map(PatientKey::new).allMatch(caller.reach()::includes)) {
      throw Refusal.of(
          403, IssueType.FORBIDDEN, "This caller may merge only two of its own patients");
    }
    step.part()
        .pairs
        .keySet()
        .removeIf(patient -> !caller.reach().includes(new PatientKey(patient)));
  }

  private void requireFit(MergeStep step, LockedFamilies families) {
    if (families.hidesRecords()) {
      throw Refusal.of(
          403,
          IssueType.FORBIDDEN,
          "One of the two has records with a security label that this token is not cleared for");
    }
    MergePart part = step.part();
    part.unproven.values().removeIf(families::isKnown);
    if (!goesFirst) {
      part.unproven.forEach(
          (parameter, patient) -> {
            if (parameter.endsWith("identifier")) {
              throw Refusal.of(
                  422,
                  IssueType.NOT_FOUND,
                  parameter + ": no Patient has it, and no record names its patient by it");
            }
            part.warn(
                IssueType.NOT_FOUND,
                parameter
                    + ": nothing was stored for "
                    + Retired.name(patient)
                    + "; check that it is not misspelt");
          });
    }
  }

  /** Each record's move has its own entries. These say who was merged, under both patients. */
  private static List<AuditEntry> entries(MergeStep step) {
    Activity activity = step.kind() == MergePart.Kind.UNMERGE ? Activity.UNMERGE : Activity.MERGE;
    List<AuditEntry> entries = new ArrayList<>();
    step.part()
        .pairs
        .forEach(
            (source, target) -> {
              List<String> ids =
                  Stream.of(source, target)
                      .flatMap(key -> new PatientKey(key).id().stream())
                      .toList();
              for (String patient : List.of(source, target)) {
                entries.add(
                    new AuditEntry(
                        step.call().caller().agent(),
                        activity,
                        null,
                        StoredType.PATIENT,
                        patient,
                        ids.size() == 2 ? ids : List.of()));
              }
            });
    return entries;
  }
}
