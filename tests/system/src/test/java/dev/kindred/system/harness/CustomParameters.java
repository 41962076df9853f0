package dev.kindred.system.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.Stream;

/** Search parameters with codes of their own, which are deleted again on closing. */
public final class CustomParameters implements AutoCloseable {
  private final FhirClient fhir;
  private final Deque<String> paths = new ArrayDeque<>();

  public CustomParameters(FhirClient fhir) {
    this.fhir = fhir;
  }

  /** A parameter whose id is its code, and that is not stored yet. */
  public static ObjectNode of(String code, String type, String expression, String... bases) {
    ObjectNode parameter =
        Json.resource("SearchParameter")
            .put("id", code)
            .put("url", "https://clinic.example/SearchParameter/" + code)
            .put("status", "active")
            .put("code", code)
            .put("type", type)
            .put("expression", expression);
    Stream.of(bases).forEach(parameter.putArray("base")::add);
    return parameter;
  }

  /** A parameter on the {@link #extension} of the same code. */
  public static ObjectNode onExtension(String code, String type, String... bases) {
    return of(code, type, "extension('urn:example:" + code + "')", bases);
  }

  /** The property of a record, with a value such as {@code 'valueCode':'blue'}. */
  public static String extension(String code, String value) {
    return "'extension':[{'url':'urn:example:" + code + "'," + value + "}]";
  }

  public Reply post(JsonNode parameter) {
    Reply reply = fhir.post(parameter);
    if (reply.status() == 201) {
      paths.push(Records.path(reply.json()));
    }
    return reply;
  }

  public Reply put(JsonNode parameter, String... headers) {
    paths.push(Records.path(parameter));
    return fhir.put(parameter, headers);
  }

  /** Stores a parameter under its id, and waits until it can be used. */
  public void add(JsonNode parameter) {
    Reply reply = put(parameter);
    assertThat(reply.status()).as("%s", reply).isIn(200, 201);
    awaitReady(Records.path(parameter));
  }

  public void awaitReady(String path) {
    await()
        .pollDelay(Duration.ZERO)
        .atMost(Duration.ofMinutes(2))
        .untilAsserted(
            () -> assertThat(fhir.get(path).header("Kindred-Index")).startsWith("ready"));
  }

  /** The latest first, so that a composite goes before its parts. */
  @Override
  public void close() {
    paths.forEach(path -> fhir.delete(path).expect(204));
  }
}
