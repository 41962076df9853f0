package dev.kindred.api.rest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.access.Activity;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.Ids;
import dev.kindred.fhir.text.TextEncoding;
import dev.kindred.fhir.validation.Validators;
import dev.kindred.fhir.xml.ParsedResource;
import dev.kindred.fhir.xml.XmlReader;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Turns the bytes of a request into a tree or a form, by their media type and charset. */
public final class RequestBody {
  private static final String FORM = "application/x-www-form-urlencoded";

  private RequestBody() {}

  /** The resource in the body, which must be of the given type. */
  public static ObjectNode resource(FhirRequest request, String type) {
    JsonNode tree = tree(request);
    try {
      return requireType(tree, type);
    } catch (Refusal otherType) {
      throw tree instanceof ObjectNode resource
          ? new Refusal(400, WrongBase.advised(request, resource, otherType.issues()))
          : otherType;
    }
  }

  /** The body in a FHIR format, whatever it holds. */
  public static JsonNode tree(FhirRequest request) {
    ParsedResource reading = reading(request);
    // The caller will not get to validate it, and the client should learn of all faults at once.
    return (!reading.faults().isEmpty() && reading.tree() instanceof ObjectNode resource
            ? reading.and(Validators.of(request.release()).validate(resource))
            : reading)
        .orRefusal();
  }

  /** As {@link #tree}, for a caller that can do without the parts that have faults. */
  public static ParsedResource reading(FhirRequest request) {
    Optional<MediaType> media = request.header("Content-Type").map(MediaType::parse);
    Optional<Format> named =
        media.map(type -> type.format().orElseThrow(() -> unsupported(request, Format.ALLOWED)));

    byte[] text = TextEncoding.toUtf8(request.body(), media.flatMap(MediaType::charset));
    Format format = named.or(() -> apparent(text)).orElse(Format.JSON);
    requireFormat(text, format);
    return switch (format) {
      case JSON ->
          withoutIgnoredId(
              request, new ParsedResource(PlainJson.read(text, media.orElse(null)), List.of()));
      case XML -> xml(request, text);
    };
  }

  private static ParsedResource withoutIgnoredId(FhirRequest request, ParsedResource reading) {
    return request.route().interaction().activity() == Activity.CREATE
        ? withoutFaultyId(reading)
        : reading;
  }

  /** For a create, which ignores the id (FHIR http.html#create). It changes the tree. */
  public static ParsedResource withoutFaultyId(ParsedResource reading) {
    JsonNode tree = reading.tree();
    JsonNode id = tree.path("id");
    if (tree instanceof ObjectNode resource && !(id.isTextual() && Ids.isValid(id.asText()))) {
      resource.remove("id");
    }
    String path = tree.path("resourceType").asText() + ".id";
    return new ParsedResource(
        tree, reading.faults().stream().filter(fault -> !path.equals(fault.expression())).toList());
  }

  private static ParsedResource xml(FhirRequest request, byte[] text) {
    ParsedResource reading;
    try {
      reading = withoutIgnoredId(request, XmlReader.read(text, Definitions.of(request.release())));
    } catch (Refusal unreadable) {
      throw unreadable.status() == 400
          ? new Refusal(400, WrongBase.ofXml(request, text, unreadable.issues()))
          : unreadable;
    }
    // The entries of a batch fail one by one, which a fault of the whole would prevent.
    return reading.faults().isEmpty() || reading.tree().path("type").asText().equals("batch")
        ? reading
        : new ParsedResource(reading.tree(), WrongBase.ofXml(request, text, reading.faults()));
  }

  /** The body as JSON, whatever its media type. */
  public static JsonNode json(FhirRequest request) {
    byte[] text = inUtf8(request);
    requireFormat(text, Format.JSON);
    return JsonReader.read(text);
  }

  static byte[] inUtf8(FhirRequest request) {
    return TextEncoding.toUtf8(
        request.body(), MediaType.parse(request.header("Content-Type").orElse("")).charset());
  }

  private static void requireFormat(byte[] text, Format expected) {
    Format found = apparent(text).orElse(expected);
    if (found != expected) {
      throw Refusal.of(
          400,
          IssueType.STRUCTURE,
          "Found a body that looks like %s, where Content-Type calls for %s; send it as %s"
              .formatted(found, expected, found.mediaType()));
    }
  }

  /** By the first character that is neither white space nor a byte-order mark. */
  private static Optional<Format> apparent(byte[] utf8) {
    int at = TextEncoding.markLength(utf8);
    while (at < utf8.length && Character.isWhitespace(utf8[at])) {
      at++;
    }
    return switch (at < utf8.length ? utf8[at] : 0) {
      case '<' -> Optional.of(Format.XML);
      case '{', '[' -> Optional.of(Format.JSON);
      default -> Optional.empty();
    };
  }

  public static ObjectNode requireType(JsonNode tree, String type) {
    if (!(tree instanceof ObjectNode resource)) {
      throw Refusal.of(
          400,
          IssueType.STRUCTURE,
          "Found a JSON %s; expected an object with the resourceType %s"
              .formatted(tree.getNodeType().name().toLowerCase(Locale.ROOT), type));
    }
    JsonNode found = resource.path("resourceType");
    if (!type.equals(found.textValue())) {
      String shown =
          found.isMissingNode()
              ? "none"
              : Issue.quote(found.isTextual() ? found.asText() : Json.text(found));
      throw Refusal.ofElement(
          IssueType.INVALID, "resourceType", "found " + shown + "; allowed at this URL: " + type);
    }
    return resource;
  }

  /** The parameters in the body of a search by POST. */
  public static Query form(FhirRequest request) {
    if (request.body().length == 0) {
      return Query.EMPTY;
    }
    MediaType media = MediaType.parse(request.header("Content-Type").orElse(FORM));
    if (!media.name().equals(FORM)) {
      throw unsupported(request, FORM);
    }
    // A form that was saved as a file may have a final line end.
    return Query.parse(TextEncoding.decode(request.body(), media.charset()).strip());
  }

  private static Refusal unsupported(FhirRequest request, String allowed) {
    return Refusal.of(
        415,
        IssueType.NOT_SUPPORTED,
        "Content-Type: found %s; allowed: %s"
            .formatted(Issue.quote(request.header("Content-Type").orElse("")), allowed));
  }
}
