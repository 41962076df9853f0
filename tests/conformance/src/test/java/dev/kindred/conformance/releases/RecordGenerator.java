package dev.kindred.conformance.releases;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.terminology.ValueSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;

/** Makes a valid record from a seed, out of all that a release's definitions allow. */
final class RecordGenerator {
  static final List<String> STORED =
      List.of("FamilyMemberHistory", "RelatedPerson", "List", "Patient");
  private static final List<String> CONTAINED =
      Stream.concat(
              STORED.stream(), Stream.of("Organization", "Practitioner", "Observation", "Binary"))
          .toList();
  private static final Set<String> MEASURES = Set.of("Age", "Count", "Distance", "Duration");

  /** How much a record has beside its own elements. */
  enum Richness {
    PLAIN,
    /** Contained resources, extensions, element ids, moved code systems and rare values. */
    FULL
  }

  private final Definitions definitions;
  private final Random random;
  private final SampleValues values;
  private final boolean full;
  private final List<ObjectNode> contained = new ArrayList<>();
  private int ids;

  private RecordGenerator(Release release, long seed, Richness richness) {
    definitions = Definitions.of(release);
    random = new Random(seed * 0x9E3779B97F4A7C15L);
    full = richness == Richness.FULL;
    values = new SampleValues(definitions, random, full);
  }

  /** The stored types take turns. A small seed tends to give a small record. */
  static ObjectNode record(Release release, int seed, Richness richness) {
    RecordGenerator generator = new RecordGenerator(release, seed, richness);
    String type = STORED.get(seed % STORED.size());
    double density = 0.1 + 0.1 * (seed / STORED.size() % 7);
    return Stream.generate(() -> Pruning.toValid(generator.root(type, density), release))
        .limit(100)
        .flatMap(Optional::stream)
        .findFirst()
        .orElseThrow();
  }

  private ObjectNode root(String type, double density) {
    contained.clear();
    ObjectNode record = Json.resource(type).put("id", "r");
    fill(record, definitions.structure(type), density);
    if (!contained.isEmpty()) {
      record.putArray("contained").addAll(contained);
    }
    return record;
  }

  private ObjectNode fill(ObjectNode object, Structure structure, double density) {
    for (Element element : structure.elements()) {
      Property property = values.pick(structure.properties(element.name()));
      if (element.min() > 0 || random.nextDouble() < chance(property, density)) {
        add(object, property, density);
      }
    }
    if (full && definitions.release().hasEarlyJson() && random.nextInt(40) == 0) {
      object.putArray("fhir_comments").add("a remark");
    }
    return object;
  }

  private double chance(Property property, double density) {
    if (property.element().max() == 0 || property.holdsResource()) {
      return 0;
    }
    return switch (property.name()) {
      case "extension" -> full ? density * density / 2 : 0;
      case "id", "modifierExtension" -> full ? density / 12 : 0;
      case "versionId", "lastUpdated" -> 0;
      case "numerator", "lowNumerator", "denominator" -> 1;
      default -> density;
    };
  }

  private void add(ObjectNode object, Property property, double density) {
    if (property.name().equals("id")) {
      object.putIfAbsent("id", object.textNode("e" + ids++));
      return;
    }
    ArrayNode items = Json.array();
    ArrayNode siblings = Json.array();
    for (int left = property.element().repeats() ? 1 + random.nextInt(2) : 1; left > 0; left--) {
      boolean extended = full && property.allowsSibling() && random.nextDouble() < density / 7;
      boolean absent = extended && random.nextInt(3) == 0;
      items.add(absent ? NullNode.instance : value(property, density));
      siblings.add(extended ? withExtension(density) : NullNode.instance);
    }
    boolean repeats = property.element().repeats();
    if (repeats || !items.get(0).isNull()) {
      object.set(property.name(), repeats ? items : items.get(0));
    }
    if (siblings.valueStream().anyMatch(JsonNode::isObject)) {
      object.set(property.siblingName(), repeats ? siblings : siblings.get(0));
    }
  }

  private ObjectNode withExtension(double density) {
    ObjectNode object = Json.object();
    object.putArray("extension").add(extension(density / 2));
    return object;
  }

  private JsonNode value(Property property, double density) {
    String type = property.type().code();
    if (property.type().isPrimitive()) {
      return values.of(property);
    }
    if (type.equals("Extension")) {
      return extension(density * 0.8);
    }
    ObjectNode value = Json.object();
    for (int tries = 0; tries < 4 && value.isEmpty(); tries++) {
      fill(value, property.content(), density * 0.8);
    }
    if (type.equals("Reference") && (value.isEmpty() || value.has("reference") || !full)) {
      refer(value, property, density);
    } else if (MEASURES.contains(type) || property.name().endsWith("Quantity")) {
      value.set("value", JsonReader.read(values.pick(List.of("7", "56.50"))));
      value
          .put("system", "http://unitsofmeasure.org")
          .put("code", type.equals("Count") ? "1" : "a");
    } else if (values.required(property).isPresent()) {
      ValueSet valueSet = values.required(property).get();
      String code = values.member(valueSet);
      ObjectNode coding = type.equals("Coding") ? value : value.putArray("coding").addObject();
      coding.put("system", valueSet.systemOf(code).orElse("urn:example:a")).put("code", code);
    }
    return value;
  }

  private ObjectNode extension(double density) {
    ObjectNode extension = random.nextInt(8) == 0 ? withExtension(density) : Json.object();
    if (extension.isEmpty()) {
      add(extension, values.pick(definitions.structure("Extension").properties("value")), density);
    }
    return extension.put("url", "http://example.org/extension/" + random.nextInt(3));
  }

  private void refer(ObjectNode reference, Property property, double density) {
    List<String> targets = property.type().targets();
    String type = values.pick(targets.isEmpty() ? CONTAINED : targets);
    if (reference.has("type")) {
      reference.put("type", type);
    }
    if (full && CONTAINED.contains(type) && contained.size() < 3 && random.nextInt(3) == 0) {
      ObjectNode resource = Json.resource(type).put("id", "c" + ids++);
      contained.add(resource);
      fill(resource, definitions.structure(type), density);
      reference.put("reference", "#" + resource.path("id").asText());
    } else {
      String form = values.pick(List.of("%s/1", "%s/1/_history/2", "http://example.org/%s/1"));
      reference.put("reference", form.formatted(type));
    }
  }
}
