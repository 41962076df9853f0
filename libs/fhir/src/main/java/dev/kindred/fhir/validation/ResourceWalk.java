package dev.kindred.fhir.validation;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.narrative.Xhtml;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** One pass over a resource, which applies to each value the rules of its element and type. */
final class ResourceWalk {
  /** Beyond what the JSON reader admits; it guards the stack against trees built in code. */
  private static final int MAX_DEPTH = 150;

  private static final long FIRST_STEPS = 2_000_000;
  private static final long STEPS_PER_VALUE = 100;

  private final Invariants invariants;
  private final Findings findings;
  private final Members members;
  private final Budget budget = new Budget(FIRST_STEPS);
  private LocalLinks links = new LocalLinks();
  private Set<String> elementIds = new HashSet<>();
  private final List<TypedValue> resources = new ArrayList<>();
  private final List<TypedValue> extensions = new ArrayList<>();
  private int depth;
  private int size;

  ResourceWalk(Invariants invariants, Findings findings) {
    this.invariants = invariants;
    this.findings = findings;
    members = new Members(findings, this::visit);
  }

  Inspection inspect(TypedValue root) {
    visit(root);
    return new Inspection(findings.issues(), findings.faulty(), resources, extensions, size);
  }

  private void visit(TypedValue value) {
    if (depth >= MAX_DEPTH) {
      findings.stop(value, "found nesting deeper than " + MAX_DEPTH + " levels");
      return;
    }
    depth++;
    size++;
    budget.grant(STEPS_PER_VALUE);
    if (value.isPrimitive()) {
      visitPrimitive(value);
    } else if (!value.json().isObject()) {
      findings.error(
          IssueType.STRUCTURE,
          value,
          "found %s; allowed: an object (%s)"
              .formatted(Findings.describe(value.json()), value.type()));
    } else if (value.isResource()) {
      visitResource(value);
    } else if (hasContent(value)) {
      visitComplex(value);
    }
    depth--;
  }

  private void visitResource(TypedValue resource) {
    if (!resource.definitions().isResourceType(resource.type())) {
      JsonNode type = resource.json().path("resourceType");
      String hint =
          Nearest.to(type.asText(), resource.definitions().resourceTypes())
              .map(name -> "did you mean \"" + name + "\"? ")
              .orElse("");
      findings.errorIn(
          IssueType.STRUCTURE,
          resource,
          "resourceType",
          "resourceType",
          "found %s; %sallowed: the name of a resource type"
              .formatted(Findings.describe(type), hint));
      return;
    }
    resources.add(resource);
    LocalLinks outerLinks = links;
    Set<String> outerIds = elementIds;
    elementIds = new HashSet<>();
    if (!resource.isContained()) {
      links = new LocalLinks();
    }
    members.check(resource);
    invariants.check(resource, budget, findings);
    if (!resource.isContained()) {
      links.checkContained(resource, findings);
    }
    links = outerLinks;
    elementIds = outerIds;
  }

  private void visitComplex(TypedValue value) {
    if (value.type().equals("Extension")) {
      extensions.add(value);
    }
    checkId(value);
    int errors = findings.errorCount();
    members.check(value);
    if (value.type().equals("Reference")) {
      ReferenceCheck.check(value, links, findings);
    }
    if (findings.errorCount() == errors) {
      Bindings.check(value, findings);
    }
    invariants.check(value, budget, findings);
  }

  private void visitPrimitive(TypedValue value) {
    int errors = findings.errorCount();
    if (!value.json().isMissingNode() && Primitives.check(value, findings)) {
      Bindings.check(value, findings);
      checkLinks(value);
    }
    if (value.members().isObject() && hasContent(value)) {
      checkId(value);
      members.check(value);
    }
    if (findings.errorCount() == errors) {
      invariants.check(value, budget, findings);
    }
  }

  private void checkLinks(TypedValue value) {
    String text = value.json().asText();
    switch (value.type()) {
      case "xhtml" -> {
        boolean early = value.definitions().release().hasEarlyJson();
        Xhtml xhtml = Xhtml.read(early ? Xhtml.withNamespace(text) : text);
        xhtml.faults().forEach(fault -> findings.error(IssueType.INVARIANT, value, fault));
        xhtml.localLinks().forEach(link -> links.note(link, value));
      }
      case "canonical" -> {
        if (text.startsWith("#")) {
          links.follow(text, value, findings);
        }
      }
      case "uri", "url" -> links.note(text, value);
      default -> {}
    }
  }

  /** A snapshot and a differential share their ids, and have invariants of their own for them. */
  private void checkId(TypedValue value) {
    String id = value.members().path("id").textValue();
    if (id != null && !value.type().equals("ElementDefinition") && !elementIds.add(id)) {
      findings.errorIn(
          IssueType.DUPLICATE,
          value,
          "id",
          "id",
          "found "
              + Issue.quote(id)
              + " again; allowed: an id that no other element of the resource has");
    }
  }

  /** The invariant ele-1, which stands on every element. */
  private boolean hasContent(TypedValue value) {
    JsonNode object = value.members();
    boolean valueless = !value.json().isValueNode();
    int size = object.size() - (valueless && Comments.areIn(value) ? 1 : 0);
    boolean onlyId = size == 1 && object.has("id") && valueless;
    if (size == 0 || onlyId) {
      findings.error(
          IssueType.STRUCTURE,
          value,
          "ele-1: found "
              + (onlyId ? "only an id" : "an empty object")
              + "; allowed: a value or children, or leave the element out");
      return false;
    }
    return true;
  }
}
