package dev.kindred.api.changes;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.paging.PageSize;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Digest;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.StoredType;
import java.util.EnumSet;
import java.util.Set;

/** What {@code $changes} is asked for, beside its patient and its cursor. */
public record ChangesRequest(Set<StoredType> types, int count) {
  private static final String TYPE = "_type";

  public static ChangesRequest of(FhirRequest request) {
    request.requireDefinedParameters();
    Set<StoredType> types = EnumSet.noneOf(StoredType.class);
    for (String list : request.query().all(TYPE)) {
      for (String name : list.split(",", -1)) {
        types.add(
            StoredType.named(name.strip())
                .orElseThrow(
                    () -> Refusal.invalid(TYPE, name, String.join(", ", StoredType.names()))));
      }
    }
    return new ChangesRequest(
        types.isEmpty() ? EnumSet.allOf(StoredType.class) : types, PageSize.of(request.query()));
  }

  /** See {@link SyncPosition#subject}. */
  public long subject(PatientKey patient) {
    String digest =
        Digest.sha256(
            (types.stream().map(StoredType::code).toList() + patient.text()).getBytes(UTF_8));
    return Long.parseLong(digest.substring(0, 10), 16);
  }
}
