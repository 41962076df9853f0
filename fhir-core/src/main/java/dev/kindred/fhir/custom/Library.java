package dev.kindred.fhir.custom;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.profile.Canon;
import dev.kindred.fhir.profile.Definition;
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
public final class Library {
  /** The profiles of HL7's that the CapabilityStatement names, by the type that each is for. */
  private static final Map<String, List<String>> HL7_PROFILES =
      Map.of("FamilyMemberHistory", List.of(Definitions.TYPE_URL + "familymemberhistory-genetic"));

  /** Topmost first. */
  private final List<List<Listed>> layers;

  private final Canon canon;

  private Library(List<List<Listed>> layers, Canon canon) {
    this.layers = layers;
    this.canon = canon;
  }

  /** Kindred's own profiles and terminology. Reads each, and keeps only its heading. */
  public static Library builtIn() {
    Canon canon = Canon.builtIn();
    return new Library(
        List.of(withDistinctIds(canon.definitions().stream().map(Listed::of).toList())), canon);
  }

  /** One that holds these alone, none of which validation reads. */
  public static Library of(List<Listed> searchParameters) {
    return new Library(List.of(searchParameters), Canon.hl7());
  }

  /** With a further layer on top. */
  public Library with(List<Listed> layer) {
    if (layer.isEmpty()) {
      return this;
    }
    List<Definition> read =
        layer.stream()
            .filter(one -> DefinitionType.isConformance(one.type()))
            .map(Listed::definition)
            .toList();
    return new Library(
        Stream.concat(Stream.of(withDistinctIds(layer)), layers.stream()).toList(),
        canon.with(read));
  }

  /** Publishers choose their ids without regard to each other, and some give none. */
  private static List<Listed> withDistinctIds(List<Listed> layer) {
    Set<String> taken = new HashSet<>();
    List<Listed> distinct = new ArrayList<>();
    for (Listed one : layer) {
      if (Ids.isValid(one.id()) && taken.add(Heading.reference(one.heading()))) {
        distinct.add(one);
      } else {
        String name = Heading.canonical(one.heading()) + " " + one.release();
        String id = UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString();
        distinct.add(
            new Listed(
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

  public Canon canon() {
    return canon;
  }

  public Optional<Listed> withId(String type, String id) {
    return layers.stream()
        .flatMap(List::stream)
        .filter(one -> one.id().equals(id) && one.type().equals(type))
        .findFirst();
  }

  /** The matches, but for those whose URL or id a match in a higher layer has. */
  public List<Listed> matching(String type, Predicate<JsonNode> search) {
    List<Listed> found = new ArrayList<>();
    Set<String> urls = new HashSet<>();
    Set<String> ids = new HashSet<>();
    for (List<Listed> layer : layers) {
      layer.stream()
          .filter(one -> one.type().equals(type) && search.test(one.heading()))
          .filter(one -> !urls.contains(one.url()) && ids.add(one.id()))
          .forEach(found::add);
      found.stream().map(Listed::url).filter(url -> !url.isEmpty()).forEach(urls::add);
    }
    return found;
  }

  /** The URLs of the profiles for a resource type. */
  public List<String> profilesOf(String type) {
    List<Listed> own =
        matching("StructureDefinition", heading -> heading.path("type").asText().equals(type));
    return Stream.concat(
            own.stream().map(Listed::url), HL7_PROFILES.getOrDefault(type, List.of()).stream())
        .filter(url -> !url.equals(Definitions.TYPE_URL + type))
        .distinct()
        .sorted()
        .toList();
  }
}
