package dev.kindred.system.rest;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.ExactNumber;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a client stored comes back the same, by every way of reading it. */
class FidelityIT {
  private static final int[] LETTERS =
      "abcXYZ09 \"\\/<&%,|$éß中ש😀\u2028\t\n".codePoints().toArray();

  private final FhirClient fhir = Stacks.shared().fhir();

  @ParameterizedTest
  @ValueSource(strings = {"42.50", "1.2E+2", "1e-7", "0.000", "-0.0", "100", "0.12345678901234567"})
  void aDecimalKeepsItsDigits(String digits) {
    assertKept(
        Records.history(
            Records.newPatient(),
            "'extension':[{'url':'urn:example:score','valueDecimal':" + digits + "}]"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'patient':{'reference':'Patient/1/_history/2'}",
        "'name':[{'given':[null,'Ann'],'_given':[{'extension':[{'url':'urn:example:x','valueCode':'a'}]},null]}]",
        "'name':[{'_given':[{'extension':[{'url':'urn:example:x','valueCode':'a'}]}]}]",
        "'_birthDate':{'id':'b','extension':[{'url':'urn:example:x','valueBoolean':false}]}",
        "'period':{'start':'2020-01-01T10:00:00.120+05:30','end':'2021-01-01T00:00:00-00:00'}",
        "'name':[{'text':'e\u0301 is not \u00e9; 中文 😀  </script> %s $1'}]",
        "'meta':{'source':'urn:example:app','tag':[{'code':'b'},{'code':'a'}],'security':[{'code':'R'}]}",
        "'meta':{'extension':[{'url':'urn:example:x','valueInteger64':'9007199254740993'}]}",
        "'_id':{'extension':[{'url':'urn:example:x','valueCode':'a'}]}",
        "'text':{'status':'generated','div':'<div xmlns=\\'http://www.w3.org/1999/xhtml\\'>a&#160;&amp;  <b>b</b><br /></div>'}",
        "'contained':[{'resourceType':'Patient','id':'p','active':true}],'patient':{'reference':'#p'}"
      })
  void nothingIsTidiedAway(String properties) {
    assertKept(Records.relatedPerson(Records.newPatient(), properties));
  }

  @Test
  void everyPartOfAFamilyMemberHistoryIsKept() {
    assertKept(
        Records.history(
            Records.newPatient(),
            Records.identifier("whole"),
            Records.encounter("Encounter/" + Records.newId()),
            """
            'instantiatesCanonical':['https://forms.example/Questionnaire/q|2'],
            'instantiatesUri':['urn:example:protocol'],
            'dataAbsentReason':{'text':'partly withheld'},'date':'2024-05-06T07:08:09+02:00',
            'participant':[{'function':{'text':'author'},'actor':{'reference':'Practitioner/1'}}],
            'name':'Test relative','sex':{'text':'female'},
            'bornPeriod':{'start':'1950','end':'1952'},'deceasedString':'in her sixties',
            'reason':[{'concept':{'text':'screening'},'reference':{'reference':'Condition/1'}}],
            'note':[{'authorString':'Test author','time':'2024-05-06','text':'*Fictional*'}],
            'condition':[{'code':{'text':'breast cancer'},'outcome':{'text':'remission'},
              'contributedToDeath':false,'note':[{'text':'left'}],
              'onsetAge':{'value':42.50,'system':'http://unitsofmeasure.org','code':'a'}}],
            'procedure':[{'code':{'text':'mastectomy'},'outcome':{'text':'successful'},
              'contributedToDeath':false,'performedDateTime':'1994-03','note':[{'text':'left'}]}]
            """));
  }

  @Test
  void aNameAndAnIdentifierOfFiveThousandLettersAreFound() {
    Random random = new Random(5000);
    StringBuilder letters = new StringBuilder(Records.newId());
    random.ints(5000, 'a', 'z').forEach(letters::appendCodePoint);
    String nearMiss = letters.substring(0, letters.length() - 1) + "z";
    String id =
        assertKept(
            Records.relatedPerson(
                Records.newPatient(),
                Records.identifier(letters.toString()),
                "'name':[{'family':'" + letters + "'}]"));

    for (String search : List.of("RelatedPerson?name=", "RelatedPerson?identifier=")) {
      assertThat(fhir.find(search + letters)).containsExactly(id);
      assertThat(fhir.find(search + nearMiss)).isEmpty();
    }
  }

  @Test
  void aPatientReferenceOfFiveThousandLettersIsFound() {
    StringBuilder patient = new StringBuilder("https://other.example/");
    new Random(5001).ints(5000, 'a', 'z').forEach(patient::appendCodePoint);
    patient.append('/').append(Records.newPatient());
    String id = assertKept(Records.history(patient.toString()));

    assertThat(fhir.find("FamilyMemberHistory?patient=" + patient)).containsExactly(id);
  }

  @ParameterizedTest(name = "seed {0}")
  @ValueSource(longs = {1, 2, 3})
  void anyValidRecordComesBackTheSame(long seed) {
    Random random = new Random(seed);
    for (int i = 0; i < 25; i++) {
      ObjectNode record = Records.minimal(Records.TYPES.get(random.nextInt(Records.TYPES.size())));
      record.putArray("identifier").addObject().put("value", text(random));
      addExtensions(record, random, 3);
      if (random.nextBoolean()) {
        addExtensions(record.putObject("meta"), random, 1);
      }
      List<Map.Entry<String, JsonNode>> properties = new ArrayList<>(record.properties());
      Collections.shuffle(properties, random);
      ObjectNode shuffled = Json.object();
      properties.forEach(property -> shuffled.set(property.getKey(), property.getValue()));
      assertKept(shuffled);
    }
  }

  private static void addExtensions(ObjectNode element, Random random, int depth) {
    ArrayNode extensions = element.putArray("extension");
    for (int i = random.nextInt(3); i >= 0; i--) {
      ObjectNode extension = extensions.addObject().put("url", "urn:example:" + random.nextInt(9));
      switch (random.nextInt(depth > 0 ? 6 : 4)) {
        case 0 -> extension.put("valueString", text(random));
        case 1 -> extension.put("valueBoolean", random.nextBoolean());
        case 2 -> extension.set("valueInteger", new ExactNumber(String.valueOf(random.nextInt())));
        case 3 -> extension.set("valueDecimal", decimal(random));
        case 4 -> addExtensions(extension.putObject("_valueString"), random, depth - 1);
        default -> addExtensions(extension, random, depth - 1);
      }
    }
  }

  private static ExactNumber decimal(Random random) {
    String digits = random.nextInt(-999, 999) + "." + random.nextInt(99);
    String exponent = List.of("", "", "e3", "E-2", "E+10").get(random.nextInt(5));
    return new ExactNumber(digits + "0".repeat(random.nextInt(4)) + exponent);
  }

  private static String text(Random random) {
    StringBuilder text = new StringBuilder("x");
    random
        .ints(random.nextInt(30), 0, LETTERS.length)
        .forEach(i -> text.appendCodePoint(LETTERS[i]));
    return text.append('x').toString();
  }

  private String assertKept(ObjectNode record) {
    ObjectNode stored = fhir.create(record);
    String path = Records.path(stored);
    assertThat(Records.content(stored)).isEqualTo(record);
    assertThat(fhir.get(path).json()).isEqualTo(stored);
    assertThat(fhir.get(Records.type(stored) + "?_id=" + Records.id(stored)).matches())
        .containsExactly(stored);
    assertThat(fhir.get("?_id=" + Records.id(stored)).matches()).containsExactly(stored);
    assertThat(Records.content(fhir.put(stored).expect(200).json())).isEqualTo(record);
    assertThat(fhir.get(path + "/_history").json().at("/entry/1/resource")).isEqualTo(stored);
    return Records.id(stored);
  }
}
