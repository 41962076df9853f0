package dev.kindred.relatedperson;

import dev.kindred.api.rest.AnsweredBy;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.store.ServiceDefinition;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.util.Set;

/** The service for the patient and the people around them. */
@Singleton
class RelatedPersonService {
  @Produces
  @Singleton
  ServiceDefinition definition() {
    return ServiceDefinition.of(
        AnsweredBy.RELATEDPERSON, Set.of(StoredType.RELATED_PERSON, StoredType.PATIENT));
  }
}
