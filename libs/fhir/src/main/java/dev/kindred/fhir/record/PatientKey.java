package dev.kindred.fhir.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.codec.digest.DigestUtils;

/**
 * Whose family a record belongs to. Indexing, search, family operations and access all use this
 * key.
 *
 * @param text the stored form: {@code Patient/1}, another server's URL, or {@code identifier
 *     system|value}
 */
public record PatientKey(String text) {
  /** An entry of a PostgreSQL index holds 2,704 bytes, and a character takes up to three. */
  private static final int MAX_KEY_LENGTH = 512;

  private static final Pattern OF_IDENTIFIER =
      Pattern.compile("(?s)identifier ((?:[^|\\\\]++|\\\\.)*+)\\|(.+)");

  /** The patient of a record; empty when it names none or several. */
  public static Optional<PatientKey> of(
      StoredType type, String id, JsonNode resource, LocalBases bases) {
    return switch (type) {
      case PATIENT -> Optional.of(ofId(id));
      case FAMILY_MEMBER_HISTORY, RELATED_PERSON -> ofReference(resource.path("patient"), bases);
      case LIST ->
          resource.path("subject").size() == 1
              ? ofReference(resource.path("subject").path(0), bases)
              : Optional.empty();
    };
  }

  public static PatientKey ofId(String id) {
    return new PatientKey("Patient/" + id);
  }

  /** The patient that a literal reference names; empty when it names something else. */
  public static Optional<PatientKey> ofTarget(ReferenceTarget target) {
    if (target.local()) {
      return "Patient".equals(target.type())
          ? Optional.of(ofId(target.address()))
          : Optional.empty();
    }
    boolean otherType = target.type() != null && !target.type().equals("Patient");
    boolean absolute = target.address().indexOf(':') > 0;
    return otherType || !absolute ? Optional.empty() : Optional.of(bounded(target.address()));
  }

  public static PatientKey ofIdentifier(String system, String value) {
    // No URL has a space before its colon, so no reference can pose as an identifier.
    return bounded("identifier " + system.replace("\\", "\\\\").replace("|", "\\|") + "|" + value);
  }

  /** The patient that a Reference names, by a literal or else by an identifier. */
  public static Optional<PatientKey> ofReference(JsonNode reference, LocalBases bases) {
    String declaredType = reference.path("type").asText("Patient");
    if (!declaredType.equals("Patient") && !declaredType.endsWith("/Patient")) {
      return Optional.empty();
    }
    if (reference.path("reference").isTextual()) {
      String literal = reference.path("reference").asText();
      return literal.contains(" ") ? Optional.empty() : ofTarget(bases.resolve(literal));
    }
    JsonNode identifier = reference.path("identifier");
    return identifier.path("value").isTextual()
        ? Optional.of(
            ofIdentifier(identifier.path("system").asText(""), identifier.path("value").asText()))
        : Optional.empty();
  }

  /** A Reference to this patient. For a key that is a digest, it has only a display. */
  public ObjectNode reference() {
    ObjectNode reference = Json.object();
    Matcher parts = OF_IDENTIFIER.matcher(text);
    if (!parts.matches()) {
      return reference.put(text.contains(" ") ? "display" : "reference", text);
    }
    ObjectNode identifier = reference.putObject("identifier");
    if (!parts.group(1).isEmpty()) {
      identifier.put("system", parts.group(1).replaceAll("\\\\(.)", "$1"));
    }
    identifier.put("value", parts.group(2));
    return reference;
  }

  /** The id of the Patient, if this is the key of one that could be stored here. */
  public Optional<String> id() {
    return text.startsWith("Patient/")
        ? Optional.of(text.substring("Patient/".length()))
        : Optional.empty();
  }

  private static PatientKey bounded(String text) {
    return new PatientKey(
        text.length() <= MAX_KEY_LENGTH
            ? text
            : "sha256 " + DigestUtils.sha256Hex(text.getBytes(UTF_8)));
  }
}
