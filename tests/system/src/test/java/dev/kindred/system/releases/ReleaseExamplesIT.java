package dev.kindred.system.releases;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Format;
import dev.kindred.api.rest.Query;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.xml.XmlReader;
import dev.kindred.testing.Checkout;
import dev.kindred.testing.Records;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** HL7's examples of each release are stored at its base, and found there and in R5. */
class ReleaseExamplesIT {
  @TestFactory
  Stream<DynamicTest> everyExampleIsKeptAndFound() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    for (Release release : Speaker.whole().toList()) {
      tests.addAll(in(release.segment(), release, Format.JSON));
    }
    tests.addAll(in("xml/r4", Release.R4, Format.XML));
    return tests.stream();
  }

  private static List<DynamicTest> in(String folder, Release release, Format format)
      throws IOException {
    try (Stream<Path> listing = Files.list(Checkout.shared("examples/" + folder))) {
      List<Path> files = listing.sorted().toList();
      assertThat(files).isNotEmpty();
      return files.stream()
          .map(
              file ->
                  DynamicTest.dynamicTest(
                      folder + "/" + file.getFileName(),
                      () -> check(Files.readAllBytes(file), Speaker.of(release), format)))
          .toList();
    }
  }

  private static void check(byte[] bytes, Speaker speaker, Format format) {
    Speaker r5 = Speaker.of(Release.R5);
    JsonNode example =
        format == Format.XML
            ? XmlReader.read(bytes, Definitions.of(speaker.release())).orRefusal()
            : JsonReader.read(bytes);
    String type = Records.type(example);

    // The releases' examples share their ids, so each is stored under a new one.
    ObjectNode stored =
        speaker
            .fhir()
            .send("POST", type, bytes, "Content-Type", format.mediaType(speaker.release()))
            .expect(201)
            .json();

    assertThat(Records.content(speaker.read(Records.path(stored), format)))
        .isEqualTo(Records.content(example));
    r5.read(Records.path(stored), Format.JSON);
    String search = type + "?_id=" + Records.id(stored) + criteria(example);
    assertThat(speaker.fhir().get(search).expect(200).matches()).containsExactly(stored);
    assertThat(r5.fhir().find(search)).containsExactly(Records.id(stored));
  }

  /** Searches by what the example says, under names that all releases share. */
  private static String criteria(JsonNode example) {
    Map<String, String> pointers =
        Map.of(
            "/patient/reference",
            "patient",
            "/subject/reference",
            "subject",
            "/status",
            "status",
            "/gender",
            "gender",
            "/birthDate",
            "birthdate",
            "/identifier/0/value",
            "identifier",
            "/code/coding/0/code",
            "code");
    Query query = Query.EMPTY;
    for (Map.Entry<String, String> pointer : pointers.entrySet()) {
      String value = example.at(pointer.getKey()).asText();
      boolean renamed =
          pointer.getValue().equals("gender") && Records.type(example).equals(Speaker.HISTORY);
      if (!value.isEmpty() && !value.startsWith("#") && !renamed) {
        query = query.with(pointer.getValue(), value);
      }
    }
    return "&" + query.encoded();
  }
}
