package dev.kindred.conformance.releases;

import static org.assertj.core.api.Assertions.assertThat;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.parser.IParser;
import ca.uhn.fhir.parser.StrictErrorHandler;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.conformance.releases.RecordGenerator.Richness;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.release.Conversion;
import dev.kindred.fhir.xml.XmlWriter;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.hl7.fhir.convertors.factory.VersionConvertorFactory_30_50;
import org.hl7.fhir.convertors.factory.VersionConvertorFactory_40_50;
import org.hl7.fhir.instance.model.api.IBaseResource;
import org.hl7.fhir.r5.model.Resource;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class HapiOracleTest {
  @ParameterizedTest
  @EnumSource(names = {"R4", "STU3"})
  void eachViewParsesInHapisStrictParsers(Release release) {
    IParser xml = context(release).newXmlParser().setParserErrorHandler(new StrictErrorHandler());
    Seeds.check(
        Release.R5,
        Seeds.records(Release.R5, Richness.FULL),
        record -> {
          ObjectNode view = Conversion.convert(record, Release.R5, release);
          json(release).parseResource(view.toString());
          xml.parseResource(
              new ByteArrayInputStream(XmlWriter.bytes(view, Definitions.of(release), false)));
          return List.of();
        });
  }

  /** HL7's converters drop elements, and may break the target's rules; the rest is compared. */
  @ParameterizedTest
  @EnumSource(names = {"R4", "STU3"})
  void whatHl7sConverterKeepsIsConvertedAlike(Release release) {
    AtomicInteger compared = new AtomicInteger();
    List<ObjectNode> records = Seeds.records(Release.R5, Richness.PLAIN);
    Seeds.check(
        Release.R5,
        records,
        record -> {
          List<String> differences = new ArrayList<>();
          ObjectNode back = up(down(record, release), release);
          ObjectNode kept = record.deepCopy();
          kept.properties()
              .removeIf(member -> !member.getValue().equals(back.get(member.getKey())));
          ObjectNode theirs = down(kept, release);
          if (!Seeds.errors(theirs, release).isEmpty()) {
            return differences;
          }
          ObjectNode ours = Conversion.convert(record, Release.R5, release);
          for (var member : theirs.properties()) {
            if (!member.getKey().equals("extension")) {
              compared.incrementAndGet();
              Seeds.differences(member.getValue(), ours.path(member.getKey()))
                  .forEach(difference -> differences.add(member.getKey() + difference));
            }
          }
          return differences;
        });
    assertThat(compared).hasValueGreaterThan(records.size() * 3);
  }

  private static ObjectNode down(JsonNode record, Release release) {
    Resource r5 = (Resource) json(Release.R5).parseResource(record.toString());
    return tree(
        release == Release.R4
            ? VersionConvertorFactory_40_50.convertResource(r5)
            : VersionConvertorFactory_30_50.convertResource(r5),
        release);
  }

  private static ObjectNode up(JsonNode record, Release release) {
    IBaseResource older = json(release).parseResource(record.toString());
    return tree(
        older instanceof org.hl7.fhir.r4.model.Resource r4
            ? VersionConvertorFactory_40_50.convertResource(r4)
            : VersionConvertorFactory_30_50.convertResource(
                (org.hl7.fhir.dstu3.model.Resource) older),
        Release.R5);
  }

  private static ObjectNode tree(IBaseResource resource, Release release) {
    return (ObjectNode) JsonReader.read(json(release).encodeResourceToString(resource));
  }

  private static IParser json(Release release) {
    return context(release)
        .newJsonParser()
        .setStripVersionsFromReferences(false)
        .setParserErrorHandler(new StrictErrorHandler());
  }

  private static FhirContext context(Release release) {
    return switch (release) {
      case R4 -> FhirContext.forR4Cached();
      case STU3 -> FhirContext.forDstu3Cached();
      default -> FhirContext.forR5Cached();
    };
  }
}
