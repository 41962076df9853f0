package dev.kindred.store;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.AnsweredBy;
import dev.kindred.fhir.json.ClassPathBundle;
import dev.kindred.fhir.record.StoredType;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What makes a service out of this library; each application provides one.
 *
 * @param searchParameters its own SearchParameter resources, beside HL7's
 */
public record ServiceDefinition(
    AnsweredBy name, Set<StoredType> types, List<ObjectNode> searchParameters) {
  private static final String SHARED = "kindred/shared-search-parameters.json";

  /** A service whose own search parameters are the entries of Bundles on the class path. */
  public static ServiceDefinition of(AnsweredBy name, Set<StoredType> types, String... bundles) {
    return new ServiceDefinition(
        name,
        types,
        Stream.concat(Stream.of(SHARED), Stream.of(bundles))
            .flatMap(ClassPathBundle::resources)
            .toList());
  }
}
