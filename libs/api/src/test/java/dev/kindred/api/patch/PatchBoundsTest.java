package dev.kindred.api.patch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class PatchBoundsTest {
  private static JsonNode json(String text) {
    return JsonReader.read(text.replace('`', '"'));
  }

  private static ObjectNode patient(int telecoms) {
    ObjectNode patient = Json.resource("Patient");
    IntStream.range(0, telecoms)
        .forEach(i -> patient.withArrayProperty("telecom").addObject().put("value", "t" + i));
    return patient;
  }

  private static Patch jsonPatch(int count, IntFunction<String> operation) {
    ArrayNode operations = Json.array();
    IntStream.range(0, count).forEach(i -> operations.add(json(operation.apply(i))));
    return JsonPatch.of(operations);
  }

  private static Patch fhirPathPatch(
      int count, String type, IntFunction<String> path, String rest) {
    ObjectNode parameters = Json.resource("Parameters");
    for (int i = 0; i < count; i++) {
      parameters
          .withArrayProperty("parameter")
          .add(
              json(
                  "{`name`:`operation`,`part`:[{`name`:`type`,`valueCode`:`%s`},{`name`:`path`,`valueString`:`%s`}%s]}"
                      .formatted(type, path.apply(i), rest)));
    }
    return FhirPathPatch.of(parameters, Release.R5);
  }

  private static void assertTooCostly(Runnable work, String reason) {
    Refusal refusal = catchThrowableOfType(Refusal.class, work::run);
    assertThat(refusal).isNotNull();
    assertThat(refusal.issues().get(0).text()).containsPattern(reason);
    assertThat(refusal.issues().get(0).type()).isEqualTo(IssueType.TOO_COSTLY);
    assertThat(refusal.status()).isEqualTo(422);
  }

  @Test
  void aThousandOrdinaryOperationsFit() {
    Patch patch =
        fhirPathPatch(1000, "delete", i -> "Patient.telecom.where(value='t" + i + "')", "");

    assertThat(patch.applyTo(patient(101), Budget.ofRequest()).has("telecom")).isFalse();
  }

  @Test
  void operationsShareOneBudget() {
    IntFunction<String> path = i -> "telecom.where(%resource.telecom.all(true).not())";

    assertThat(fhirPathPatch(1, "delete", path, "").applyTo(patient(150), Budget.ofRequest()))
        .isEqualTo(patient(150));
    assertTooCostly(
        () -> fhirPathPatch(1000, "delete", path, "").applyTo(patient(150), Budget.ofRequest()),
        "takes too");
  }

  @Test
  void addsCannotDeepenTheResourceWithoutEnd() {
    Patch patch =
        fhirPathPatch(
            1000,
            "add",
            i -> "$this.combine(descendants().ofType(Extension)).last()",
            ",{`name`:`name`,`valueString`:`extension`},{`name`:`value`,`part`:[{`name`:`url`,`valueUri`:`urn:x`}]}");

    assertTooCostly(() -> patch.applyTo(patient(0), Budget.ofRequest()), "deeper than 100");
  }

  @Test
  void aPointerOfMillionsOfSegmentsIsRefusedUnread() {
    String pointer = "/a".repeat(8_000_000);

    assertTooCostly(
        () -> jsonPatch(1, i -> "{`op`:`remove`,`path`:`" + pointer + "`}"), "path is too long");
    assertTooCostly(
        () -> jsonPatch(1, i -> "{`op`:`copy`,`path`:`/a`,`from`:`" + pointer + "`}"),
        "from is too long");
  }

  @Test
  void movesCannotDeepenTheResourceWithoutEnd() {
    String nest = "{`a`:".repeat(50) + "{}" + "}".repeat(50);
    Patch patch =
        jsonPatch(
            999,
            i ->
                switch (i % 3) {
                  case 0 -> "{`op`:`add`,`path`:`/outer`,`value`:" + nest + "}";
                  case 1 ->
                      "{`op`:`move`,`from`:`/telecom`,`path`:`/outer" + "/a".repeat(50) + "`}";
                  default -> "{`op`:`move`,`from`:`/outer`,`path`:`/telecom`}";
                });

    assertTooCostly(() -> patch.applyTo(patient(1), Budget.ofRequest()), "deeper than 100");
  }

  @Test
  void theCopiesOfSeveralPatchesShareOneBudget() {
    Patch patch = jsonPatch(1, i -> "{`op`:`copy`,`from`:`/a`,`path`:`/b`}");
    Budget budget = Budget.ofRequest();
    Runnable once = () -> patch.applyTo(patient(0).put("a", "x".repeat(1_000_000)), budget);

    once.run();
    assertTooCostly(once, "too many steps");
  }
}
