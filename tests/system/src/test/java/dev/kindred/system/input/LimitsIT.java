package dev.kindred.system.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Gzip;
import dev.kindred.testing.RawConnection;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.io.EOFException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each limit lets through what is just inside it, and refuses what is just past it. */
class LimitsIT {
  private static final int BODY_LIMIT = 16 * 1024 * 1024;
  private static final String JSON = "Content-Type: application/fhir+json";

  private final FhirClient fhir = Stacks.shared().fhir();

  @Test
  void aBodyAtTheLimitIsStoredWhole() {
    ObjectNode record = Records.minimal("Patient");
    record
        .putArray("photo")
        .addObject()
        .put("contentType", "image/png")
        .put("data", "QUJD".repeat(BODY_LIMIT / 4 - 100));
    Reply created =
        fhir.send("POST", "Patient", padded(record, BODY_LIMIT), "Prefer", "return=minimal")
            .expect(201);

    ObjectNode stored = fhir.follow(created.header("Location")).expect(200).json();
    fhir.delete(Records.path(stored)).expect(204);
    assertThat(Records.content(stored).equals(record)).as("the record is the same").isTrue();
  }

  @Test
  void aLongerBodyIsRefused() {
    fhir.send("POST", "Patient", tooLong()).expectRefusal(413, "16");
  }

  @Test
  void aDeclaredLengthIsRefusedBeforeTheBodyIsSent() throws IOException {
    try (RawConnection connection = new RawConnection(fhir)) {
      connection.sendHead("POST /fhir/Patient", JSON, "Content-Length: " + (BODY_LIMIT + 1));
      connection.reply().expectRefusal(413, "16");
    }
  }

  @Test
  void aChunkedBodyHasTheSameLimit() throws IOException {
    postChunked(Json.bytes(Records.minimal("Patient"))).expect(201);
    postChunked(tooLong()).expectRefusal(413, "16");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "zz\r\n",
        "-1\r\n",
        "fffffffffffffffff\r\n",
        "1\r\n  more\r\n0\r\n\r\n",
        "0\r\n\0: x\r\n\r\n"
      })
  void aMalformedChunkIsRefusedAndNothingIsStored(String framing) throws IOException {
    ObjectNode record = Records.minimal("Patient").put("id", Records.newId());
    // A token that is new has the server check it while the chunks arrive.
    for (FhirClient client :
        List.of(fhir, fhir.withScopes("system/*.*", "'sub':'" + Records.newId() + "'"))) {
      try (RawConnection connection = new RawConnection(client)) {
        connection.sendHead(
            "PUT /fhir/" + Records.path(record), JSON, "Transfer-Encoding: chunked");
        connection.writeChunk(Json.bytes(record));
        connection.write(framing.getBytes(UTF_8));

        assertThat(connection.reply().expectRefusal(400, "chunk").header("Connection"))
            .isEqualTo("close");
      }
    }
    fhir.get(Records.path(record)).expect(404);
  }

  @Test
  void aMalformedChunkEndsAnImportAndItsConnection() throws IOException {
    try (RawConnection connection = new RawConnection(fhir)) {
      connection.sendHead(
          "POST /fhir/$import",
          "Content-Type: application/fhir+ndjson",
          "Transfer-Encoding: chunked");
      connection.write("zz\r\n".getBytes(UTF_8));

      connection.reply().expectRefusal(400, "chunk");
      assertThatThrownBy(connection::reply).isInstanceOf(EOFException.class);
    }
  }

  @Test
  void theLimitAppliesAfterDecompression() throws IOException {
    fhir.send("POST", "Patient", Gzip.compress(tooLong()), "Content-Encoding", "gzip")
        .expectRefusal(413, "16");
  }

  @Test
  void aClientThatAsksFirstIsToldToContinue() throws IOException {
    byte[] body = Json.bytes(Records.minimal("Patient"));
    try (RawConnection connection = new RawConnection(fhir)) {
      connection.sendHead(
          "POST /fhir/Patient", JSON, "Expect: 100-continue", "Content-Length: " + body.length);
      connection.reply().expect(100);
      connection.write(body);
      connection.reply().expect(201);
    }
  }

  @Test
  void nestingStopsAtAHundredLevels() {
    ObjectNode deepest = nested(49, "'valueCoding':{'code':'a'}");
    String id = Records.id(fhir.create(deepest));
    assertThat(fhir.get("?_id=" + id).expect(200).matches())
        .map(Records::content)
        .containsExactly(deepest);

    fhir.post(nested(50, "'valueCode':'a'")).expectRefusal(400, "100");
    fhir.send("POST", "Patient", "[".repeat(100_000).getBytes(UTF_8)).expectRefusal(400, "100");
  }

  @Test
  void anEndlessUrlIsExplained() throws IOException {
    RawConnection.exchange(fhir, "GET /fhir/Patient?name=" + "a".repeat(100_000), "")
        .expectRefusal(414);
  }

  /** The record is one level, and each extension two: its array and itself. */
  private static ObjectNode nested(int extensions, String innermost) {
    return Records.with(
        Records.minimal("Patient"),
        "'extension':[{'url':'urn:example:x',".repeat(extensions)
            + innermost
            + "}]".repeat(extensions));
  }

  private Reply postChunked(byte[] body) throws IOException {
    try (RawConnection connection = new RawConnection(fhir)) {
      connection.sendHead("POST /fhir/Patient", JSON, "Transfer-Encoding: chunked");
      connection.writeChunk(body);
      connection.writeChunk(new byte[0]);
      return connection.reply();
    }
  }

  private static byte[] tooLong() {
    return padded(Records.minimal("Patient"), BODY_LIMIT + 1);
  }

  private static byte[] padded(JsonNode record, int length) {
    byte[] json = Json.bytes(record);
    byte[] body = Arrays.copyOf(json, length);
    Arrays.fill(body, json.length, length, (byte) ' ');
    return body;
  }
}
