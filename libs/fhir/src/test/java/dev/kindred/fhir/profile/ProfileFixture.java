package dev.kindred.fhir.profile;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Severity;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Definitions written short, and what records get from them. JSON here needs few quotes. */
final class ProfileFixture {
  static final String MAIN = "urn:p:main";

  private static final JsonMapper LOOSE =
      JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_SINGLE_QUOTES, JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES)
          .build();
  private static final Map<String, String> SMALLEST =
      Map.of(
          "FamilyMemberHistory",
              "status:'completed',patient:{reference:'Patient/1'},relationship:{text:'aunt'}",
          "List", "status:'current',mode:'working'",
          "Bundle", "type:'collection'");

  private final List<ObjectNode> definitions = new ArrayList<>();
  private final String type;
  private Release release = Release.R5;

  private ProfileFixture(String type) {
    this.type = type;
  }

  /** Each element is its id without the type, a space and its members: {@code "name min:1"}. */
  static ProfileFixture of(String type, String... elements) {
    return new ProfileFixture(type).and(profile(MAIN, type, elements));
  }

  static ObjectNode profile(String url, String type, String... elements) {
    ObjectNode profile = Json.resource("StructureDefinition").put("url", url).put("type", type);
    profile.put("baseDefinition", Definitions.TYPE_URL + type).put("derivation", "constraint");
    ArrayNode list = profile.putObject("differential").putArray("element");
    for (String element : elements) {
      String[] parts = element.split(" ", 2);
      String id = parts[0].equals(".") ? type : type + "." + parts[0];
      ObjectNode json = list.addObject().put("id", id).put("path", id.replaceAll(":[^.]*", ""));
      if (id.lastIndexOf(':') > id.lastIndexOf('.')) {
        json.put("sliceName", id.substring(id.lastIndexOf(':') + 1));
      }
      json.setAll(object(parts.length > 1 ? parts[1] : ""));
    }
    return profile;
  }

  static ObjectNode extension(String url, String context, String... elements) {
    return profile(url, "Extension", elements).setAll(object(context));
  }

  static ObjectNode valueSet(String url, String... codes) {
    String concepts =
        Arrays.stream(codes).map(code -> "{code:'" + code + "'}").collect(Collectors.joining(","));
    return object(
        "resourceType:'ValueSet',url:'"
            + url
            + "',compose:{include:[{system:'urn:s',concept:["
            + concepts
            + "]}]}");
  }

  static String slicedBy(String type, String path, String rules) {
    return " slicing:{discriminator:[{type:'"
        + type
        + "',path:\""
        + path
        + "\"}],rules:'"
        + rules
        + "'}";
  }

  static String invariant(String key, String severity, String expression) {
    return " constraint:[{key:'"
        + key
        + "',severity:'"
        + severity
        + "',human:'As stated',expression:\""
        + expression
        + "\"}]";
  }

  static ObjectNode object(String members) {
    try {
      return (ObjectNode) JsonReader.read(LOOSE.readTree("{" + members + "}").toString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  ProfileFixture and(ObjectNode definition) {
    definitions.add(definition);
    return this;
  }

  ProfileFixture in(Release other) {
    release = other;
    return this;
  }

  ObjectNode main() {
    return definitions.get(0);
  }

  ProfileFixture on(String base) {
    main().put("baseDefinition", base);
    return this;
  }

  DefinitionRegistry registry() {
    return DefinitionRegistry.hl7()
        .with(definitions.stream().map(json -> CanonicalResource.of(json, release)).toList());
  }

  List<Issue> compile() {
    return registry().compile(main(), release);
  }

  ObjectNode record(String members) {
    return Json.resource(type)
        .<ObjectNode>setAll(object(SMALLEST.getOrDefault(type, "")))
        .setAll(object(members));
  }

  List<Issue> check(String members) {
    return new ProfileValidator(registry(), ReleaseViews.NONE)
        .check(record(members), release, List.of(MAIN))
        .issues(Severity.WARNING);
  }

  ProfileFixture passes(String members) {
    assertThat(compile()).noneMatch(Issue::isError);
    assertThat(check(members)).as(members).isEmpty();
    return this;
  }

  ProfileFixture fails(String members, String path, String... words) {
    return gives(Severity.ERROR, members, path, words);
  }

  ProfileFixture warns(String members, String path, String... words) {
    return gives(Severity.WARNING, members, path, words);
  }

  /** Asserts exactly one issue, at a path below the resource. */
  ProfileFixture gives(Severity severity, String members, String path, String... words) {
    assertThat(check(members))
        .as(members)
        .singleElement()
        .satisfies(
            issue -> {
              assertThat(issue.text()).contains(words);
              assertThat(issue.severity()).isEqualTo(severity);
              assertThat(issue.expression()).isEqualTo(path.isEmpty() ? type : type + "." + path);
            });
    return this;
  }
}
