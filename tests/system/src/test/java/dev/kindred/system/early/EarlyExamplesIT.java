package dev.kindred.system.early;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.xml.XmlReader;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Checkout;
import dev.kindred.testing.Early;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * HL7's examples from before DSTU2 are stored at their base, and read and found there and in R5.
 */
class EarlyExamplesIT {

  @TestFactory
  Stream<DynamicTest> everyExampleIsKeptAndFound() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    for (Release release : List.of(Release.DRAFT_0_5, Release.DRAFT_0_4, Release.DSTU1)) {
      try (Stream<Path> listing = Files.list(Checkout.shared("examples/" + release.segment()))) {
        List<Path> files = listing.filter(Files::isRegularFile).sorted().toList();
        assertThat(files).isNotEmpty();
        files.forEach(
            file ->
                tests.add(
                    DynamicTest.dynamicTest(
                        release + " " + file.getFileName(), () -> check(release, file))));
      }
    }
    return tests.stream();
  }

  private static void check(Release release, Path file) throws IOException {
    FhirClient r5 = Stacks.shared().fhir();
    FhirClient old = r5.at(release);
    String media =
        file.toString().endsWith(".xml") ? "application/xml+fhir" : "application/json+fhir";
    String patient = Records.newPatient();
    byte[] bytes = Files.readString(file).replaceAll("Patient/\\w+", patient).getBytes(UTF_8);
    JsonNode example = tree(bytes, release);
    String type = Records.type(example);

    String id = Early.id(old.send("POST", type, bytes, "Content-Type", media).expect(201));

    assertThat(
            Records.content(
                tree(old.get(type + "/" + id, "Accept", media).expect(200).bytes(), release)))
        .isEqualTo(Records.content(example));
    String parameter = example.has("subject") ? "subject" : "patient";
    assertThat(Early.ids(old.get(type + "?" + parameter + "=" + patient).expect(200)))
        .containsExactly(id);
    assertThat(old.get(type + "?_format=xml&_id=" + id).expect(200).text()).contains(patient);

    String stored = type.equals("FamilyHistory") ? "List" : type;
    assertThat(r5.find(stored + "?patient=" + patient)).containsExactly(id);
    List<JsonNode> records = r5.get("?patient=" + patient).expect(200).matches();
    assertThat(records).hasSize(1 + example.path("relation").size());
    // R5 takes them back, and the old view of that, which has no original to go by, is valid too.
    records.forEach(record -> r5.put(record).expect(200));
    Reply converted = old.get(type + "/" + id).expect(200);
    assertThat(converted.text()).doesNotContain("kindred.example");
    old.send("PUT", type + "/" + id, converted.bytes()).expect(200);
  }

  private static JsonNode tree(byte[] bytes, Release release) {
    return new String(bytes, UTF_8).replace("\uFEFF", "").strip().startsWith("<")
        ? XmlReader.read(bytes, Definitions.of(release)).orRefusal()
        : JsonReader.read(bytes);
  }
}
