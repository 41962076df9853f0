package dev.kindred.conformance.releases;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.conformance.releases.RecordGenerator.Richness;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.record.IncomingRecord;
import dev.kindred.fhir.record.StoredBody;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.fhir.record.VersionStamp;
import dev.kindred.fhir.release.Conversion;
import dev.kindred.fhir.xml.XmlReader;
import dev.kindred.fhir.xml.XmlWriter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RoundTripPropertiesTest {
  private static final List<ObjectNode> R5_RECORDS = Seeds.records(Release.R5, Richness.FULL);

  @Test
  void theRecordsHaveEveryElementAndEveryTypeOfExtension() {
    Definitions r5 = Definitions.r5();
    String all = R5_RECORDS.toString();

    assertThat(r5.structure("Extension").properties("value"))
        .extracting(Property::name)
        .filteredOn(name -> !all.contains('"' + name + '"'))
        .isEmpty();
    assertThat(RecordGenerator.STORED)
        .flatMap(type -> r5.structure(type).propertyNames())
        .filteredOn(name -> !all.contains("\"" + name + "\""))
        .isEmpty();
    assertThat(all)
        .contains("\"_given\"", "\"_status\"")
        .contains("\"resourceType\":\"Observation\"", "\"resourceType\":\"Binary\"");
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "R5")
  void anR5RecordComesBackEqual(Release release) {
    Seeds.check(
        Release.R5,
        R5_RECORDS,
        record -> {
          ObjectNode view = Conversion.convert(record, Release.R5, release);
          return Seeds.differences(record, Conversion.convert(view, release, Release.R5));
        });
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "R5")
  void eachViewIsValidInItsReleaseAndSurvivesXml(Release release) {
    Definitions definitions = Definitions.of(release);
    Seeds.check(
        Release.R5,
        R5_RECORDS,
        record -> {
          ObjectNode view = Conversion.convert(record, Release.R5, release);
          List<String> errors = Seeds.errors(view, release);
          if (!errors.isEmpty()) {
            return errors;
          }
          byte[] xml = XmlWriter.bytes(view, definitions, false);
          return Seeds.differences(view, XmlReader.read(xml, definitions).orRefusal());
        });
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "R5")
  void aValidOlderRecordGivesValidR5(Release release) {
    Seeds.check(
        release,
        Seeds.records(release, Richness.FULL),
        record -> Seeds.errors(Conversion.convert(record, release, Release.R5), Release.R5));
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "R5")
  void anOlderRecordComesBack(Release release) {
    Seeds.check(
        release,
        Seeds.records(release, Richness.FULL),
        record -> {
          ObjectNode plain = withoutQuirks(record);
          ObjectNode r5 = Conversion.convert(plain, release, Release.R5);
          return Seeds.differences(
              plain, withoutQuirks(Conversion.convert(r5, Release.R5, release)));
        });
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "R5")
  void aStoredRecordReadsBackEqualInItsOwnRelease(Release release) {
    Seeds.check(
        release,
        Seeds.records(release, Richness.FULL),
        record -> {
          StoredType type = StoredType.named(record.path("resourceType").asText()).orElseThrow();
          VersionStamp stamp = new VersionStamp(type, "r", 1, Instant.EPOCH);
          byte[] read =
              StoredBody.resource(stamp, IncomingRecord.of(record, release).stored(), release);
          return Seeds.differences(unstamped(record), unstamped(JsonReader.readTrusted(read)));
        });
  }

  private static JsonNode unstamped(ObjectNode record) {
    return JsonReader.read(StoredBody.of(record));
  }

  /** Whatever a client deletes, the extensions that it leaves do not make the record invalid. */
  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"R5", "R4B"})
  void anEditedViewGivesValidR5(Release release) {
    Random random = new Random(1);
    List<ObjectNode> edited = new ArrayList<>();
    for (ObjectNode record : R5_RECORDS) {
      ObjectNode view = Conversion.convert(record, Release.R5, release);
      Pruning.cutAnywhere(view, random);
      if (Seeds.errors(view, release).isEmpty()) {
        edited.add(view);
      }
    }
    assertThat(edited).hasSizeGreaterThan(R5_RECORDS.size() / 5);
    Seeds.check(
        release,
        edited,
        view -> Seeds.errors(Conversion.convert(view, release, Release.R5), Release.R5));
  }

  /** Without what comes back only from the original that is kept beside the R5 form. */
  private static ObjectNode withoutQuirks(ObjectNode record) {
    ObjectNode copy = record.deepCopy();
    dropComments(copy);
    copy.path("contained").forEach(inner -> ((ObjectNode) inner).remove("text"));
    for (JsonNode owner : copy.findParents("notDone")) {
      ((ObjectNode) owner).putIfAbsent("status", copy.textNode("partial"));
    }
    return (ObjectNode)
        JsonReader.read(
            copy.toString()
                .replace("AAAA\\nAAAA", "AAAAAAAA")
                .replace(" xmlns=\\\"http://www.w3.org/1999/xhtml\\\"", ""));
  }

  private static void dropComments(JsonNode node) {
    if (node instanceof ObjectNode object) {
      object.remove("fhir_comments");
    }
    node.forEach(RoundTripPropertiesTest::dropComments);
  }
}
