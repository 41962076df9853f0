package dev.kindred.system.rest;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.Clients;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The conditional headers of RFC 9110, section 13. */
class ConditionalHeadersIT {
  private static final String PAST = "Sun, 06 Nov 1994 08:49:37 GMT";

  private final FhirClient fhir = Stacks.shared().fhir();

  private static String[] headers(String lines, String lastModified) {
    return Stream.of(lines.replace("PAST", PAST).replace("OWN", lastModified).split(" & "))
        .flatMap(line -> Stream.of(line.split(": ", 2)))
        .toArray(String[]::new);
  }

  private static ObjectNode newPatient() {
    return Json.resource("Patient").put("id", Records.newId()).put("active", true);
  }

  private Reply patch(String target, String... headers) {
    byte[] patch =
        Json.bytes(Json.array().add(Records.object("'op':'add','path':'/gender','value':'other'")));
    return fhir.send(
        "PATCH",
        target,
        patch,
        Stream.concat(Stream.of(headers), Stream.of("Content-Type", "application/json-patch+json"))
            .toArray(String[]::new));
  }

  /** Each row: the headers, the status of a read at version 1, and that of a write. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      If-Match: W/"1"                                                  | 200 | 200
      If-Match: "1"                                                    | 200 | 200
      If-Match: *                                                      | 200 | 200
      If-Match: W/"7", "a,b",, W/"1"                                   | 200 | 200
      If-Match: W/"7", W/"11"                                          | 412 | 412
      If-Match: "xyzzy"                                                | 412 | 412
      If-Match: "01"                                                   | 412 | 412
      If-Match: "7,1"                                                  | 412 | 412
      If-Match: *, W/"1"                                               | 400 | 400
      If-None-Match: *                                                 | 304 | 412
      If-None-Match: "1"                                               | 304 | 412
      If-None-Match: "7", W/"1"                                        | 304 | 412
      If-None-Match: W/"7", "7,1"                                      | 200 | 200
      If-None-Match: latest                                            | 200 | 400
      If-Match: W/"1" & If-None-Match: W/"7"                           | 200 | 200
      If-Match: W/"1" & If-None-Match: W/"1"                           | 304 | 412
      If-Match: W/"7" & If-None-Match: W/"1"                           | 412 | 412
      If-Unmodified-Since: OWN                                         | 200 | 200
      If-Unmodified-Since: PAST                                        | 412 | 412
      If-Unmodified-Since: Sunday, 06-Nov-05 08:49:37 GMT              | 412 | 412
      If-Unmodified-Since: Sun Nov  6 08:49:37 1994                    | 412 | 412
      If-Unmodified-Since: yesterday                                   | 200 | 200
      If-Unmodified-Since: PAST, PAST                                  | 200 | 200
      If-Unmodified-Since: PAST & If-Match: W/"1"                      | 200 | 200
      If-Unmodified-Since: PAST & If-None-Match: W/"1"                 | 412 | 412
      If-Modified-Since: OWN                                           | 304 | 200
      If-Modified-Since: PAST                                          | 200 | 200
      If-Modified-Since: Fri Jan  1 00:00:00 2100                      | 304 | 200
      If-Modified-Since: OWN & If-None-Match: W/"7"                    | 200 | 200
      If-Modified-Since: PAST & If-None-Match: W/"1"                   | 304 | 412
      """)
  void everyRouteWithAVersionJudgesAlike(String lines, int read, int write) {
    Trial trial = new Trial(lines, read, write);
    ObjectNode tag =
        Records.object(
            "'resourceType':'Parameters','parameter':[{'name':'meta','valueMeta':{'tag':[{'code':'x'}]}}]");
    ObjectNode valueSet =
        Json.resource("ValueSet")
            .put("id", Records.newId())
            .put("status", "active")
            .put("url", "urn:example:" + Records.newId());
    ObjectNode family =
        Records.object(
                "'resourceType':'FamilyHistory','patient':{'reference':'"
                    + Records.newPatient()
                    + "'}")
            .put("id", Records.newId());
    FhirClient draft = fhir.at(Release.DRAFT_0_4);

    trial.of(fhir, newPatient(), fhir::put);
    trial.of(fhir, newPatient(), (record, headers) -> patch(Records.path(record), headers));
    trial.of(fhir, newPatient(), (record, headers) -> fhir.delete(Records.path(record), headers));
    trial.of(
        fhir,
        newPatient(),
        (record, headers) ->
            fhir.send("PUT", "Patient?_id=" + Records.id(record), Json.bytes(record), headers));
    trial.of(
        fhir,
        newPatient(),
        (record, headers) -> fhir.delete("Patient?_id=" + Records.id(record), headers));
    trial.of(
        fhir,
        newPatient(),
        (record, headers) ->
            fhir.send("POST", Records.path(record) + "/$meta-add", Json.bytes(tag), headers));
    trial.of(draft, family, draft::put);
    trial.of(fhir, valueSet, fhir::put);
    fhir.delete(Records.path(valueSet)).expect(204);
  }

  private interface Writing {
    Reply send(ObjectNode record, String[] headers);
  }

  private record Trial(String lines, int read, int write) {
    void of(FhirClient client, ObjectNode record, Writing writing) {
      String path = Records.path(record);
      String[] headers =
          headers(lines, String.valueOf(client.put(record).expect(201).header("Last-Modified")));

      Reply got = client.get(path, headers).expect(read);
      client.send("HEAD", path + "/_history/1", new byte[0], headers).expect(read);
      if (read == 304) {
        assertThat(got.header("ETag")).isEqualTo("W/\"1\"");
      }
      Reply written = writing.send(record, headers);
      assertThat(written.status() == 204 ? 200 : written.status())
          .as("%s", written)
          .isEqualTo(write);
      assertThat(client.get(path).header("ETag")).isEqualTo(write == 200 ? "W/\"2\"" : "W/\"1\"");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      If-None-Match: *                   | 201 | 201
      If-None-Match: W/"1", W/"2"        | 201 | 201
      If-Match: *                        | 412 | 412
      If-Match: W/"1", W/"2"             | 412 | 201
      If-Unmodified-Since: PAST          | 201 | 412
      """)
  void aRecordThatIsAbsentOrDeleted(String lines, int absent, int deleted) {
    String[] headers = headers(lines, "");
    ObjectNode gone = newPatient();
    fhir.put(gone).expect(201);
    fhir.delete(Records.path(gone)).expect(204);

    fhir.get(Records.path(newPatient()), headers).expect(404);
    fhir.get(Records.path(gone), headers).expect(410);
    patch(Records.path(newPatient()), headers).expect(404);
    fhir.put(newPatient(), headers).expect(absent);
    fhir.post(newPatient(), headers).expect(absent);
    fhir.send("PUT", "Patient?identifier=" + Records.newId(), Json.bytes(newPatient()), headers)
        .expect(absent);
    fhir.put(gone, headers).expect(deleted);
  }

  @Test
  void whatHasNoVersionMatchesOnlyTheStar() {
    for (String target :
        List.of(
            "Patient?_id=x", "?_id=x", "metadata", "Patient/x/$everything", "/page/sign-in.json")) {
      fhir.get(target, "If-Match", "W/\"1\"").expect(412);
      fhir.get(target, "If-Match", "*", "If-None-Match", "W/\"1\"").expect(200);
      fhir.get(target, "If-Unmodified-Since", PAST).expect(200);
      fhir.get(target, "If-None-Match", "*").expect(304);
    }
    ObjectNode record = newPatient();
    Bundles.send(fhir, "transaction", List.of(Bundles.put(record)), "If-Match", "W/\"1\"")
        .expectRefusal(412, "If-Match");
    fhir.get(Records.path(record)).expect(404);
    fhir.send("POST", Records.path(record) + "/$erase", new byte[0], "If-Unmodified-Since", PAST)
        .expectRefusal(400, "If-Unmodified-Since");
  }

  @Test
  void entriesOfBundlesHaveThemToo() {
    for (String type : List.of("batch", "transaction")) {
      ObjectNode record = fhir.put(newPatient()).json();
      String path = Records.path(record);
      ObjectNode other = Records.history(Records.newPatient()).put("id", Records.newId());
      for (ObjectNode failing :
          List.of(
              Bundles.put(record, "'ifNoneMatch':'7, 1'"),
              Bundles.entry("DELETE", path, "'ifNoneMatch':'*'"),
              Bundles.entry("GET", path, "'ifMatch':'7, 8'"),
              Bundles.post(Bundles.newUrn(), record, "'ifMatch':'1'"))) {
        if (type.equals("batch")) {
          assertThat(Bundles.statuses(Bundles.send(fhir, type, List.of(failing))))
              .containsExactly(412);
        } else {
          Bundles.transaction(fhir, Bundles.put(other), failing).expectRefusal(412, "If-");
          fhir.get(Records.path(other)).expect(404);
        }
      }
      List<ObjectNode> passing =
          List.of(
              Bundles.put(record, "'ifMatch':'7, 1'"),
              Bundles.entry("GET", path, "'ifNoneMatch':'1, 2'"),
              Bundles.entry("GET", path, "'ifModifiedSince':'2100-01-01T00:00:00Z'"));
      assertThat(Bundles.statuses(Bundles.send(fhir, type, passing)))
          .containsExactly(200, 304, 304);
    }
  }

  @Test
  void ofClientsWithOneConditionOnlyOneWrites() throws Exception {
    ObjectNode record = newPatient();

    assertThat(
            Clients.together(
                16, client -> fhir.put(record, "If-None-Match", "\"1\", \"9\"").status()))
        .containsOnly(201, 412)
        .containsOnlyOnce(201);
    assertThat(
            Clients.together(16, client -> fhir.put(record, "If-Match", "\"1\", \"99\"").status()))
        .containsOnly(200, 412)
        .containsOnlyOnce(200);
    assertThat(Clients.together(16, client -> fhir.put(record, "If-None-Match", "\"3\"").status()))
        .containsOnly(200, 412)
        .containsOnlyOnce(200);
  }

  @Test
  void theyTellNothingOfAnotherPatientsRecordAndLetNoStaleCopyIn() {
    ObjectNode first = fhir.create(Records.history(Records.newPatient()));
    fhir.put(first).expect(200);
    FhirClient stranger = fhir.asPatient(Records.newPatient());
    String refusal = stranger.delete(Records.path(first)).expect(403).text();

    for (String lines :
        List.of("If-Match: \"2\", \"9\"", "If-None-Match: \"2\"", "If-Unmodified-Since: PAST")) {
      assertThat(stranger.delete(Records.path(first), headers(lines, "")).expect(403).text())
          .isEqualTo(refusal);
      stranger.get(Records.path(first), headers(lines, "")).expect(404);
    }
    fhir.put(first, "If-None-Match", "\"9\"").expectRefusal(409, "stale");
  }
}
