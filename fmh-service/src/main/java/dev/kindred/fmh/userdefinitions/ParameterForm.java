package dev.kindred.fmh.userdefinitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.api.search.ParameterCompiler;
import dev.kindred.api.search.SearchCatalog;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.terminology.TimeUnits;
import dev.kindred.fhir.validation.Validator;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** What a posted SearchParameter must be like, whatever else is stored. */
final class ParameterForm {
  private static final Pattern CODE = Pattern.compile("[A-Za-z][A-Za-z0-9_-]{0,63}");
  private static final int MAX_EXPRESSION_LENGTH = 4000;
  private static final int MAX_COMPONENTS = 8;
  private static final String UNIQUE = "http://hapifhir.io/fhir/StructureDefinition/sp-unique";

  /** R5 requires these, but they change no search, and other servers do without them. */
  private static final Map<String, String> DESCRIPTIVE =
      Map.of(
          "url", "urn:example:unnamed",
          "name", "Unnamed",
          "description", "Unnamed");

  private final ObjectNode posted;
  private final List<Issue> faults = new ArrayList<>();

  private ParameterForm(ObjectNode posted) {
    this.posted = posted;
  }

  /** A copy that says how it is processed, as only R5 demands. */
  static ObjectNode withMode(ObjectNode posted, Release release) {
    ObjectNode copy = Json.object().setAll(posted);
    return release == Release.R5 && !copy.has("processingMode")
        ? copy.put("processingMode", "normal")
        : copy;
  }

  static void requireValid(ObjectNode posted, Release release) {
    ObjectNode completed = withMode(posted, release);
    DESCRIPTIVE.forEach((name, text) -> completed.putIfAbsent(name, TextNode.valueOf(text)));
    List<Issue> issues = Validator.of(release).validate(completed);
    if (issues.stream().anyMatch(Issue::isError)) {
      throw new Refusal(400, issues);
    }
  }

  /** Refuses whatever asks for something that Kindred would not do. */
  static void requireSupported(ObjectNode posted) {
    ParameterForm form = new ParameterForm(posted);
    form.checkNames();
    form.checkType();
    form.checkExtras();
    form.requireNoFaults();
  }

  static void requireNoExtras(ObjectNode posted) {
    ParameterForm form = new ParameterForm(posted);
    form.checkExtras();
    form.requireNoFaults();
  }

  private void requireNoFaults() {
    if (!faults.isEmpty()) {
      throw new Refusal(400, faults);
    }
  }

  private void checkNames() {
    if (!CODE.matcher(text("code")).matches()) {
      found("code", text("code"), "a letter, then up to 63 letters, digits, '-' and '_'");
    }
    // A guide's parameter often lists further types, of which no record can be here to be missed.
    if (posted
        .path("base")
        .valueStream()
        .allMatch(base -> SearchCatalog.covered(base.asText()).isEmpty())) {
      found(
          "base[0]",
          posted.path("base").path(0).asText(),
          String.join(", ", StoredType.names()) + ", Resource, DomainResource");
    }
  }

  private void checkType() {
    String type = text("type");
    if (type.equals("special") || type.isEmpty()) {
      found("type", type, "number, date, string, token, reference, composite, quantity, uri");
    }
    String mode = text("processingMode");
    if (mode.equals("other") || (mode.equals("phonetic") && !type.equals("string"))) {
      found("processingMode", mode, "normal, or phonetic for a string parameter");
    }
    if (posted.has("target") && !type.equals("reference")) {
      fault("target", "allowed only for a reference parameter");
    }
    int components = posted.path("component").size();
    if (type.equals("composite") ? components < 2 || components > MAX_COMPONENTS : components > 0) {
      fault(
          "component",
          "found %s; allowed: 2 to %s for a composite, and none otherwise"
              .formatted(components, MAX_COMPONENTS));
    }
    if (text("expression").isEmpty()
        || posted.findValuesAsText("expression").stream()
            .anyMatch(each -> each.length() > MAX_EXPRESSION_LENGTH)) {
      fault(
          "expression",
          "needs a FHIRPath expression of at most " + MAX_EXPRESSION_LENGTH + " characters");
    }
  }

  private void checkExtras() {
    for (String element : List.of("constraint", "modifierExtension")) {
      if (posted.has(element)) {
        fault(element, "is not supported; say all in the expression, with where()");
      }
    }
    for (JsonNode extension : posted.path("extension")) {
      String url = extension.path("url").asText();
      if (url.equals(UNIQUE) && extension.path("valueBoolean").asBoolean()) {
        fault(
            "extension", "sp-unique is not supported; a conditional create keeps a record unique");
      }
      String unit = extension.path("valueCode").asText();
      if (url.equals(ParameterCompiler.DEFAULT_UNIT)
          && TimeUnits.seconds("http://unitsofmeasure.org", unit) == null) {
        found("extension", unit, "as the default unit, the valueCode a, mo, wk, d, h, min or s");
      }
    }
  }

  private String text(String element) {
    return posted.path(element).asText();
  }

  private void found(String element, String found, String allowed) {
    fault(element, "found " + Issue.quote(found) + "; allowed: " + allowed);
  }

  private void fault(String element, String text) {
    faults.add(Issue.error(IssueType.NOT_SUPPORTED, "SearchParameter." + element, text));
  }
}
