package dev.kindred.api.changes;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.api.paging.PageSize;
import dev.kindred.api.rest.FhirRequest;
import dev.kindred.api.rest.Leniency;
import dev.kindred.api.rest.Target;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import java.util.EnumSet;
import java.util.Set;
import org.apache.commons.codec.digest.DigestUtils;

/** What {@code $changes} is asked for, beside its patient and its cursor. */
public record ChangesRequest(Set<StoredType> types, int count) {
  private static final String TYPE = "_type";

  public static ChangesRequest of(FhirRequest request) {
    request.requireDefinedParameters();
    Set<StoredType> types = EnumSet.noneOf(StoredType.class);
    for (String name : Leniency.of(request).screenTypes(request.query()).query().items(TYPE)) {
      types.add(
          StoredType.named(name.strip())
              .orElseThrow(
                  () -> Refusal.invalid(TYPE, name, String.join(", ", StoredType.names()))));
    }
    Set<StoredType> usual =
        request.route().interaction().target() == Target.SERVER
            ? request.grant().searchableTypes()
            : EnumSet.allOf(StoredType.class);
    return new ChangesRequest(types.isEmpty() ? usual : types, PageSize.of(request.query()));
  }

  /** See {@link SyncPosition#subject}. The key is a patient's, or empty for the whole server. */
  public long subject(String key) {
    String digest =
        DigestUtils.sha256Hex(
            (types.stream().map(StoredType::code).toList() + key).getBytes(UTF_8));
    return Long.parseLong(digest.substring(0, 10), 16);
  }
}
