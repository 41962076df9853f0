package dev.kindred.fhir.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a record of the oldest releases says is in R5's own elements, where searches look. */
class OldestRecordsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          DSTU1     | RelatedPerson | "patient":{"reference":"Patient/1"},"relationship":{"text":"neighbour"} | /relationship/0/text | neighbour
          DSTU1     | RelatedPerson | "patient":{"reference":"Patient/1"},"relationship":{"coding":[{"system":"http://hl7.org/fhir/familial-relationship","code":"father"}]} | /relationship/0/coding/0/code | FTH
          DRAFT_0_4 | RelatedPerson | "patient":{"reference":"Patient/1"},"relationship":{"coding":[{"system":"http://hl7.org/fhir/v3/RoleCode","code":"GUARD"}]} | /relationship/0/coding/0/code | GUARD
          DSTU1     | Patient | "maritalStatus":{"text":"widowed"} | /maritalStatus/text | widowed
          DRAFT_0_5 | FamilyMemberHistory | "patient":{"reference":"Patient/1"},"relationship":{"text":"aunt"},"date":"2014-01-02T10:00:00" | /date | 2014-01-02
          DRAFT_0_5 | FamilyMemberHistory | "patient":{"reference":"Patient/1"},"relationship":{"text":"aunt"},"date":"2014-01-02T10:00:00Z" | /date | 2014-01-02T10:00:00Z
          DSTU1     | List | "mode":"working","date":"2014-01-02T10:00" | /date | 2014-01-02
          DSTU1     | Patient | "deceasedDateTime":"2001-01-02T10:00" | /deceasedDateTime | 2001-01-02
          DSTU1     | Patient | "deceasedDateTime":"2001-01-02T10:00:00" | /deceasedDateTime | 2001-01-02
          DSTU1     | Patient | "birthDate":"1970-01-02T10:00" | /birthDate | 1970-01-02
          DSTU1     | Patient | "name":[{"period":{"start":"2001-01-02T10:00:00","end":"2001-01-02T11:00"}}] | /name/0/period/end | 2001-01-02
          DSTU1     | Patient | "name":[{"period":{"start":"2001-01-02T10:00","end":"1950"}}] | /name/0/period/start | ''
          """)
  void itIsShownInR5AndComesBackEqual(
      Release origin, String type, String members, String pointer, String shown) {
    ObjectNode record =
        (ObjectNode) JsonReader.read("{\"resourceType\":\"" + type + "\"," + members + "}");

    ObjectNode stored = Conversion.convert(record, origin, Release.R5);

    assertThat(Conversion.errors(record, origin)).isEmpty();
    assertThat(stored.at(pointer).asText()).isEqualTo(shown);
    assertThat(Conversion.convert(stored, Release.R5, origin)).isEqualTo(record);
    ObjectNode dstu2 = Conversion.convert(stored, Release.R5, Release.DSTU2);
    assertThat(Conversion.errors(dstu2, Release.DSTU2)).isEmpty();
    assertThat(Conversion.convert(dstu2, Release.DSTU2, Release.R5)).isEqualTo(stored);
  }
}
