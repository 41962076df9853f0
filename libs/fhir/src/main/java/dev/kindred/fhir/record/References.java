package dev.kindred.fhir.record;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds the literal and logical references in a resource of any release, valid or not. */
public final class References {
  private References() {}

  /** Visits each object that is, or looks like, a Reference. */
  public static void each(JsonNode node, Consumer<ObjectNode> visitor) {
    if (node instanceof ObjectNode object && isReference(object)) {
      visitor.accept(object);
    }
    for (JsonNode child : node) {
      if (child.isContainerNode()) {
        each(child, visitor);
      }
    }
  }

  private static boolean isReference(ObjectNode object) {
    return object.path("reference").isTextual()
        || (object.path("identifier").isObject() && !object.has("resourceType"));
  }

  /** The element that names a record's or a Condition's own patient; a missing node for none. */
  public static JsonNode patientOf(JsonNode resource) {
    JsonNode patient = resource.path(resource.has("subject") ? "subject" : "patient");
    return patient.isArray() && patient.size() == 1 ? patient.path(0) : patient;
  }

  /** The keys of the patients whom a resource names, each as its text. */
  public static Set<String> patients(JsonNode resource, LocalBases bases) {
    Set<String> keys = new LinkedHashSet<>();
    each(
        resource,
        reference ->
            PatientKey.ofReference(reference, bases).ifPresent(key -> keys.add(key.text())));
    return keys;
  }

  /**
   * Points the references to some patients at others, and says whether there were any.
   *
   * @param successors for the text of a patient's key, that of the patient to name instead, or null
   */
  public static boolean repoint(
      JsonNode resource, Function<String, @Nullable String> successors, LocalBases bases) {
    List<ObjectNode> changed = new ArrayList<>();
    each(
        resource,
        reference ->
            PatientKey.ofReference(reference, bases)
                .map(key -> successors.apply(key.text()))
                .ifPresent(
                    successor -> {
                      ObjectNode target = new PatientKey(successor).reference();
                      if (!target.has("reference")) {
                        reference.remove(List.of("reference", "_reference"));
                      }
                      changed.add(reference.setAll(target));
                    }));
    return !changed.isEmpty();
  }
}
