package dev.kindred.gateway.search;

import dev.kindred.api.rest.Query;
import dev.kindred.api.search.NameSelection;
import dev.kindred.fhir.record.ReferenceTarget;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Concurrently;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Set;

/** The records of one patient, as R5's Patient CompartmentDefinition has them. */
final class Compartment {
  private Compartment() {}

  /** The parameters that confine a search of one type to the patient's compartment. */
  static Uni<Query> of(String patientId, StoredType type, SearchLookups lookups) {
    String patient = "Patient/" + patientId;
    if (type.hasOnePatient()) {
      return Uni.createFrom().item(Query.EMPTY.with("patient", patient));
    }
    List<Query> ways =
        type == StoredType.LIST
            ? List.of(Query.EMPTY.with("subject", patient), Query.EMPTY.with("source", patient))
            : List.of(Query.EMPTY.with("_id", patientId), Query.EMPTY.with("link", patient));
    return Concurrently.all(
            ways.stream()
                .map(
                    way ->
                        lookups.select(
                            type,
                            way,
                            new NameSelection(NameSelection.SELF, Set.of()),
                            "compartment"))
                .toList())
        .map(
            found ->
                Chains.oneOf(
                    "_id",
                    found.stream().flatMap(List::stream).map(ReferenceTarget::address),
                    new Query.Parameter("compartment", patient)));
  }
}
