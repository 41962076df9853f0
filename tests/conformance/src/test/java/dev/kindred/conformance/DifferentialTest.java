package dev.kindred.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.conformance.Difference.Side;
import dev.kindred.fhir.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Kindred and HL7's validator must agree on valid or invalid, but for the listed differences. */
class DifferentialTest {
  private static final long SEED = Long.getLong("kindred.seed", 1);
  private static final int MUTATIONS = Integer.getInteger("kindred.mutations", 2000);

  private record Judgement(Case judged, List<String> kindred, List<String> hl7) {
    static Judgement of(Case judged) {
      return new Judgement(judged, judged.errors(Case.KINDRED), hl7Errors(judged));
    }

    /** It throws on some misshapen JSON, which counts as a refusal. */
    private static List<String> hl7Errors(Case judged) {
      Hl7Validator validator = Hl7Validator.of(judged.release());
      try {
        return validator.errors(Json.text(judged.json()));
      } catch (RuntimeException e) {
        return List.of(e.toString());
      }
    }

    boolean agrees() {
      return kindred.isEmpty() == hl7.isEmpty();
    }

    /** For each error of the side that refuses; {@code ?} where no difference explains it. */
    List<String> differences() {
      Side side = kindred.isEmpty() ? Side.HL7 : Side.KINDRED;
      return (side == Side.HL7 ? hl7 : kindred)
          .stream()
              .map(error -> Difference.of(side, error, judged).map(Difference::label).orElse("?"))
              .toList();
    }
  }

  /** A thread for each release, since each has a validator of its own. */
  private static List<Judgement> judge(Stream<Case> cases) {
    return List.copyOf(cases.collect(Collectors.groupingBy(Case::release)).values())
        .parallelStream()
        .flatMap(some -> some.stream().map(Judgement::of))
        .toList();
  }

  @Test
  void bothAcceptTheValidRecords() {
    assertThat(judge(Case.allValid().stream()))
        .allMatch(one -> one.kindred().isEmpty() && one.hl7().isEmpty());
  }

  @Test
  void bothJudgeChangedRecordsAlike() {
    List<Judgement> all =
        judge(
            Stream.concat(
                Rule.all().stream().map(Rule::edited),
                new Mutator(SEED).cases(MUTATIONS).stream()));
    Map<String, Integer> counts = new TreeMap<>();
    List<Judgement> unexplained = new ArrayList<>();
    for (Judgement one : all) {
      if (one.agrees()) {
        counts.merge(one.kindred().isEmpty() ? "both valid" : "both invalid", 1, Integer::sum);
      } else if (one.differences().contains("?")) {
        unexplained.add(one);
      } else {
        counts.merge(one.differences().get(0), 1, Integer::sum);
      }
    }
    System.out.printf("seed %d, %d records: %s%n", SEED, all.size(), counts);

    assertThat(unexplained).as("seed %d", SEED).isEmpty();
    assertThat(counts.get("both valid")).isGreaterThan(all.size() / 3);
    assertThat(counts.get("both invalid")).isGreaterThan(all.size() / 3);
    assertThat(all).filteredOn(Judgement::agrees).hasSizeGreaterThan(all.size() * 93 / 100);
  }

  @Test
  void theDocsGiveEachDifference() throws IOException {
    String docs =
        Files.readString(
            Path.of(System.getProperty("kindred.root"), "docs/develop/conformance.md"));

    assertThat(docs)
        .contains(
            Arrays.stream(Difference.values()).map(one -> "| " + one.label() + " |").toList());
  }
}
