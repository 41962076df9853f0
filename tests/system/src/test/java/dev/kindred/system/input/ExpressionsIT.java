package dev.kindred.system.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.CustomParameters;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Profiles;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Users' expressions are bounded (docs/use/validation.md#bounds-on-expressions). */
@Timeout(300)
class ExpressionsIT {
  private static final String HISTORY = "FamilyMemberHistory";
  private static final String BILLIONFOLD = ".replace('a','aaaaaaaaaa')".repeat(9);

  /** It finds nothing, in about a tenth of the steps that a request has. */
  private static final String COSTLY =
      "name.where(('a'"
          + ".replace('a','aaaaaaaaaa')".repeat(4)
          + ").contains('"
          + "b".repeat(3000)
          + "'))";

  private final FhirClient fhir = Stacks.shared().fhir();
  private final String patient = Records.newPatient();
  private final FhirClient own = fhir.asPatient(patient);

  private String stored() {
    return Records.path(own.create(Records.history(patient, "'name':'Ana'")));
  }

  private static ObjectNode deleting(String path) {
    ObjectNode parameters = Json.resource("Parameters");
    ArrayNode parts =
        parameters.putArray("parameter").addObject().put("name", "operation").putArray("part");
    parts.addObject().put("name", "type").put("valueCode", "delete");
    parts.addObject().put("name", "path").put("valueString", path);
    return parameters;
  }

  private Reply patch(String target, String path) {
    return own.send("PATCH", target, Json.bytes(deleting(path)));
  }

  private static ObjectNode withInvariant(String expression) {
    ObjectNode profile =
        Profiles.on(
            HISTORY, "", "'constraint':[{'key':'own-1','severity':'error','human':'As stated'}]");
    ((ObjectNode) profile.at("/differential/element/0/constraint/0")).put("expression", expression);
    return profile;
  }

  @Test
  void patchesThatWouldFillTheHeapAreRefusedAlsoAllAtOnce() throws Exception {
    List<String> targets = IntStream.range(0, 12).mapToObj(i -> stored()).toList();
    ExecutorService threads = Executors.newFixedThreadPool(targets.size());
    try {
      List<Future<Reply>> replies =
          targets.stream()
              .map(
                  target ->
                      threads.submit(
                          () -> patch(target, "name.where(('a'" + BILLIONFOLD + ").exists())")))
              .toList();
      for (Future<Reply> reply : replies) {
        reply.get().expectRefusal(422, "Parameters.parameter[0]", "MiB");
      }
    } finally {
      threads.shutdown();
    }
    assertThat(Records.versionId(own.get(targets.get(0)).expect(200).json())).isEqualTo("1");
  }

  @Test
  void aPatternThatWouldBacktrackGetsItsAnswer() {
    String path = "name.where('" + "a".repeat(100) + "'.matches('(.*a){12}b').not())";

    assertThat(patch(stored(), path).expect(200).json().has("name")).isFalse();
  }

  @Test
  void aPointerOfMillionsOfSegmentsIsRefused() {
    byte[] body =
        ("[{\"op\":\"remove\",\"path\":\"" + "/a".repeat(8_000_000) + "\"}]").getBytes(UTF_8);

    own.send("PATCH", stored(), body, "Content-Type", "application/json-patch+json")
        .expectRefusal(422, "100 segments");
  }

  @Test
  void aBundleDoesNotMultiplyTheBounds() {
    List<ObjectNode> entries = new ArrayList<>();
    for (int i = 0; i < 30; i++) {
      entries.add(Bundles.entry("PATCH", stored(), deleting(COSTLY)));
    }
    patch(stored(), COSTLY).expect(200);

    Reply whole = Bundles.send(own, "transaction", entries).expectRefusal(422, "takes too");
    entries.add(Bundles.entry("PATCH", stored(), deleting("name")));
    List<Integer> statuses = Bundles.statuses(Bundles.send(own, "batch", entries));

    assertThat(whole.errors()).hasSize(1);
    assertThat(statuses.subList(0, 30)).isEqualTo(Collections.nCopies(30, 422));
    assertThat(statuses.get(30)).isEqualTo(200);
  }

  @Test
  void anInvariantIsBounded() {
    fhir.put(withInvariant("name.matches('^(?!X)')")).expectRefusal(422, "own-1", "RE2");
    ObjectNode profile = withInvariant("name" + BILLIONFOLD + ".exists()");
    fhir.put(profile).expect(201);
    try {
      String url = Profiles.url(profile);

      own.post(Profiles.claiming(url, Records.history(patient, "'name':'Ana'")))
          .expectRefusal(422, "own-1", "MiB");
      own.post(Profiles.claiming(url, Records.history(patient, "'name':'Bo'"))).expect(201);
    } finally {
      fhir.delete(Records.path(profile));
    }
  }

  @Test
  void aSearchParameterIsBounded() {
    String code = "x" + Records.newId().replace("-", "");
    String value = HISTORY + ".extension('urn:x:" + code + "').value.ofType(string)";
    String extension = "'extension':[{'url':'urn:x:" + code + "','valueString':'%s'}]";
    try (CustomParameters parameters = new CustomParameters(fhir)) {
      parameters.add(CustomParameters.of(code, "string", value + BILLIONFOLD, HISTORY));

      own.post(Records.history(patient, extension.replace("%s", "Ana")))
          .expectRefusal(422, code, "MiB");
      JsonNode fitting = own.create(Records.history(patient, extension.replace("%s", "Bo")));

      assertThat(own.find(HISTORY + "?" + code + "=Bo")).containsExactly(Records.id(fitting));
    }
  }
}
