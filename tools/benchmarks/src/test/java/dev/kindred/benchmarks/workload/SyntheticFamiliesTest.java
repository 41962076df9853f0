package dev.kindred.benchmarks.workload;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SyntheticFamiliesTest {
  @Test
  void makesExactlyTheRecordsAskedFor() throws IOException {
    ObjectMapper json = new ObjectMapper();
    for (int records : List.of(2000, 2001, 2017)) {
      SyntheticFamilies families = new SyntheticFamilies(records);
      Set<String> urls = new HashSet<>();
      for (int family = 0; family < families.count(); family++) {
        for (String text : families.recordsOf(family).values()) {
          JsonNode record = json.readTree(text);
          urls.add(record.path("resourceType").asText() + "/" + record.path("id").asText());
        }
      }
      assertThat(urls).hasSize(records);
    }
  }

  @Test
  void familiesHaveAboutFourteenRelativesAndDoNotDependOnThePopulation() {
    SyntheticFamilies families = new SyntheticFamilies(100_000);
    assertThat(100_000.0 / families.count() - 1).isBetween(13.5, 14.5);
    assertThat(families.recordsOf(7)).isEqualTo(new SyntheticFamilies(2000).recordsOf(7));
  }

  @Test
  void noWriteGoesToAFamilyThatIsSearched() {
    SyntheticFamilies families = new SyntheticFamilies(2000);
    List<String> searched =
        ScenarioRequests.of(Scenario.PATIENT, families).stream()
            .map(request -> "\"Patient/fam" + request.key() + '"')
            .distinct()
            .toList();
    for (Scenario row :
        List.of(Scenario.UPDATE, Scenario.CREATE, Scenario.TRANSACTION, Scenario.PROFILE)) {
      assertThat(ScenarioRequests.of(row, families))
          .isNotEmpty()
          .noneMatch(request -> searched.stream().anyMatch(request.body()::contains));
    }
  }
}
