package dev.kindred.fhir.validation;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Nearest;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The {@code #id} links within one resource, for ref-1 and dom-3. As FHIRPath, both search the
 * whole resource once for each link.
 */
final class LocalLinks {
  private static final int MAX_IDS_SHOWN = 10;

  private final Set<String> targets = new HashSet<>();
  private final Set<Integer> linkingBack = new HashSet<>();
  private final List<String> dangling = new ArrayList<>();

  /** Notes a URI, which may point at a contained resource or, from one, at its container. */
  void note(String uri, TypedValue from) {
    if (uri.equals("#")) {
      linkingBack.add(from.enclosingResource().index());
    } else if (uri.startsWith("#")) {
      targets.add(uri.substring(1));
    }
  }

  /** Notes a link that must lead somewhere. */
  Optional<TypedValue> follow(String link, TypedValue from, Findings findings) {
    note(link, from);
    Optional<TypedValue> target = from.resolveLocal(link);
    if (target.isEmpty() && !isInMisplacedResource(link, from)) {
      dangling.add(link.substring(1));
      List<String> ids =
          from.rootResource()
              .json()
              .path("contained")
              .valueStream()
              .filter(contained -> contained.has("id"))
              .limit(MAX_IDS_SHOWN)
              .map(contained -> Issue.quote("#" + contained.path("id").asText()))
              .toList();
      String allowed =
          ids.isEmpty()
              ? "the id of a contained resource, but none has one"
              : String.join(", ", ids);
      findings.error(
          IssueType.INVARIANT, from, "ref-1: found " + Issue.quote(link) + "; allowed: " + allowed);
    }
    return target;
  }

  /** A link to a resource that is nested against dom-2 is that same fault. */
  private static boolean isInMisplacedResource(String link, TypedValue from) {
    TypedValue resource = from.enclosingResource();
    return link.length() > 1 && resource.isContained() && resource.json().has("contained");
  }

  void checkContained(TypedValue resource, Findings findings) {
    if (!resource.json().path("contained").isArray() || findings.isStopped()) {
      return;
    }
    // The walk skips what is malformed, so it may have missed links.
    Set<String> unseen = findings.errorCount() > 0 ? localStrings(resource.json()) : Set.of();
    Set<String> ids = new HashSet<>();
    for (TypedValue contained : resource.children("contained")) {
      JsonNode id = contained.json().path("id");
      if (findings.isStopped() || !resource.definitions().isResourceType(contained.type())) {
        continue;
      }
      if (id.isTextual() && !ids.add(id.textValue())) {
        findings.errorIn(
            IssueType.DUPLICATE,
            contained,
            "id",
            "id",
            "found "
                + Issue.quote(id.textValue())
                + " again; allowed: an id that no other contained resource has");
      } else if (id.isMissingNode()) {
        findings.errorIn(
            IssueType.REQUIRED,
            contained,
            "id",
            "id",
            "found nothing; allowed: an id, by which a contained resource is referred to (dom-3)");
      } else if (id.isTextual() && !isLinked(contained, id.textValue(), unseen)) {
        findings.error(
            IssueType.INVARIANT,
            contained,
            "dom-3: found no reference to "
                + Issue.quote("#" + id.textValue())
                + "; allowed: a contained resource that is referred to, or refers to its container as \"#\"");
      }
    }
  }

  /** A dangling link that is a slip for this id has been reported, and counts. */
  private boolean isLinked(TypedValue contained, String id, Set<String> unseen) {
    return targets.contains(id)
        || linkingBack.contains(contained.index())
        || unseen.contains("#" + id)
        || (dangling.size() == 1
            && id.length() <= 64
            && Nearest.to(dangling.get(0), List.of(id)).isPresent());
  }

  private static Set<String> localStrings(JsonNode resource) {
    Set<String> found = new HashSet<>();
    Deque<JsonNode> pending = new ArrayDeque<>();
    pending.add(resource);
    while (!pending.isEmpty()) {
      JsonNode node = pending.remove();
      node.forEach(pending::add);
      if (node.isTextual() && node.textValue().startsWith("#")) {
        found.add(node.textValue());
      }
    }
    return found;
  }
}
