package dev.kindred.relatedperson.merge;

import dev.kindred.api.internal.MergePart;
import dev.kindred.api.merge.MergeRequest;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Offload;
import dev.kindred.relatedperson.familytree.JoinedPeople;
import dev.kindred.store.family.FamilyPartReader;
import dev.kindred.store.merge.MergeRules;
import dev.kindred.store.merge.MergeStep;
import dev.kindred.store.records.MergedPatients;
import dev.kindred.store.records.Version;
import dev.kindred.store.write.RecordIntake;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** This service's own steps in a merge. */
@Singleton
class PatientMerge implements MergeRules {
  private final RecordIntake intake;
  private final FamilyPartReader families;

  PatientMerge(RecordIntake intake, FamilyPartReader families) {
    this.intake = intake;
    this.families = families;
  }

  @Override
  public Uni<?> identify(MergeStep step) {
    Map<String, String> pairs = step.part().pairs;
    return step.kind() == MergePart.Kind.MATCH
        ? MergedPatients.survivors(step.session(), pairs.values())
            .invoke(
                survivors ->
                    pairs.replaceAll((source, target) -> survivors.getOrDefault(target, target)))
        : request(step).chain(new MergeParties(step)::identify);
  }

  @Override
  public Uni<?> link(MergeStep step) {
    return request(step).chain(request -> new PatientLinking(step, request, intake).run());
  }

  private static Uni<MergeRequest> request(MergeStep step) {
    byte[] parameters = step.part().parameters;
    return Offload.parsingAside(
        parameters.length, () -> MergeRequest.of(JsonReader.readTrusted(parameters)));
  }

  @Override
  public Uni<?> review(MergeStep step, PatientKey patient) {
    MergePart part = step.part();
    Uni<?> result =
        families
            .read(step.call(), patient, List.of(StoredType.PATIENT))
            .chain(
                found ->
                    Offload.parsingAside(found.size(), () -> withPatient(step, found.versions())));
    if (step.kind() == MergePart.Kind.UNMERGE) {
      return result;
    }
    return result
        .chain(
            () ->
                families.read(
                    step.call(), patient, List.of(StoredType.PATIENT, StoredType.RELATED_PERSON)))
        .chain(
            found ->
                Offload.parsingAside(
                    found.size(),
                    () ->
                        JoinedPeople.review(
                            found.resources().resources(),
                            patient,
                            Set.copyOf(part.moved),
                            step.catalog().bases())))
        .invoke(part.issues::addAll);
  }

  private static MergePart withPatient(MergeStep step, List<Version> patients) {
    for (Version patient : patients) {
      step.part().patient = patient.resource(Release.R5);
      step.part().patientInReply = patient.resource(step.call().request().replyRelease());
    }
    return step.part();
  }
}
