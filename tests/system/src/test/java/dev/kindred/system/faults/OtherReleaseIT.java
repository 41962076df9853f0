package dev.kindred.system.faults;

import com.sun.net.httpserver.HttpServer;
import dev.kindred.fhir.json.Json;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Stack;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A gateway in front of services whose replies do not name its protocol. */
class OtherReleaseIT {
  @Test
  void noReplyOfTheirsReachesTheClient() throws IOException {
    HttpServer earlier =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    earlier.createContext(
        "/",
        exchange -> {
          byte[] body = Json.bytes(Records.minimal("List"));
          exchange.getRequestBody().readAllBytes();
          exchange.sendResponseHeaders(200, body.length);
          exchange.getResponseBody().write(body);
          exchange.close();
        });
    earlier.start();
    String url = "http://127.0.0.1:" + earlier.getAddress().getPort();
    try (Stack stack = Stack.empty("other-release")) {
      ApplicationProcess gateway =
          stack.add(
              Application.GATEWAY,
              Map.of("KINDRED_FMH_URLS", url, "KINDRED_RELATEDPERSON_URLS", url));
      gateway.awaitReady();
      FhirClient fhir = new FhirClient(gateway.url());

      fhir.get("List/1").expectRefusal(503, "different releases");
      fhir.get("Patient/1/$pedigree").expectRefusal(503, "different releases");
      fhir.post(Records.minimal("List"))
          .expectRefusal(503, "different releases", "may have been stored");
    } finally {
      earlier.stop(0);
    }
  }
}
