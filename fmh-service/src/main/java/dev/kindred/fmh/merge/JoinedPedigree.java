package dev.kindred.fmh.merge;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.internal.MergePart;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Offload;
import dev.kindred.pedigree.Pedigree;
import dev.kindred.store.family.FamilyPartReader;
import dev.kindred.store.family.FamilyQuery;
import dev.kindred.store.merge.MergeRules;
import dev.kindred.store.merge.MergeStep;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Looks over the pedigree that a merge makes of two. */
@Singleton
class JoinedPedigree implements MergeRules {
  private final FamilyPartReader families;

  JoinedPedigree(FamilyPartReader families) {
    this.families = families;
  }

  @Override
  public Uni<?> review(MergeStep step, PatientKey patient) {
    if (step.kind() == MergePart.Kind.UNMERGE) {
      return Uni.createFrom().voidItem();
    }
    return families
        .read(step.call(), patient, List.of(StoredType.LIST, StoredType.FAMILY_MEMBER_HISTORY))
        .chain(
            found ->
                Offload.parsingAside(
                    found.size() + step.part().patient.length, () -> issues(step, found)))
        .invoke(step.part().issues::addAll);
  }

  private static List<Issue> issues(MergeStep step, FamilyQuery found) {
    List<ObjectNode> records = new ArrayList<>(found.resources().resources());
    if (step.part().patient.length > 0) {
      records.add(JsonReader.readTrusted(step.part().patient));
    }
    SearchCatalog catalog = step.catalog();
    return Pedigree.of(found.patient(), records, catalog.bases(), catalog.vocabulary().groups())
        .afterMerge(Set.copyOf(step.part().moved), LocalDate.now(ZoneOffset.UTC));
  }
}
