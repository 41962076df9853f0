package dev.kindred.gateway.rest;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Gzip;
import dev.kindred.testing.Records;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

@QuarkusTest
class GzipMembersTest {
  private final FhirClient fhir = UnderTest.fhir();
  private final ObjectNode record =
      Records.history(Records.newPatient(), "'name':'Ana'").put("id", Records.newId());

  private static byte[] amidEmptyMembers(byte[] plain) throws IOException {
    byte[] empty = Gzip.compress(new byte[0]);
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    for (int i = 0; i <= 40_000; i++) {
      body.writeBytes(i == 20_000 ? Gzip.compress(plain) : empty);
    }
    return body.toByteArray();
  }

  @Test
  void aBodyMayHaveAnyNumberOfEmptyMembersButNoHalfOne() throws IOException {
    byte[] body = amidEmptyMembers(Json.bytes(record));
    String path = Records.path(record);

    fhir.send("PUT", path, amidEmptyMembers(new byte[0]), "Content-Encoding", "gzip").expect(400);
    fhir.send("PUT", path, Arrays.copyOf(body, body.length - 15), "Content-Encoding", "gzip")
        .expectRefusal(400, "not whole gzip");
    fhir.send("PUT", path, body, "Content-Encoding", "gzip").expect(201);
  }

  @Test
  void anImportMayHaveAnyNumberOfEmptyMembers() throws IOException {
    fhir.send("POST", "$import", amidEmptyMembers(Json.bytes(record)), "Content-Encoding", "gzip")
        .expect(200);

    assertThat(fhir.get(Records.path(record)).expect(200).json().path("name").asText())
        .isEqualTo("Ana");
  }
}
