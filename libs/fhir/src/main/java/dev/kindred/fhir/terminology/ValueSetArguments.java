package dev.kindred.fhir.terminology;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The parameters of an operation on a value set, from its query and its body alike. */
final class ValueSetArguments {

  private static final int MAX_LANGUAGES = 10;

  private final ValueSetRequest request;

  private final Map<String, JsonNode> values = new HashMap<>();

  ValueSetArguments(ValueSetRequest request) {
    this.request = request;

    request.query().forEach(one -> add(one.getKey(), TextNode.valueOf(one.getValue())));
    JsonNode body = request.body();
    if (body != null) {
      String type = body.path("resourceType").asText();
      if (type.equals("ValueSet")) {
        add("valueSet", body);
      } else if (type.equals("Parameters")
          && (!body.has("parameter") || body.path("parameter").isArray())) {
        body.path("parameter").forEach(this::add);
      } else {
        throw Refusal.ofElement(
            IssueType.STRUCTURE,
            "resourceType",
            "found " + Issue.quote(type) + "; allowed: Parameters, with a list in parameter");
      }
    }
  }

  private void add(JsonNode parameter) {
    String name = parameter.path("name").asText();
    add(
        name,
        parameter
            .propertyStream()
            .filter(
                member -> member.getKey().startsWith("value") || member.getKey().equals("resource"))
            .map(Map.Entry::getValue)
            .findFirst()
            .orElseThrow(() -> Refusal.ofParameter(IssueType.REQUIRED, name, "has no value")));
  }

  private void add(String name, JsonNode value) {

    JsonNode earlier = values.put(name, value);
    if (earlier != null && !earlier.equals(value)) {
      throw Refusal.ofParameter(IssueType.INVALID, name, "found two values; allowed: one");
    }
  }

  boolean has(String name) {
    return values.containsKey(name);
  }

  /** An empty value counts as none, which is what a pick list sends before the first key. */
  Optional<String> text(String name) {
    JsonNode value = values.get(name);
    if (value != null && (!value.isValueNode() || value.isNull())) {
      throw Refusal.invalid(name, Json.text(value), "a simple value");
    }
    return Optional.ofNullable(value).map(JsonNode::asText).filter(text -> !text.isBlank());
  }

  Optional<Boolean> flag(String name) {
    return checked(name, "true|false", "true, false").map(Boolean::valueOf);
  }

  Optional<Integer> number(String name) {
    return checked(name, "\\d{1,9}", "a whole number from 0").map(Integer::valueOf);
  }

  private Optional<String> checked(String name, String form, String allowed) {
    Optional<String> text = text(name);
    if (text.isPresent() && !text.get().matches(form)) {
      throw Refusal.invalid(name, text.get(), allowed);
    }
    return text;
  }

  Optional<JsonNode> value(String name) {
    return Optional.ofNullable(values.get(name));
  }

  /** In the order given; the weights of an Accept-Language list are passed over. */
  List<String> languages() {
    return text("displayLanguage").stream()
        .flatMap(list -> Arrays.stream(list.split(",", -1)))
        .map(language -> language.split(";", 2)[0].strip())
        .limit(MAX_LANGUAGES)
        .toList();
  }

  ValueSet valueSet() {
    JsonNode instance = request.instance();
    JsonNode given = values.get("valueSet");
    Optional<String> url = text("url");
    if (given != null && !given.path("resourceType").asText().equals("ValueSet")) {
      throw Refusal.ofParameter(
          IssueType.INVALID,
          "valueSet",
          "allowed: a ValueSet resource in a posted Parameters; name a loaded one with url");
    }
    if (given != null && instance != null) {
      throw Refusal.ofParameter(
          IssueType.INVALID, "valueSet", "not allowed, since the path names the value set");
    }
    JsonNode resource = instance == null ? given : instance;
    if (resource == null) {
      return loaded(
          url.orElseThrow(
              () ->
                  Refusal.ofParameter(
                      IssueType.REQUIRED,
                      "url",
                      "missing; give the canonical URL of a value set, or post one as valueSet")));
    }
    String own = resource.path("url").asText();
    String version = resource.path("version").asText();
    if (url.isPresent() && !url.get().equals(own) && !url.get().equals(own + "|" + version)) {
      throw Refusal.invalid("url", url.get(), "none, or that of the value set in the request");
    }
    if (!text("valueSetVersion").orElse(version).equals(version)) {
      throw Refusal.invalid(
          "valueSetVersion",
          text("valueSetVersion").orElse(""),
          "none, or that of the value set in the request");
    }
    return request.terminology().compile(resource);
  }

  private ValueSet loaded(String url) {
    String suffix = text("valueSetVersion").map(version -> "|" + version).orElse("");
    if (url.contains("|") && !url.endsWith(suffix)) {
      throw Refusal.invalid("valueSetVersion", suffix.substring(1), "none, or the version in url");
    }
    String canonical = url.contains("|") ? url : url + suffix;
    return request
        .terminology()
        .valueSet(canonical)
        .orElseThrow(
            () ->
                Refusal.of(
                    404,
                    IssueType.NOT_FOUND,
                    "The value set "
                        + ExpansionGap.show(canonical)
                        + " is not loaded, and Kindred fetches nothing"));
  }
}
