package dev.kindred.fmh.writes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.testing.Records;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An operator reads a stored body in SQL, whether it is packed or not. */
@QuarkusTest
class StoredBodiesTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 800, 1000, 40_000})
  void sqlGivesTheJsonAndItsSize(int letters) throws SQLException {
    ObjectNode sent =
        Records.history(
                Records.newPatient(),
                "'identifier':[{'system':'urn:oid:1.2','value':'1'}]",
                Records.encounter("Encounter/1"),
                "'deceasedBoolean':true,'condition':[{'code':"
                    + Records.concept("http://loinc.org", "1")
                    + "}]")
            .put("name", "\"urn:uuid:\t\\" + "ö".repeat(letters));
    String id = Records.id(UnderTest.fhir().create(sent));
    sent.remove("resourceType");

    try (Connection connection = UnderTest.connect();
        PreparedStatement sql =
            connection.prepareStatement(
                "select fmh.body_text(body), fmh.body_size(body), octet_length(body) from fmh.resource where id = ?")) {
      sql.setString(1, id);
      try (ResultSet row = sql.executeQuery()) {
        assertThat(row.next()).isTrue();
        byte[] json = row.getString(1).getBytes(UTF_8);
        assertThat(JsonReader.readTrusted(json)).isEqualTo(sent);
        assertThat(row.getInt(2)).isEqualTo(json.length);
        assertThat(row.getInt(3) < json.length).isEqualTo(letters < 1000);
      }
    }
  }
}
