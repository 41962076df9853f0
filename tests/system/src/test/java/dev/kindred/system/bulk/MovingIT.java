package dev.kindred.system.bulk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.system.harness.WalkThrough;
import dev.kindred.testing.Checkout;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Replays docs/use/bulk.md#moving-from-hapi-fhir, from a stand-in that answers in the manner of
 * HAPI FHIR.
 */
class MovingIT {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w+)\n(.*?)^```$");
  private static final String PLACEHOLDER =
      "'extension':[{'url':'http://hapifhir.io/fhir/StructureDefinition/resource-placeholder','valueBoolean':true}]";

  private final FhirClient fhir = Stacks.shared().fhir();
  private final String id = Records.newId();
  private final ObjectNode patient = stored(Records.minimal("Patient"), id, 1);
  private final ObjectNode mother =
      stored(Records.history("https://ehr.example/fhir/Patient/" + id), id, 2);
  private final ObjectNode placeholder =
      stored(Records.object("'resourceType':'RelatedPerson'," + PLACEHOLDER), id, 1);
  private final AtomicInteger polls = new AtomicInteger();

  @TempDir Path folder;

  private static ObjectNode stored(ObjectNode record, String id, int version) {
    ObjectNode stored = BulkClient.version(record, id, version);
    stored.withObjectProperty("meta").put("source", "#request" + version);
    return stored;
  }

  @Test
  void theCommandsMoveTheRecordsWithTheirHistory() throws Exception {
    assumeTrue(
        new ProcessBuilder("bash", "-c", "command -v jq").start().waitFor() == 0,
        "jq is not installed");
    StringBuilder script = new StringBuilder("set -eo pipefail\n");
    StringBuilder shown = new StringBuilder();
    BLOCK
        .matcher(
            Files.readString(Checkout.root().resolve("docs/use/bulk.md"))
                .split("\n## Moving from HAPI FHIR\n", -1)[1])
        .results()
        .forEach(block -> (block.group(1).equals("sh") ? script : shown).append(block.group(2)));
    HttpServer hapi =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    String base = "http://127.0.0.1:" + hapi.getAddress().getPort() + "/fhir";
    hapi.createContext("/fhir", exchange -> answer(exchange, base));
    hapi.start();
    try {
      String output =
          WalkThrough.run(
              script
                  .toString()
                  .replace("http://127.0.0.1:8090/fhir", base)
                  .replace("http://127.0.0.1:8080/fhir", fhir.base())
                  // The server holds other tests' records too.
                  .replace("?_total=", "?_id=" + id + "," + id + "-gone&_total="),
              fhir,
              folder);
      assertThat(output)
          .matches(
              Stream.of(shown.toString().split("…", -1))
                  .map(Pattern::quote)
                  .collect(Collectors.joining(".*")));
    } finally {
      hapi.stop(0);
    }
    assertThat(fhir.get("FamilyMemberHistory?patient=Patient/" + id).matches())
        .containsExactly(mother);
    fhir.get("FamilyMemberHistory/" + id + "/_history/1").expect(200);
    fhir.get("FamilyMemberHistory/" + id + "-gone/_history/1").expect(200);
    fhir.get("FamilyMemberHistory/" + id + "-gone").expect(410);
  }

  private void answer(HttpExchange exchange, String base) throws IOException {
    String path = exchange.getRequestURI().getPath().substring("/fhir".length());
    String gone = "FamilyMemberHistory/" + id + "-gone";
    JsonNode body =
        switch (path) {
          case "/$export-poll-status" ->
              Records.object(
                  "'output':[{'url':'"
                      + base
                      + "/Binary/1'},{'url':'"
                      + base
                      + "/Binary/2'},{'url':'"
                      + base
                      + "/Binary/3'}]");
          case "/Binary/1" -> patient;
          case "/Binary/2" -> mother;
          case "/Binary/3" -> placeholder;
          case "/Patient/_history" -> history(patient);
          case "/FamilyMemberHistory/_history" -> {
            ObjectNode page = history(mother);
            page.putArray("link")
                .add(Records.object("'relation':'next','url':'" + base + "?_getpages=1'"));
            page.withArrayProperty("entry")
                .add(
                    Records.object(
                        "'fullUrl':'"
                            + base
                            + "/"
                            + gone
                            + "','request':{'method':'DELETE','url':'"
                            + gone
                            + "/_history/2'},'response':{'status':'200 OK','etag':'W/\\'2\\''}"));
            yield page;
          }
          case "" -> history(stored(mother, id, 1), stored(mother, id + "-gone", 1));
          case "/RelatedPerson/_history" -> history(placeholder);
          default -> Json.resource("Bundle").put("total", path.startsWith("/List") ? 0 : 1);
        };
    boolean pending =
        path.equals("/$export")
            || (path.equals("/$export-poll-status") && polls.getAndIncrement() == 0);
    exchange.getResponseHeaders().add("Content-Location", base + "/$export-poll-status?_jobId=1");
    exchange.sendResponseHeaders(pending ? 202 : 200, 0);
    exchange.getResponseBody().write(pending ? new byte[0] : Json.bytes(body));
    exchange.close();
  }

  private static ObjectNode history(ObjectNode... versions) {
    ObjectNode bundle = Json.resource("Bundle").put("type", "history");
    for (ObjectNode version : versions) {
      bundle
          .withArrayProperty("entry")
          .add(Records.object("'request':{'method':'PUT'}").<ObjectNode>set("resource", version));
    }
    return bundle;
  }
}
