package dev.kindred.system.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.harness.Stacks;
import dev.kindred.system.search.NaiveSearch.Kind;
import dev.kindred.system.search.NaiveSearch.Parameter;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Random searches on random records find what {@link NaiveSearch} finds, in its order. */
class RandomSearchesIT {
  private static final long SEED = Long.getLong("kindred.seed", 13);
  private static final int SEARCHES = Integer.getInteger("kindred.searches", 400);

  private final FhirClient fhir = Stacks.shared().fhir();
  private final Random random = new Random(SEED);
  private final String word = Records.newId();
  private final RandomFamilies families = new RandomFamilies(random, word);
  private final Map<String, ObjectNode> stored = new HashMap<>();

  @Test
  void everyPageAgreesWithTheSpecification() {
    for (String type : Records.TYPES) {
      for (int i = 0; i < (type.equals("Patient") ? RandomFamilies.PATIENTS : 30); i++) {
        store(type, i);
      }
    }
    int selective = 0;
    for (int i = 0; i < SEARCHES; i++) {
      if (i % 5 == 0) {
        change();
      }
      selective += searchOnce() ? 1 : 0;
    }

    assertThat(selective)
        .as("searches that found some records but not all")
        .isGreaterThan(SEARCHES / 3);
  }

  private void store(String type, int number) {
    ObjectNode record = families.record(type, number);
    Reply reply = fhir.put(record);
    assertThat(reply.status()).as("%s", reply).isIn(200, 201);
    stored.put(Records.path(record), record);
  }

  private void change() {
    String type = families.oneOf(Records.TYPES);
    int number = random.nextInt(RandomFamilies.PATIENTS);
    if (random.nextInt(4) == 0) {
      String path = type + "/" + families.id(type, number);
      fhir.delete(path).expect(204);
      stored.remove(path);
    } else {
      store(type, number);
    }
  }

  /** Tells whether the search found some records and missed others. */
  private boolean searchOnce() {
    String type = families.oneOf(Records.TYPES);
    List<Parameter> known =
        NaiveSearch.PARAMETERS.stream()
            .filter(parameter -> parameter.types().contains(type))
            .toList();
    List<Parameter> sortable =
        known.stream()
            .filter(
                parameter ->
                    parameter.kind() != Kind.REFERENCE && parameter.kind() != Kind.CODE_AND_AGE)
            .toList();
    List<Parameter> selecting = some(known, 1 + random.nextInt(2));
    List<Parameter> sorting = some(sortable, random.nextInt(4));
    List<String> terms = new ArrayList<>(selecting.stream().map(families::term).toList());
    List<String> sort =
        sorting.stream()
            .map(parameter -> families.oneOf(List.of("", "-")) + parameter.name())
            .toList();

    boolean allTypes = random.nextInt(3) == 0;
    Set<String> types = new HashSet<>(allTypes ? Records.TYPES : List.of(type));
    Stream.concat(selecting.stream(), sorting.stream())
        .forEach(parameter -> types.retainAll(parameter.types()));
    if (type.equals("Patient") && random.nextInt(3) == 0) {
      terms.add(families.has());
      types.retainAll(Set.of("Patient"));
    }

    int count = families.oneOf(List.of(2, 3, 7, 50));
    boolean counted = random.nextBoolean();
    String search =
        (allTypes ? "" : type)
            + "?_tag="
            + word
            + "&"
            + String.join("&", terms)
            + "&_count="
            + count
            + (sort.isEmpty() ? "" : "&_sort=" + String.join(",", sort))
            + (counted ? "&_total=accurate" : "");
    NaiveSearch naive = new NaiveSearch(stored.values());
    List<String> expected = naive.find(types, terms, sort);
    List<Reply> pages = fhir.pages(search);
    List<String> found = pages.stream().flatMap(page -> page.ids().stream()).toList();

    String failure = "with -Dkindred.seed=" + SEED + ", " + search;
    assertThat(sort.isEmpty() ? found.stream().sorted().toList() : found)
        .as("%s", failure)
        .isEqualTo(expected);
    assertThat(pages).as("%s", failure).hasSize(Math.max(1, (expected.size() + count - 1) / count));
    String total = Integer.toString(expected.size());
    assertThat(pages)
        .as("%s", failure)
        .map(page -> page.json().path("total").asText())
        .isSubsetOf(total, counted ? total : "");
    return !expected.isEmpty() && expected.size() < naive.find(types, List.of(), List.of()).size();
  }

  private List<Parameter> some(List<Parameter> parameters, int count) {
    return Stream.generate(() -> families.oneOf(parameters)).limit(count).toList();
  }
}
