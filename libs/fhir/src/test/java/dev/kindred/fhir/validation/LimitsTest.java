package dev.kindred.fhir.validation;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LimitsTest {
  @Test
  void errorsEndAtOneHundredAndSaySo() {
    ObjectNode patient = Json.resource("Patient");
    IntStream.range(0, 100).forEach(i -> patient.put("unknown" + i, i));
    assertThat(Samples.VALIDATOR.validate(patient)).hasSize(100);

    IntStream.range(100, 5000).forEach(i -> patient.put("unknown" + i, i));
    assertThat(Samples.VALIDATOR.validate(patient))
        .hasSize(101)
        .last()
        .matches(
            issue ->
                issue.type() == IssueType.TOO_COSTLY
                    && issue.text().contains("more than 100 errors"));
  }

  @Test
  void manyContainedResourcesStayWithinTheBudget() {
    ObjectNode list = Samples.record("List", "");
    for (int i = 0; i < 50_000; i++) {
      list.withArrayProperty("contained").add(Json.resource("Patient").put("id", "p" + i));
      list.withArrayProperty("entry").addObject().putObject("item").put("reference", "#p" + i);
    }

    assertThat(Samples.VALIDATOR.validate(list)).isEmpty();
  }

  @Test
  void quadraticInvariantIsRefusedNotSkipped() {
    ObjectNode observation = Samples.record("Observation", "'status':'final','valueString':'x'");
    for (int i = 0; i < 3000; i++) {
      observation
          .withObjectProperty("code")
          .withArrayProperty("coding")
          .addObject()
          .put("code", "a" + i);
      observation
          .withArrayProperty("component")
          .addObject()
          .putObject("code")
          .putArray("coding")
          .addObject()
          .put("code", "b" + i);
    }

    Samples.assertFault(observation, "Observation", "too-costly", "obs-7");
  }

  @Test
  void deepTreeIsRefused() {
    ObjectNode patient = Json.resource("Patient");
    ObjectNode innermost = patient;
    for (int i = 0; i < 20_000; i++) {
      innermost = innermost.putArray("extension").addObject().put("url", "u:x");
    }

    assertThat(Samples.VALIDATOR.validate(patient))
        .extracting(Issue::type)
        .containsExactly(IssueType.TOO_COSTLY);
  }
}
