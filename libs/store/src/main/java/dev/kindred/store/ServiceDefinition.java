package dev.kindred.store;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.record.StoredType;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What makes a service out of this library; each application provides one.
 *
 * @param searchParameters its own SearchParameter resources, beside HL7's
 */
public record ServiceDefinition(Set<StoredType> types, List<ObjectNode> searchParameters) {
  private static final String SHARED = "kindred/shared-search-parameters.json";

  /** A service whose own search parameters are the entries of Bundles on the class path. */
  public static ServiceDefinition of(Set<StoredType> types, String... bundles) {
    return new ServiceDefinition(
        types,
        Stream.concat(Stream.of(SHARED), Stream.of(bundles))
            .flatMap(ServiceDefinition::entries)
            .toList());
  }

  private static Stream<ObjectNode> entries(String bundle) {
    try (InputStream in = ServiceDefinition.class.getClassLoader().getResourceAsStream(bundle)) {
      return JsonReader.readTrusted(requireNonNull(in, bundle).readAllBytes())
          .path("entry")
          .valueStream()
          .map(entry -> (ObjectNode) entry.path("resource"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
