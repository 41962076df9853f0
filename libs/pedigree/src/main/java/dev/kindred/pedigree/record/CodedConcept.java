package dev.kindred.pedigree.record;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** A CodeableConcept: its codings that have a code, and its best words. */
public record CodedConcept(List<Coding> codings, String text) {
  public static final String SNOMED = "http://snomed.info/sct";

  private static final Set<String> OTHER_OR_UNKNOWN = Set.of("74964007", "261665006");

  public record Coding(String system, String code, String display) {
    public String token() {
      return system + "|" + code;
    }

    /** Whether it only stands in for a code, as "other" and "unknown" do. */
    boolean isPlaceholder() {
      return system.endsWith("NullFlavor")
          || system.endsWith("/data-absent-reason")
          || (system.equals(SNOMED) && OTHER_OR_UNKNOWN.contains(code));
    }
  }

  public static CodedConcept of(JsonNode concept) {
    List<Coding> codings = new ArrayList<>();
    String text = concept.path("text").asText();
    for (JsonNode coding : RepeatingElements.of(concept, "coding")) {
      String display = coding.path("display").asText();
      text = text.isBlank() ? display : text;
      if (!coding.path("code").asText().isEmpty()) {
        codings.add(
            new Coding(coding.path("system").asText(), coding.path("code").asText(), display));
      }
    }
    return new CodedConcept(
        codings, text.isBlank() && !codings.isEmpty() ? codings.get(0).code() : text.strip());
  }

  /** Two concepts that share a key mean the same. Words count only where there is no code. */
  public List<String> keys() {
    return isCoded()
        ? codings.stream().filter(coding -> !coding.isPlaceholder()).map(Coding::token).toList()
        : List.of(Names.folded(text));
  }

  public boolean isCoded() {
    return !codings.stream().allMatch(Coding::isPlaceholder);
  }

  /** Whether a user's {@code system|code}, bare code or text names this concept. */
  public boolean isNamedBy(String name) {
    return text.equalsIgnoreCase(name)
        || codings.stream()
            .anyMatch(coding -> coding.code().equals(name) || coding.token().equals(name));
  }
}
