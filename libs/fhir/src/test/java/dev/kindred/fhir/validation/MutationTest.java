package dev.kindred.fhir.validation;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Seeded: a failure names the seed that repeats it. */
class MutationTest {
  private static final List<JsonNode> JUNK =
      Samples.object(
              """
              'all':[null,true,0,-1,1e999,0.5,'',' ','#','#gp','x','Patient/1','2020-02-30','<div',
                [],[null],[[]],['x'],[{}],{},{'id':'a'},{'value':{}},{'reference':[]},{'resourceType':5},
                {'resourceType':'Bundle','entry':[{'resource':{}}]},{'extension':[{'url':1}]}]
              """)
          .path("all")
          .valueStream()
          .toList();

  @Test
  void theUnchangedRecordIsValid() {
    assertThat(Samples.VALIDATOR.validate(Samples.fullHistory())).isEmpty();
  }

  @Test
  void injectedFaultIsReportedOnceAtItsPath() {
    for (int seed = 0; seed < 1500; seed++) {
      Random random = new Random(seed);
      ObjectNode record = Samples.fullHistory();
      List<Place> places = places(record, "FamilyMemberHistory");
      // Without its type or id, a contained resource leaves a second fault in the link to it.
      places.removeIf(
          place ->
              place.name().equals("resourceType")
                  || place.path().matches(".*contained(\\[0].id)?"));
      Place place = pick(places, random);
      JsonNode old = place.owner().get(place.name());
      switch (random.nextInt(5)) {
        case 0 -> place.owner().putNull(place.name());
        case 1 -> place.owner().putObject(place.name());
        case 2 -> place.owner().putArray(place.name());
        case 3 -> place.owner().put(place.name(), "");
        default ->
            place.owner().set(place.name(), old.isArray() ? old.get(0) : Json.array().add(old));
      }

      assertThat(Samples.VALIDATOR.validate(record))
          .as("seed %d: %s", seed, place.path())
          .singleElement()
          .matches(issue -> issue.isError() && issue.text().startsWith(place.path() + ": "));
    }
  }

  @Test
  void junkNeverThrowsOrChangesTheRecord() {
    for (int seed = 0; seed < 1500; seed++) {
      Random random = new Random(seed);
      ObjectNode record = Samples.fullHistory();
      for (int i = random.nextInt(6); i >= 0; i--) {
        List<Place> places = places(record, "");
        Place place = pick(places, random);
        String name =
            pick(
                List.of(
                    place.name(), place.name(), "_" + place.name(), pick(places, random).name()),
                random);
        JsonNode value = random.nextBoolean() ? pick(JUNK, random) : pick(places, random).value();
        place.owner().set(name, value.deepCopy());
      }
      assertJudged(record, "seed " + seed);
    }
  }

  @Test
  void junkInEveryResourceTypeNeverThrows() {
    Random random = new Random(1);
    for (String type : Definitions.r5().resourceTypes()) {
      for (int i = 0; i < 10; i++) {
        assertJudged(
            junk(Definitions.r5().structure(type), random, 3).put("resourceType", type), type);
      }
    }
  }

  private static ObjectNode junk(Structure structure, Random random, int depth) {
    ObjectNode object = Json.object();
    for (Element element : structure.elements()) {
      if (random.nextInt(3) == 0) {
        Property property = pick(structure.properties(element.name()), random);
        boolean descend = depth > 0 && !property.type().isPrimitive();
        JsonNode value = descend ? junk(property.content(), random, depth - 1) : pick(JUNK, random);
        object.set(property.name(), element.repeats() ? Json.array().add(value) : value);
      }
    }
    return object;
  }

  private static void assertJudged(ObjectNode record, String label) {
    ObjectNode before = record.deepCopy();
    List<Issue> issues;
    try {
      issues = Samples.VALIDATOR.validate(record);
    } catch (RuntimeException e) {
      throw new AssertionError(label + ": " + Json.text(record), e);
    }
    assertThat(issues).as(label).allMatch(issue -> issue.expression() != null);
    assertThat(record).as(label).isEqualTo(before);
  }

  private record Place(ObjectNode owner, String name, String path) {
    JsonNode value() {
      return owner.get(name);
    }
  }

  private static List<Place> places(JsonNode node, String path) {
    List<Place> places = new ArrayList<>();
    for (Map.Entry<String, JsonNode> member : node.properties()) {
      places.add(new Place((ObjectNode) node, member.getKey(), path + "." + member.getKey()));
      places.addAll(places(member.getValue(), path + "." + member.getKey()));
    }
    for (int i = 0; node.isArray() && i < node.size(); i++) {
      places.addAll(places(node.get(i), path + "[" + i + "]"));
    }
    return places;
  }

  private static <T> T pick(List<T> from, Random random) {
    return from.get(random.nextInt(from.size()));
  }
}
