package dev.kindred.fmh.userdefinitions;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.search.ParameterCompiler;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.record.StoredType;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The SearchParameter resources that come with Kindred: HL7's and its own. */
public final class BuiltInParameters {
  /** The ways to write "the value of this extension". */
  private static final Pattern BY_URL = Pattern.compile("extension\\.where\\(url=('[^']*')\\)");

  private static final Pattern EXTENSION_VALUE =
      Pattern.compile("(extension'[^']*')\\.value(?:\\.ofType|\\.?as)?(?:Reference)?$");

  private final Map<StoredType, List<ObjectNode>> byType = new EnumMap<>(StoredType.class);
  private final Map<String, ObjectNode> byId = new TreeMap<>();

  public BuiltInParameters(Definitions definitions, List<ObjectNode> further) {
    for (StoredType type : StoredType.values()) {
      byType.put(
          type,
          SearchCatalog.builtIn(definitions, type, further).stream()
              .map(each -> byId.computeIfAbsent(each.path("id").asText(), id -> each))
              .toList());
    }
  }

  public Collection<ObjectNode> all() {
    return byId.values();
  }

  public List<ObjectNode> of(StoredType type) {
    return requireNonNull(byType.get(type));
  }

  public Optional<ObjectNode> withId(String id) {
    return Optional.ofNullable(byId.get(id));
  }

  Optional<ObjectNode> withCode(StoredType type, String code) {
    return of(type).stream().filter(each -> each.path("code").asText().equals(code)).findFirst();
  }

  /** Whether a definition says, for each stored type among its bases, what a built-in one says. */
  public boolean areRestatedBy(ObjectNode posted) {
    Set<StoredType> types = SearchCatalog.basesOf(posted);
    return !types.isEmpty() && types.stream().allMatch(type -> isRestated(type, posted));
  }

  boolean isRestated(StoredType type, ObjectNode posted) {
    return withCode(type, posted.path("code").asText())
        .filter(own -> own.path("type").equals(posted.path("type")))
        .filter(own -> components(own, type).equals(components(posted, type)))
        .filter(own -> ParameterCompiler.isPhonetic(own) == ParameterCompiler.isPhonetic(posted))
        .filter(
            own ->
                posted.has("expression")
                    ? branches(own, type).equals(branches(posted, type))
                    : own.path("url").equals(posted.path("url")))
        .isPresent();
  }

  private static List<List<Object>> components(JsonNode definition, StoredType type) {
    return definition
        .path("component")
        .valueStream()
        .map(part -> List.<Object>of(part.path("definition"), branches(part, type)))
        .toList();
  }

  /** The branches of an expression that concern a type, in one spelling. */
  private static Set<String> branches(JsonNode definition, StoredType type) {
    return ParameterCompiler.branches(definition.path("expression").asText()).stream()
        .map(branch -> BY_URL.matcher(branch.replaceAll("\\s", "")).replaceAll("extension($1)"))
        .map(branch -> EXTENSION_VALUE.matcher(branch.replaceAll("[()]", "")).replaceAll("$1"))
        .map(branch -> branch.replaceFirst("^(" + type.fhirName() + "|Resource)\\.", ""))
        .filter(
            branch -> !branch.matches("[A-Z]\\w*\\..*") || branch.contains(type.fhirName() + "."))
        .collect(Collectors.toSet());
  }
}
