package dev.kindred.fhir.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the extensions in which conversion keeps an element, for those who must remove it. */
public final class CarriedCopies {
  private static final List<String> LISTS = List.of("extension", "modifierExtension");

  private CarriedCopies() {}

  /** Whether the extension carries this element of its owner, under any release's name for it. */
  public static boolean carries(JsonNode extension, String element) {
    String url = extension.path("url").asText();
    Release origin = CrossVersionUrls.origin(url);
    String path = origin == null ? null : CrossVersionUrls.path(origin, extension);
    return path != null && path.contains(".") && names(path).contains(element);
  }

  /** Removes the extensions that repeat an element, and the marks of any that are gone. */
  public static void removeMirrors(ObjectNode owner, String element) {
    Set<String> mirrored =
        extensions(owner)
            .filter(CarriedCopies::isMark)
            .map(mark -> mark.path("valueUri").asText())
            .collect(Collectors.toSet());
    Set<String> left = new HashSet<>();
    for (String list : LISTS) {
      if (owner.get(list) instanceof ArrayNode items) {
        items.removeIf(one -> isMirror(one, mirrored) && carries(one, element));
        items.forEach(one -> left.add(one.path("url").asText()));
      }
    }
    for (String list : LISTS) {
      if (owner.get(list) instanceof ArrayNode items) {
        items.removeIf(one -> isMark(one) && !left.contains(one.path("valueUri").asText()));
        Fragments.setOrRemove(owner, list, items);
      }
    }
  }

  /** Where several elements are reshaped together, the mark names only the first. */
  private static boolean isMirror(JsonNode extension, Set<String> marked) {
    return marked.stream().anyMatch(url -> carries(extension, ConversionPlan.lastName(url)));
  }

  private static boolean isMark(JsonNode extension) {
    return extension.path("url").asText().equals(CrossVersionUrls.MIRRORED);
  }

  private static Stream<JsonNode> extensions(JsonNode owner) {
    return LISTS.stream().flatMap(list -> owner.path(list).valueStream());
  }

  /** The element's names in its own release and those that the tables give it in others. */
  private static Set<String> names(String path) {
    String owner = SharedMappings.owner(path);
    Set<String> names = new HashSet<>(Set.of(ConversionPlan.lastName(path)));
    List<List<String>> groups =
        ReleaseStep.ALL.stream()
            .flatMap(step -> step.rows().stream())
            .map(row -> group(row, owner))
            .toList();
    int known = 0;
    while (known < names.size()) {
      known = names.size();
      for (List<String> group : groups) {
        if (group.stream().anyMatch(names::contains)) {
          names.addAll(group);
        }
      }
    }
    LISTS.forEach(names::remove);
    return names;
  }

  private static List<String> group(MappingRow row, String owner) {
    if (row instanceof MappingRow.Rename rename
        && SharedMappings.owner(rename.path()).equals(owner)) {
      return List.of(ConversionPlan.lastName(rename.path()), rename.olderName());
    }
    return row instanceof MappingRow.Reshape reshape && reshape.path().equals(owner)
        ? Stream.concat(reshape.newer().stream(), reshape.older().stream()).toList()
        : List.of();
  }
}
