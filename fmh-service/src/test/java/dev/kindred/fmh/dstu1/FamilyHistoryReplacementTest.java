package dev.kindred.fmh.dstu1;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.dstu1.AssembledFamilyHistory;
import dev.kindred.fhir.dstu1.ExtensionEdits;
import dev.kindred.fhir.json.JsonReader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class FamilyHistoryReplacementTest {
  private static final Release RELEASE = Release.DRAFT_0_4;
  private static final String CARRIED =
      "{'url':'" + ExtensionEdits.OWN + "0.5-FamilyMemberHistory.gender','valueCode':'male'}";

  private final Map<String, ObjectNode> records = new LinkedHashMap<>();
  private @Nullable ObjectNode list;
  private int lastId;

  @Test
  void linksBetweenRelativesBecomeReferencesAndComeBack() {
    String link =
        "'extension':[{'url':'http://hl7.org/fhir/Profile/familyhistory-genetics-pedigree#relationParent','extension':["
            + "{'url':'#relationParent.type','valueCodeableConcept':{'text':'father'}},"
            + "{'url':'#relationParent.identifier','valueUri':'#g'}]}]";
    ObjectNode sent =
        history(
            "'note':'n','_note':{'id':'x'}", relation("FTH", link), relation("GRFTH", "'id':'g'"));
    put(sent);

    assertThat(record("m1").at("/extension/0/extension/1/valueReference/reference").asText())
        .isEqualTo("FamilyMemberHistory/m2");
    assertThat(read()).isEqualTo(sent);
  }

  @Test
  void eachRecordContainsWhatItRefersTo() {
    String contained =
        "'contained':[{'resourceType':'Organization','id':'a'},{'resourceType':'Organization','id':'b','partOf':{'reference':'#a'}},"
            + "{'resourceType':'Organization','id':'c'}]";
    ObjectNode sent =
        history(contained + "," + pointsAt("c"), relation("MTH"), relation("FTH", pointsAt("b")));
    put(sent);

    assertThat(record("m1").has("contained")).isFalse();
    assertThat(record("m2").path("contained").findValuesAsText("id")).containsExactly("a", "b");
    assertThat(read()).isEqualTo(sent);
  }

  @Test
  void containedResourcesThatShareAnIdStayApart() {
    put(history("'note':'n'", relation("MTH"), relation("FTH")));
    for (String id : List.of("m1", "m2")) {
      record(id)
          .setAll(
              json(
                  "{'contained':[{'resourceType':'Organization','id':'o','name':'"
                      + id
                      + "'}],"
                      + pointsAt("o")
                      + "}"));
    }
    ObjectNode read = read();

    assertThat(read.at("/relation/1/extension/0/valueReference/reference").asText())
        .isEqualTo("#" + read.at("/contained/1/id").asText())
        .isNotEqualTo("#o");
    assertThat(read.at("/contained/1/name").asText()).isEqualTo("m2");
  }

  @Test
  void onlyWhatDiffersIsWritten() {
    put(history("'note':'n'", relation("MTH"), relation("BRO", "'name':'Bo'"), relation("SIS")));
    FamilyHistoryReplacement update =
        put(
            history(
                "'note':'n'",
                relation("BRO", "'name':'Bo','note':'well'"),
                relation("SON"),
                relation("MTH")));

    assertThat(update.changed()).containsOnlyKeys("m2");
    assertThat(update.added()).containsOnlyKeys("m4");
    assertThat(update.removed()).containsExactly("m3");
  }

  @Test
  void whatLaterReleasesAddedOutlivesAClientThatDropsIt() {
    put(
        history(
            "'note':'n'", relation("BRO", "'name':'Bo','condition':[{'type':{'text':'gout'}}]")));
    JsonNode carried = json("{'extension':[" + CARRIED + "]}").path("extension");
    record("m1").set("extension", carried);
    ((ObjectNode) record("m1").at("/condition/0")).set("extension", carried);
    put(
        history(
            "'note':'n'",
            relation(
                "BRO",
                "'name':'Bo','condition':[{'type':{'text':'flu'}},{'type':{'text':'gout'},'note':'mild'}]")));

    assertThat(record("m1").path("extension")).isEqualTo(carried);
    assertThat(record("m1").at("/condition/0").has("extension")).isFalse();
    assertThat(record("m1").at("/condition/1/extension")).isEqualTo(carried);
  }

  @Test
  void anotherBrotherInheritsNothingEvenUnderTheSameRelationId() {
    put(
        history(
            "'note':'n'", relation("BRO", "'id':'1','name':'Bo','extension':[" + CARRIED + "]")));
    FamilyHistoryReplacement update =
        put(history("'note':'n'", relation("BRO", "'id':'1','name':'Tom'")));

    assertThat(update.removed()).containsExactly("m1");
    assertThat(record("m2").has("extension")).isFalse();
  }

  @Test
  void aMotherStaysUnderAnotherName() {
    put(history("'note':'n'", relation("MTH", "'name':'Ann'")));

    assertThat(put(history("'note':'n'", relation("MTH", "'name':'Anne'"))).changed())
        .containsOnlyKeys("m1");
  }

  @Test
  void newDataDoesNotInheritAModifier() {
    put(
        history(
            "'note':'n'", relation("MTH", "'note':'wrong','modifierExtension':[" + CARRIED + "]")));
    put(history("'note':'n'", relation("MTH", "'note':'right'")));

    assertThat(read().at("/relation/0").has("modifierExtension")).isFalse();
  }

  @Test
  void aModifierOfTheHistoryIsOnEachMember() {
    ObjectNode sent =
        history(
            "'modifierExtension':[{'url':'urn:example:hearsay','valueBoolean':true}]",
            relation("MTH"));
    put(sent);

    assertThat(record("m1").path("modifierExtension")).isEqualTo(sent.path("modifierExtension"));
    assertThat(read()).isEqualTo(sent);
  }

  @Test
  void anySeriesOfUpdatesReadsBackAsSent() {
    long seed = Long.getLong("kindred.seed", 15);
    Random random = new Random(seed);
    for (int round = 0; round < 500; round++) {
      String[] relations = new String[random.nextInt(6)];
      for (int i = 0; i < relations.length; i++) {
        relations[i] =
            relation(
                List.of("MTH", "BRO", "SIS").get(random.nextInt(3)),
                Stream.of(
                        "'id':'r" + i + "'",
                        "'name':'n" + random.nextInt(3) + "'",
                        "'note':'" + random.nextInt(2) + "'")
                    .filter(unused -> random.nextBoolean())
                    .toArray(String[]::new));
      }
      ObjectNode sent = history("'note':'n'", relations);
      put(sent);

      assertThat(read()).as("seed %d, round %d", seed, round).isEqualTo(sent);
      assertThat(records).hasSize(relations.length);
    }
  }

  private FamilyHistoryReplacement put(ObjectNode history) {
    FamilyHistoryReplacement replacement =
        FamilyHistoryReplacement.of(
            history, list == null ? null : stored(), () -> "m" + ++lastId, RELEASE);
    list = replacement.list();
    records.putAll(replacement.added());
    records.putAll(replacement.changed());
    records.keySet().removeAll(replacement.removed());
    return replacement;
  }

  private ObjectNode read() {
    return stored().history(RELEASE);
  }

  private ObjectNode record(String id) {
    return requireNonNull(records.get(id));
  }

  private AssembledFamilyHistory stored() {
    return AssembledFamilyHistory.of(
        requireNonNull(list),
        reference -> {
          String id = reference.replace("FamilyMemberHistory/", "");
          return new AssembledFamilyHistory.Found(id, record(id));
        });
  }

  private static String pointsAt(String id) {
    return "'extension':[{'url':'urn:example:by','valueReference':{'reference':'#" + id + "'}}]";
  }

  private static String relation(String code, String... properties) {
    return Stream.concat(
            Stream.of("'relationship':{'coding':[{'code':'" + code + "'}]}"), Stream.of(properties))
        .collect(Collectors.joining(",", "{", "}"));
  }

  private static ObjectNode history(String properties, String... relations) {
    return json(
        "{'resourceType':'FamilyHistory','patient':{'reference':'Patient/1'},"
            + properties
            + (relations.length == 0 ? "" : ",'relation':[" + String.join(",", relations) + "]")
            + "}");
  }

  private static ObjectNode json(String text) {
    return JsonReader.readTrusted(text.replace('\'', '"').getBytes(UTF_8));
  }
}
