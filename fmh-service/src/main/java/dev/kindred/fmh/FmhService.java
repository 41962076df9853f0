package dev.kindred.fmh;

import dev.kindred.api.rest.AnsweredBy;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.ServiceDefinition;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.util.Set;

/** The service for relatives' health history. */
@Singleton
class FmhService {
  @Produces
  @Singleton
  ServiceDefinition definition() {
    return ServiceDefinition.of(
        AnsweredBy.FMH,
        Set.of(StoredType.FAMILY_MEMBER_HISTORY, StoredType.LIST),
        "kindred/search-parameters.json");
  }
}
