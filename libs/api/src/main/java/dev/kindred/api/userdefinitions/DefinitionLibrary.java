package dev.kindred.api.userdefinitions;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.profile.CanonicalResource;
import dev.kindred.fhir.profile.DefinitionRegistry;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.record.Ids;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The definitions that a server can list, in layers. One takes the place of those in lower layers
 * that have its URL. Immutable.
 */
public final class DefinitionLibrary {
  /** The profiles of HL7's that the CapabilityStatement names, by the type that each is for. */
  private static final Map<String, List<String>> HL7_PROFILES =
      Map.of("FamilyMemberHistory", List.of(Definitions.TYPE_URL + "familymemberhistory-genetic"));

  /** Topmost first. */
  private final List<List<ListedDefinition>> layers;

  private final DefinitionRegistry registry;

  private DefinitionLibrary(List<List<ListedDefinition>> layers, DefinitionRegistry registry) {
    this.layers = layers;
    this.registry = registry;
  }

  /** Kindred's own profiles and terminology. Reads each, and keeps only its heading. */
  public static DefinitionLibrary builtIn() {
    DefinitionRegistry registry = DefinitionRegistry.builtIn();
    return new DefinitionLibrary(
        List.of(
            withDistinctIds(registry.definitions().stream().map(ListedDefinition::of).toList())),
        registry);
  }

  /** One that holds these alone, none of which validation reads. */
  public static DefinitionLibrary of(List<ListedDefinition> searchParameters) {
    return new DefinitionLibrary(List.of(searchParameters), DefinitionRegistry.hl7());
  }

  /** With a further layer on top. */
  public DefinitionLibrary with(List<ListedDefinition> layer) {
    if (layer.isEmpty()) {
      return this;
    }
    List<CanonicalResource> read =
        layer.stream()
            .filter(one -> DefinitionType.isConformance(one.type()))
            .map(ListedDefinition::definition)
            .toList();
    return new DefinitionLibrary(
        Stream.concat(Stream.of(withDistinctIds(layer)), layers.stream()).toList(),
        registry.with(read));
  }

  /** Publishers choose their ids without regard to each other, and some give none. */
  private static List<ListedDefinition> withDistinctIds(List<ListedDefinition> layer) {
    Set<String> taken = new HashSet<>();
    List<ListedDefinition> distinct = new ArrayList<>();
    for (ListedDefinition one : layer) {
      if (Ids.isValid(one.id()) && taken.add(DefinitionHeading.reference(one.heading()))) {
        distinct.add(one);
      } else {
        String name = DefinitionHeading.canonical(one.heading()) + " " + one.release();
        String id = UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString();
        distinct.add(
            new ListedDefinition(
                one.heading().deepCopy().put("id", id),
                one.release(),
                () -> one.resource().put("id", id)));
      }
    }
    return distinct;
  }

  /** Whether no user and no package has added to it. */
  public boolean isBuiltIn() {
    return layers.size() == 1;
  }

  public DefinitionRegistry registry() {
    return registry;
  }

  public Optional<ListedDefinition> withId(String type, String id) {
    return layers.stream()
        .flatMap(List::stream)
        .filter(one -> one.id().equals(id) && one.type().equals(type))
        .findFirst();
  }

  /** The matches, but for those whose URL or id a match in a higher layer has. */
  public List<ListedDefinition> matching(String type, Predicate<JsonNode> search) {
    List<ListedDefinition> found = new ArrayList<>();
    Set<String> urls = new HashSet<>();
    Set<String> ids = new HashSet<>();
    for (List<ListedDefinition> layer : layers) {
      layer.stream()
          .filter(one -> one.type().equals(type) && search.test(one.heading()))
          .filter(one -> !urls.contains(one.url()) && ids.add(one.id()))
          .forEach(found::add);
      found.stream().map(ListedDefinition::url).filter(url -> !url.isEmpty()).forEach(urls::add);
    }
    return found;
  }

  /** The URLs of the profiles for a resource type. */
  public List<String> profilesOf(String type) {
    List<ListedDefinition> own =
        matching("StructureDefinition", heading -> heading.path("type").asText().equals(type));
    return Stream.concat(
            own.stream().map(ListedDefinition::url),
            HL7_PROFILES.getOrDefault(type, List.of()).stream())
        .filter(url -> !url.equals(Definitions.TYPE_URL + type))
        .distinct()
        .sorted()
        .toList();
  }
}
