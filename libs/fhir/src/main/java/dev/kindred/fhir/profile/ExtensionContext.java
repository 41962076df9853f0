package dev.kindred.fhir.profile;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.fhirpath.FhirPath;
import dev.kindred.fhir.fhirpath.FhirPathException;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.validation.Location;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Where an extension may stand (FHIR defining-extensions.html#context). */
record ExtensionContext(List<Place> places, List<ProfileExpression> invariants) {
  static final ExtensionContext ANYWHERE = new ExtensionContext(List.of(), List.of());

  /** One {@code context}; the expression is there for one of the type fhirpath. */
  record Place(String type, String text, @Nullable ProfileExpression expression) {}

  static ExtensionContext read(JsonNode definition, Profile profile, CompileProblems problems) {
    List<Place> places = new ArrayList<>();
    for (JsonNode context : definition.path("context")) {
      problems.at("StructureDefinition.context[" + places.size() + "]", "");
      String type = context.path("type").asText();
      String text = context.path("expression").asText();
      places.add(
          new Place(
              type,
              text,
              type.equals("fhirpath")
                  ? new ProfileExpression("the context", text, profile, problems)
                  : null));
    }
    problems.at("StructureDefinition.contextInvariant", "");
    return new ExtensionContext(
        places,
        definition
            .path("contextInvariant")
            .valueStream()
            .map(
                text ->
                    new ProfileExpression(
                        "the context invariant", text.asText(), profile, problems))
            .toList());
  }

  /** Returns false if the extension is in the wrong place. */
  boolean check(TypedValue extension, ElementRule root, ProfileCheck check) {
    TypedValue host = requireNonNull(extension.parent());
    ProfileFhirPathHost fhirPathHost = new ProfileFhirPathHost(check, root.profile, extension);
    try {
      if (!places.isEmpty() && !isAllowed(host, fhirPathHost)) {
        check.error(
            root,
            IssueType.EXTENSION,
            extension,
            () ->
                "found the extension on %s; allowed: on %s"
                    .formatted(
                        describe(host),
                        places.stream().map(Place::text).collect(Collectors.joining(", "))));
        return false;
      }
      for (ProfileExpression invariant : invariants) {
        if (!invariant
            .in(check.sentAs())
            .holds(host, host.enclosingResource(), check.budget(), fhirPathHost)) {
          check.error(
              root,
              IssueType.EXTENSION,
              extension,
              () ->
                  "found the extension on %s; allowed: only where %s"
                      .formatted(describe(host), invariant.text()));
        }
      }
    } catch (FhirPathException e) {

      check.notChecked(
          root,
          root.profile.url,
          extension,
          () -> "its context cannot be decided: " + e.getMessage());
    }
    return true;
  }

  private static String describe(TypedValue host) {
    Property property = host.property();
    return property == null || host.isResource()
        ? host.type()
        : property.element().path() + " (" + host.type() + ")";
  }

  private boolean isAllowed(TypedValue host, ProfileFhirPathHost fhirPathHost) {
    for (Place place : places) {
      ProfileExpression expression = place.expression();
      boolean allowed =
          expression != null
              ? isFoundBy(expression, host, fhirPathHost)
              : place.type().equals("extension")
                  ? isInExtension(host, place.text())
                  : isElement(host, place.text(), fhirPathHost.owner());
      if (allowed) {
        return true;
      }
    }
    return false;
  }

  private static boolean isFoundBy(
      ProfileExpression expression, TypedValue host, ProfileFhirPathHost fhirPathHost) {
    ProfileCheck check = fhirPathHost.check();
    FhirPath path = expression.in(check.sentAs());
    Location place = Location.of(host);
    // An expression may start at the resource or at a data type around the host.
    for (TypedValue start = host;
        start != null;
        start = start.isResource() ? null : start.parent()) {
      if (path.select(start, check.budget(), fhirPathHost).stream()
          .anyMatch(found -> found.index() == host.index() && Location.of(found).equals(place))) {
        return true;
      }
    }
    return false;
  }

  /** In the extension, on its value or, after a {@code #}, in that part of it. */
  private static boolean isInExtension(TypedValue host, String text) {
    TypedValue extension = host.type().equals("Extension") ? host : host.parent();
    if (extension == null || !extension.type().equals("Extension")) {
      return false;
    }
    String url = extension.json().path("url").asText();
    TypedValue outer = requireNonNull(extension.parent());
    return Canonicals.url(text).equals(url)
        || text.equals(outer.json().path("url").asText() + "#" + url);
  }

  private static boolean isElement(TypedValue host, String id, Profile profile) {
    String path =
        id.indexOf(':') < 0 ? id : id.substring(id.indexOf('#') + 1).replaceAll(":[^.]*", "");
    return path.equals("Element")
        || path.equals("Base")
        || isAt(host, path)
        || hasMoved(path, host, profile);
  }

  private static boolean isAt(TypedValue value, String path) {
    int dot = path.lastIndexOf('.');
    if (dot < 0) {
      // R5 has these two as interfaces, outside the hierarchy of types.
      return value.definitions().isA(value.type(), path)
          || ((path.equals("CanonicalResource") || path.equals("MetadataResource"))
              && value.isResource()
              && value.structure().property("url") != null);
    }
    Property property = value.property();
    TypedValue parent = value.parent();
    if (property == null || parent == null) {
      return false;
    }
    String name = path.substring(dot + 1).replace("[x]", "");
    return ((name.equals(property.element().name()) || name.equals(property.name()))
            && isAt(parent, path.substring(0, dot)))
        || (!value.isPrimitive() && value.structure().root().path().equals(path));
  }

  /** An element that the record's release lacks has gone somewhere else in the same resource. */
  private static boolean hasMoved(String path, TypedValue host, Profile profile) {
    if (profile.release() == host.definitions().release()) {
      return false;
    }
    String[] names = path.replace("[x]", "").split("\\.", -1);
    TypedValue resource = host.enclosingResource();
    if (host.isResource() || !resource.type().equals(names[0])) {
      return false;
    }
    Structure structure = resource.structure();
    for (int i = 1; i < names.length; i++) {
      List<Property> properties = structure.properties(names[i]);
      if (properties.isEmpty()) {
        return true;
      }
      structure = properties.get(0).content();
    }
    return false;
  }
}
