package dev.kindred.pedigree;

import static dev.kindred.pedigree.Families.PLAIN;
import static dev.kindred.pedigree.Families.json;
import static dev.kindred.pedigree.Families.person;
import static dev.kindred.pedigree.Relative.relative;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.terminology.Terminology;
import dev.kindred.pedigree.RandomFamily.Member;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Rules that hold for every family. A failure names its seed. */
class RandomFamiliesTest {
  private static final List<String> CODES =
      Definitions.r5()
          .terminology()
          .valueSet(Terminology.FAMILY_MEMBER)
          .orElseThrow()
          .codes()
          .stream()
          .sorted()
          .toList();

  static IntStream seeds() {
    return IntStream.rangeClosed(1, Integer.getInteger("kindred.seeds", 60));
  }

  private static RandomFamily family(int seed) {
    return new RandomFamily(seed, seed % 5 == 0 ? 100 : 4 + seed * 7 % 60, seed % 2 == 0);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void degreesAndCoefficientsMatchAnIndependentCalculation(int seed) {
    RandomFamily truth = family(seed);
    JsonNode family = json(Families.of(truth.records()));

    assertThat(family.path("people")).hasSameSizeAs(truth.members);
    for (Member member : truth.members) {
      JsonNode person = person(family, member.id);
      assertThat(person.path("placed").asBoolean()).as(member.id).isTrue();
      assertThat(person.path("degree").asInt(-1)).as(member.id).isEqualTo(truth.degree(member));
      assertThat(person.path("coefficient").asDouble())
          .as(member.id)
          .isCloseTo(truth.coefficient(member), within(1e-9));
    }
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void nothingOverlaps(int seed) throws Exception {
    RandomFamily truth = family(seed);
    Picture picture = new Picture(Families.of(truth.records()), PLAIN);

    assertThat(picture.symbols).hasSameSizeAs(truth.members);
    assertThat(picture.collisions()).isEmpty();
    assertThat(picture.mergedLines()).isEmpty();
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void pedOutAndInKeepsTheFamily(int seed) {
    RandomFamily truth = family(seed);
    Pedigree original = Families.of(truth.records());
    JsonNode before = json(original);
    String file = original.render("ped", PLAIN).text();
    Pedigree copy = Families.imported(file, "proband");
    JsonNode after = json(copy);

    assertThat(copy.render("ped", PLAIN).text()).isEqualTo(file);
    assertThat(after.path("people")).hasSameSizeAs(truth.members);
    assertThat(after.path("contradictions")).isEmpty();
    Map<Member, JsonNode> copies = new HashMap<>();
    truth.members.forEach(
        member -> copies.put(member, person(after, person(before, member.id).path("id").asText())));
    copies.forEach(
        (member, person) -> {
          assertThat(person.path("sex").asText()).isEqualTo(member.male ? "male" : "female");
          assertThat(person.path("degree").asInt(-1)).isEqualTo(truth.degree(member));
          assertThat(person.has("conditions"))
              .isEqualTo(person(before, member.id).has("conditions"));
          assertThat(Families.parents(after, person))
              .containsExactlyInAnyOrderElementsOf(
                  member.parents().stream().map(copies::get).toList());
        });
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void everyoneIsPlacedOrListedWhateverTheRecordsSay(int seed) throws Exception {
    List<Relative> records = jumble(new Random(seed * 7919L));
    Pedigree pedigree = Families.of(records);
    JsonNode family = json(pedigree);
    Picture picture = new Picture(pedigree, PLAIN);
    Map<String, String> reasons = new HashMap<>();
    family
        .path("unplaced")
        .forEach(
            entry -> reasons.put(entry.path("person").asText(), entry.path("reason").asText()));

    for (Relative record : records) {
      JsonNode person = person(family, record.json.path("id").asText());
      String id = person.path("id").asText();
      assertThat(reasons.getOrDefault(id, "").isEmpty())
          .as(id)
          .isEqualTo(person.path("placed").asBoolean());
      assertThat(picture.symbols).containsKey(id);
    }
    assertThat(picture.collisions()).isEmpty();
  }

  /** Any codes, with links that point anywhere. */
  private static List<Relative> jumble(Random random) {
    List<Relative> records = new ArrayList<>();
    int size = 1 + random.nextInt(50);
    int linkOdds = 2 + random.nextInt(12);
    for (int i = 0; i < size; i++) {
      Relative record = relative("r" + i, pick(random, CODES)).named("Name " + random.nextInt(20));
      if (random.nextInt(4) == 0) {
        record.sex(pick(random, List.of("male", "female", "other")));
      }
      while (random.nextInt(linkOdds) == 0) {
        record.parent(
            pick(random, List.of("FTH", "NMTH", "PRN", "ADOPTM")), "r" + random.nextInt(size));
      }
      if (random.nextInt(2 * linkOdds) == 0) {
        record.sibling(
            pick(random, List.of("SIB", "HSIB", "TWIN", "ITWIN")), "r" + random.nextInt(size));
      }
      records.add(record);
    }
    return records;
  }

  private static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
