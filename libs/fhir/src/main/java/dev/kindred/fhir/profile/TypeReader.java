package dev.kindred.fhir.profile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.fhirpath.RestfulReference;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Narrows the types of a {@link ElementRule} to those of an ElementDefinition. */
record TypeReader(Profile profile, ProfileCompiler.Layer layer, CompileProblems problems) {

  void read(JsonNode element, ElementRule rule) {
    List<String> before = rule.typeCodes();
    Map<String, AllowedType> types = new LinkedHashMap<>();
    for (JsonNode json : element.path("type")) {
      String code = code(json.path("code").asText(), rule, before);
      if (code != null) {
        types.merge(code, type(code, json), TypeReader::either);
      } else if (!layer.isSnapshot()) {
        problems.error(
            IssueType.INVALID,
            "found the type %s; allowed: %s"
                .formatted(Issue.quote(json.path("code").asText()), String.join(", ", before)));
      }
    }
    addHalves(types, rule);
    for (AllowedType inherited : rule.types) {
      types.computeIfPresent(inherited.code(), (code, own) -> own.over(inherited));
    }
    boolean addsNothing =
        rule.sliceName == null
            && types.keySet().equals(Set.copyOf(before))
            && rule.types.isEmpty()
            && types.values().stream().allMatch(type -> isOfRelease(type, rule));
    if (!types.isEmpty() && !addsNothing) {
      rule.types = List.copyOf(types.values());
    }
  }

  /**
   * R4 lacks CodeableReference, so there an extension has one of its halves, and keeps it in R5.
   */
  private void addHalves(Map<String, AllowedType> types, ElementRule rule) {
    AllowedType whole = types.get("CodeableReference");
    if (whole != null && rule.isChoice() && layer.owner().url().startsWith(Definitions.TYPE_URL)) {
      types.putIfAbsent("CodeableConcept", AllowedType.plain("CodeableConcept"));
      types.putIfAbsent(
          "Reference",
          new AllowedType(
              "Reference", List.of(), whole.targets(), whole.aggregation(), whole.versioning()));
    }
  }

  /** The type that a code stands for here; null if the element cannot have it. */
  private @Nullable String code(String stated, ElementRule rule, List<String> before) {
    Definitions definitions = profile.definitions;
    if (before.contains(stated)) {
      return stated;
    }
    if (rule.properties.get(0).holdsResource()) {
      return before.stream().anyMatch(code -> definitions.isA(stated, code)) ? stated : null;
    }
    if (rule.isChoice()) {
      return stated.equals("CodeableReference")
              && definitions.type(stated).isEmpty()
              && layer.owner().url().startsWith(Definitions.TYPE_URL)
          ? stated
          : null;
    }
    // Tools write an id or an extension's url as System.String, string, id or uri.
    String only = before.get(0);
    boolean alike =
        stated.isEmpty()
            || stated.startsWith("http://hl7.org/fhirpath/System.")
            || definitions.isA(stated, only)
            || definitions.isA(only, stated)
            || (rule.name.equals("url") && stated.equals("string"));
    return alike ? only : null;
  }

  private AllowedType type(String code, JsonNode json) {
    List<String> profiles = new ArrayList<>();
    for (int i = 0; i < json.path("profile").size(); i++) {
      String element =
          RuleReader.extensions(json.path("_profile").path(i), "elementdefinition-profile-element")
              .map(extension -> "#" + extension.path("valueString").asText())
              .findFirst()
              .orElse("");
      profiles.add(absolute(json.path("profile").path(i)) + element);
    }
    profiles.removeIf(url -> url.equals(Definitions.TYPE_URL + code));
    String versioning = json.path("versioning").asText();
    return new AllowedType(
        code,
        List.copyOf(profiles),
        json.path("targetProfile").valueStream().map(this::absolute).toList(),
        json.path("aggregation").valueStream().map(JsonNode::asText).toList(),
        versioning.equals("either") ? "" : versioning);
  }

  private String absolute(JsonNode canonical) {
    CanonicalResource owner = layer.owner();
    return canonical.asText().startsWith("#")
        ? owner.url() + (owner.version() == null ? "" : "|" + owner.version()) + canonical.asText()
        : canonical.asText();
  }

  /** Older tools repeat a type once for each of its profiles. */
  private static AllowedType either(AllowedType one, AllowedType other) {
    return new AllowedType(
        one.code(),
        union(one.profiles(), other.profiles()),
        union(one.targets(), other.targets()),
        union(one.aggregation(), other.aggregation()),
        one.versioning());
  }

  private static List<String> union(List<String> one, List<String> other) {
    return one.isEmpty() || other.isEmpty()
        ? List.of()
        : Stream.concat(one.stream(), other.stream()).distinct().toList();
  }

  private static boolean isOfRelease(AllowedType type, ElementRule rule) {
    if (!type.profiles().isEmpty()
        || !type.aggregation().isEmpty()
        || !type.versioning().isEmpty()) {
      return false;
    }
    Set<String> targets =
        type.targets().stream().map(RestfulReference::typeName).collect(Collectors.toSet());
    return targets.isEmpty()
        || targets.equals(Set.of("Resource"))
        || rule.properties.stream()
            .anyMatch(
                own ->
                    own.type().code().equals(type.code())
                        && targets.equals(Set.copyOf(own.type().targets())));
  }
}
