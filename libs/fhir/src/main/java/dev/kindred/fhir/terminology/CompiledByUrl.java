package dev.kindred.fhir.terminology;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** The compiled definitions of one resource type, by canonical URL. Thread-safe. */
final class CompiledByUrl<T> {
  /** Clients choose what is asked for, so the memory of it is bounded. */
  private static final int MAX_ANSWERS = 2_000;

  private static final int MAX_REMEMBERED_LENGTH = 300;

  private final String type;
  private final Function<String, Optional<JsonNode>> source;
  private final Map<String, Optional<T>> answers = new ConcurrentHashMap<>();
  private final Map<String, T> byVersion = new ConcurrentHashMap<>();

  CompiledByUrl(String type, Function<String, Optional<JsonNode>> source) {
    this.type = type;
    this.source = source;
  }

  /** Not with computeIfAbsent: compiling a value set looks up those that it imports. */
  Optional<T> get(String canonical, Function<JsonNode, T> compiler) {
    Optional<T> answer = answers.get(canonical);
    if (answer == null) {
      answer = find(canonical).map(json -> compiled(canonical, json, compiler));
      if (answers.size() >= MAX_ANSWERS) {
        answers.clear();
      }
      if (canonical.length() <= MAX_REMEMBERED_LENGTH) {
        answers.put(canonical, answer);
      }
    }
    return answer;
  }

  private T compiled(String canonical, JsonNode json, Function<JsonNode, T> compiler) {
    String key = url(canonical) + "|" + json.path("version").asText();
    T compiled = byVersion.get(key);
    if (compiled == null) {
      compiled = compiler.apply(json);
      byVersion.put(key, compiled);
    }
    return compiled;
  }

  /** One edition of HL7's terminology ships, and stands for whichever is named. */
  private Optional<JsonNode> find(String canonical) {
    String url = url(canonical);
    boolean anyVersion =
        url.startsWith("http://terminology.hl7.org/")
            || url.matches("http://hl7\\.org/fhir/(ValueSet/)?[^/]+");
    return read(canonical)
        .or(() -> anyVersion && !url.equals(canonical) ? read(url) : Optional.empty());
  }

  private Optional<JsonNode> read(String canonical) {
    return source.apply(canonical).filter(json -> json.path("resourceType").asText().equals(type));
  }

  private static String url(String canonical) {
    return canonical.split("\\|", 2)[0];
  }
}
