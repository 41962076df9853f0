package dev.kindred.fhir.release;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.ElementType;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.terminology.Membership;
import dev.kindred.fhir.terminology.ValueSet;
import dev.kindred.fhir.validation.Primitives;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Judges cross-version extensions, which have no StructureDefinitions of their own, by the element
 * that each one carries.
 */
public final class CrossVersionRules {
  private static final Pattern HL7S =
      Pattern.compile("http://hl7\\.org/fhir/\\d+\\.\\d+/StructureDefinition/extension-");

  private final Definitions origin;
  private final List<Issue> issues = new ArrayList<>();

  private CrossVersionRules(Release origin) {
    this.origin = Definitions.of(origin);
  }

  /** Whether these rules, and no StructureDefinition, judge an extension of this URL. */
  public static boolean covers(String url) {
    return HL7S.matcher(url).lookingAt()
        || CrossVersionUrls.origin(url) != null
        || url.equals(CrossVersionUrls.MIRRORED)
        || url.equals(CrossVersionUrls.UNREFERENCED)
        || url.equals(CrossVersionUrls.DEFAULTED);
  }

  /** The errors and warnings of one extension, which stands at this path, and of its parts. */
  public static List<Issue> check(TypedValue extension, String path) {
    String url = extension.json().path("url").asText();
    Release release = CrossVersionUrls.origin(url);
    if (url.startsWith(CrossVersionUrls.OWN)) {
      return List.of();
    }
    if (release == null) {
      String text = "not checked, since " + Issue.quote(url) + " is of an unknown release";
      return List.of(Issue.warning(IssueType.EXTENSION, path, text));
    }
    CrossVersionRules rules = new CrossVersionRules(release);
    rules.checkOutermost(
        extension, requireNonNull(CrossVersionUrls.path(release, extension.json())), path);
    return List.copyOf(rules.issues);
  }

  private void checkOutermost(TypedValue extension, String carried, String path) {
    if (origin.isResourceType(carried)) {
      checkParts(extension, origin.structure(carried), path);
      return;
    }
    List<Property> forms = forms(carried);
    if (forms.isEmpty()) {
      error(
          path,
          "found the element %s in the URL; allowed: an element of %s"
              .formatted(Issue.quote(carried), name()));
    } else if (isAtHome(extension, carried)) {
      error(
          path,
          "found a cross-version extension of the record's own release; allowed: the element "
              + carried
              + " itself");
    } else {
      checkContent(extension, forms, path);
      Element element = forms.get(0).element();
      boolean isOrdinary =
          extension.children("value").stream()
              .anyMatch(value -> ReleaseStep.isOrdinary(element.path(), value.json().asText()));
      if (element.isModifier() && !isOrdinary && isPlainByChoice(extension)) {
        String text =
            element.path() + " is a modifier in " + name() + ", so it belongs in modifierExtension";
        issues.add(Issue.warning(IssueType.EXTENSION, path, text));
      }
    }
  }

  private List<Property> forms(String path) {
    String[] steps = path.split("\\.", -1);
    if (steps.length < 2 || origin.type(steps[0]).isEmpty()) {
      return List.of();
    }
    List<Property> forms = origin.structure(steps[0]).properties(steps[1]);
    for (int i = 2; i < steps.length && !forms.isEmpty(); i++) {
      Property outer = forms.get(0);
      forms = outer.holdsResource() ? List.of() : outer.content().properties(steps[i]);
    }
    return forms;
  }

  /** Whether the element itself could stand where the extension does. */
  private boolean isAtHome(TypedValue extension, String carried) {
    TypedValue host = extension.parent();
    return host != null
        && CrossVersionUrls.label(extension.definitions().release())
            == CrossVersionUrls.label(origin.release())
        && UnpackedExtensions.names(carried, host.structure(), extension.definitions());
  }

  private static boolean isPlainByChoice(TypedValue extension) {
    TypedValue host = extension.parent();
    return host != null
        && requireNonNull(extension.property()).name().equals("extension")
        && host.structure().property("modifierExtension") != null;
  }

  private void checkContent(TypedValue carrier, List<Property> forms, String path) {
    if (holdsAnotherRelease(carrier)) {
      return;
    }
    TypedValue value = carrier.children("value").stream().findFirst().orElse(null);
    String type = value == null ? CrossVersionUrls.statedType(carrier.json()) : value.type();
    Property form =
        forms.stream().filter(one -> admits(one, type, value != null)).findFirst().orElse(null);
    if (form == null) {
      String found =
          type == null
              ? "sub-extensions of no stated type"
              : "a value of type " + Issue.quote(type);
      error(path, "found " + found + "; allowed: " + describe(forms));
    } else if (form.holdsResource()) {
      checkParts(carrier, origin.structure(requireNonNull(type)), path);
    } else if (value == null && !form.type().isPrimitive()) {
      checkParts(carrier, form.content(), path);
    } else if (value != null && value.json().isValueNode()) {
      checkPrimitive(value.json(), form, path);
    }
  }

  /**
   * A further step has packed the value, or this extension is itself what a step could not hold.
   */
  private static boolean holdsAnotherRelease(TypedValue carrier) {
    return carrier
        .json()
        .path("extension")
        .valueStream()
        .map(part -> part.path("url").asText())
        .anyMatch(url -> CrossVersionUrls.origin(url) != null && url.contains("-Extension."));
  }

  private boolean admits(Property form, @Nullable String type, boolean hasValue) {
    ElementType own = form.type();
    if (type == null) {
      return !form.element().isChoice() && !own.isPrimitive() && !form.holdsResource();
    }
    if (form.holdsResource()) {
      return origin.isResourceType(type);
    }
    boolean isStandIn =
        hasValue
            && !form.element().isChoice()
            && (own.isPrimitive()
                ? Character.isLowerCase(type.charAt(0))
                : origin.isA(own.code(), type));
    return isStandIn || own.code().equals(type);
  }

  private void checkPrimitive(JsonNode value, Property form, String path) {
    String url = form.element().requiredValueSet();
    ValueSet codes = url == null ? null : origin.terminology().valueSet(url).orElse(null);
    String found = "found " + Issue.quote(value.asText()) + "; allowed: ";
    boolean isWellFormed =
        value.isBoolean() == form.type().code().equals("boolean")
            && Primitives.isWellFormed(form.type().code(), value.asText(), origin.release());
    if (!isWellFormed) {
      error(path, found + describe(List.of(form)));
    } else if (codes != null && codes.contains(value) == Membership.NOT_MEMBER) {
      error(path, found + codes.describe());
    }
  }

  private void checkParts(TypedValue carrier, Structure structure, String path) {
    Map<String, Integer> counts = new HashMap<>();
    for (TypedValue part : carrier.children("extension")) {
      String name = CrossVersionUrls.childName(part.json(), carrier.json());
      String partPath = path + ".extension[" + part.index() + "]";
      if (name == null) {
        continue;
      }
      List<Property> forms = structure.properties(name);
      if (forms.isEmpty()) {
        error(
            partPath, "found the part " + Issue.quote(name) + "; allowed: " + children(structure));
      } else if (counts.merge(name, 1, Integer::sum) > forms.get(0).element().max()) {
        error(
            partPath,
            "found the part %s once too often; allowed: at most %s"
                .formatted(Issue.quote(name), forms.get(0).element().max()));
      } else {
        checkContent(part, forms, partPath);
      }
    }
    for (Element element : structure.requiredElements()) {
      if (!counts.containsKey(element.name())) {
        error(
            path,
            "found no part %s; allowed: one, since %s requires %s"
                .formatted(Issue.quote(element.name()), name(), element.path()));
      }
    }
  }

  private String children(Structure structure) {
    return structure.elements().stream()
            .map(Element::name)
            .filter(name -> !Set.of("id", "extension", "modifierExtension").contains(name))
            .collect(Collectors.joining(", "))
        + " (the children of "
        + structure.root().path()
        + " in "
        + name()
        + ")";
  }

  private String describe(List<Property> forms) {
    return forms.stream()
            .map(
                form ->
                    ValueConverter.isBackbone(form.type())
                        ? "a sub-extension for each child"
                        : form.type().code())
            .collect(Collectors.joining(", "))
        + " ("
        + forms.get(0).element().path()
        + " in "
        + name()
        + ")";
  }

  private String name() {
    return origin.release().displayName();
  }

  private void error(String path, String text) {
    issues.add(Issue.error(IssueType.EXTENSION, path, text));
  }
}
