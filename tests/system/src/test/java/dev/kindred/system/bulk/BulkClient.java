package dev.kindred.system.bulk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Imports and exports through one gateway. */
public record BulkClient(FhirClient fhir) {
  static final String NDJSON = "application/fhir+ndjson";

  /** The record under this id, as a version that was written that many days into 2020. */
  public static ObjectNode version(ObjectNode record, String id, long version) {
    ObjectNode copy = record.deepCopy().put("id", id);
    copy.putObject("meta")
        .put("versionId", Long.toString(version))
        .put("lastUpdated", LocalDate.of(2020, 1, 1).plusDays(version) + "T00:00:00.000Z");
    return copy;
  }

  public static JsonNode deletion(String path, long version) {
    return Records.object(
        "'resourceType':'Bundle','type':'transaction','entry':[{'request':{'extension':[{'url':'https://kindred.example/fhir/StructureDefinition/deletion-version','valueId':'"
            + version
            + "'}],'method':'DELETE','url':'"
            + path
            + "'}}]");
  }

  public static byte[] ndjson(List<? extends JsonNode> lines) {
    return lines.stream()
        .map(line -> Json.text(line) + "\n")
        .collect(Collectors.joining())
        .getBytes(UTF_8);
  }

  public static String counts(Reply report) {
    return report.json().at("/issue/0/diagnostics").asText();
  }

  public static List<String> refusals(Reply report) {
    return report.errors().stream().map(issue -> issue.path("diagnostics").asText()).toList();
  }

  public Reply load(List<? extends JsonNode> lines) {
    return load("", ndjson(lines));
  }

  public Reply loadFromOneSource(List<? extends JsonNode> lines) {
    return load("?source=https://ehr.example", ndjson(lines));
  }

  Reply load(String query, byte[] body) {
    return fhir.send("POST", "$import" + query, body, "Content-Type", NDJSON);
  }

  /** The status URL. */
  public String kickOff(String target) {
    return requireNonNull(
        fhir.get(target, "Prefer", "respond-async").expect(202).header("Content-Location"));
  }

  public Reply finished(String status) {
    return await()
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofMinutes(2))
        .until(() -> get(status), reply -> reply.status() != 202);
  }

  public ObjectNode export(String target) {
    return finished(kickOff(target)).expect(200).json();
  }

  /** An export of what changes from now on. */
  public String exportFromNow() {
    return "$export?_since=" + export("$export?_since=2900").path("transactionTime").asText();
  }

  /** The lines of the manifest's {@code output} or {@code deleted} files. */
  public List<ObjectNode> lines(JsonNode manifest, String section) {
    List<ObjectNode> all = new ArrayList<>();
    for (JsonNode file : manifest.path(section)) {
      Reply reply = get(file.path("url").asText(), "Accept", NDJSON).expect(200);
      assertThat(reply.header("Content-Type")).isEqualTo(NDJSON);
      List<ObjectNode> lines =
          reply.text().lines().map(line -> JsonReader.readTrusted(line.getBytes(UTF_8))).toList();
      assertThat(lines)
          .hasSize(file.path("count").asInt())
          .allMatch(line -> Records.type(line).equals(file.path("type").asText()));
      all.addAll(lines);
    }
    return all;
  }

  /** Gets a URL under any public base. */
  public Reply get(String url, String... headers) {
    return fhir.get(target(url), headers);
  }

  public static String target(String url) {
    return url.substring(url.indexOf('$'));
  }
}
