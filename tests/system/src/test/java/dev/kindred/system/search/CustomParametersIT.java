package dev.kindred.system.search;

import static dev.kindred.testing.CustomParameters.extension;
import static dev.kindred.testing.CustomParameters.onExtension;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.validation.Validator;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.CustomParameters;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A posted SearchParameter works or is refused. */
class CustomParametersIT {
  private static final String FMH = "FamilyMemberHistory";

  private final FhirClient fhir = Stacks.shared().fhir();
  private final CustomParameters parameters = new CustomParameters(fhir);
  private final String code = Records.newId();
  private final String patient = Records.newPatient();

  @AfterEach
  void deleteParameters() {
    parameters.close();
  }

  private String create(String type, String... properties) {
    return Records.id(fhir.create(Records.of(type, patient, properties)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          token; 'valueCoding':{'system':'urn:s','code':'a'}; 'valueCoding':{'system':'urn:t','code':'a'}; urn:s|a
          string; 'valueString':'Zoë'; 'valueString':'Zola'; zoe
          date; 'valueDate':'2020-05-01'; 'valueDate':'2021-01-01'; 2020
          number; 'valueInteger':4; 'valueDecimal':5.5; lt5
          quantity; 'valueQuantity':{'value':3,'unit':'kg'}; 'valueQuantity':{'value':3,'unit':'lb'}; 3||kg
          uri; 'valueUri':'urn:a'; 'valueUri':'urn:ab'; urn:a
          reference; 'valueReference':{'reference':'Device/1'}; 'valueReference':{'reference':'Group/1'}; Device/1
          """)
  void eachKindFindsOldAndNewRecords(String kind, String hit, String miss, String value) {
    ObjectNode old = fhir.create(Records.of("List", patient, extension(code, hit)));
    create("List", extension(code, miss));

    parameters.add(onExtension(code, kind, "List"));

    String later = create("List", extension(code, hit));
    assertThat(fhir.find("List?" + code + "=" + value)).containsExactly(Records.id(old), later);
    assertThat(fhir.get(Records.path(old)).json()).isEqualTo(old);
  }

  @Test
  void aParameterOnAllTypesServesEveryWayToSearch() {
    String target = create("RelatedPerson", "'name':[{'family':'" + code + "'}]");
    String link = extension(code, "'valueReference':{'reference':'RelatedPerson/" + target + "'}");
    String history = create(FMH, link);
    String person = create("RelatedPerson", link);

    parameters.add(onExtension(code, "reference", "DomainResource"));

    String search = code + "=RelatedPerson/" + target;
    assertThat(fhir.find("?" + search)).containsExactlyInAnyOrder(history, person);
    assertThat(fhir.find(FMH + "?" + code + ":RelatedPerson.name=" + code))
        .containsExactly(history);
    assertThat(fhir.find("RelatedPerson?patient=" + patient + "&_sort=" + code))
        .containsExactly(person, target);
    assertThat(
            fhir.get(FMH + "?_id=" + history + "&_include=" + FMH + ":" + code).expect(200).text())
        .contains("\"family\":\"" + code);
    assertThat(
            Records.id(
                fhir.post(Records.relatedPerson(patient), "If-None-Exist", search)
                    .expect(200)
                    .json()))
        .isEqualTo(person);
    assertThat(fhir.get("metadata").text()).contains("\"name\":\"" + code + "\"");
  }

  @Test
  void basesThatAreNotStoredHereAreNoObstacle() {
    String person = create("RelatedPerson", extension(code, "'valueCode':'a'"));
    ObjectNode parameter = onExtension(code, "token", "RelatedPerson");
    parameter.withArrayProperty("base").add("Practitioner");
    parameter.put("expression", "Practitioner.active | " + parameter.path("expression").asText());

    parameters.add(parameter);

    assertThat(fhir.find("RelatedPerson?" + code + "=a")).containsExactly(person);
  }

  @Test
  void aBatchStoresAParameterAndATransactionUsesIt() {
    String person = create("RelatedPerson", extension(code, "'valueCode':'a'"));
    ObjectNode parameter = onExtension(code, "token", "RelatedPerson");

    Bundles.transaction(fhir, Bundles.put(parameter)).expectRefusal(400, "batch");
    assertThat(Bundles.statuses(Bundles.send(fhir, "batch", List.of(Bundles.put(parameter)))))
        .containsExactly(201);
    parameters.add(parameter);

    ObjectNode list =
        Records.of(
            "List", patient, "'entry':[{'item':{'reference':'RelatedPerson?" + code + "=a'}}]");
    Bundles.transaction(fhir, Bundles.post(Bundles.newUrn(), list)).expect(200);
    assertThat(fhir.find("List?item=RelatedPerson/" + person)).hasSize(1);
    Reply xml = fhir.get(Records.path(parameter) + "?_format=xml&_summary=true").expect(200);
    assertThat(xml.text()).contains("<code value=\"" + code + "\"", "SUBSETTED");
    assertThat(xml.header("Kindred-Index")).isEqualTo("ready");
  }

  @Test
  void aCompositeMatchesWithinOneElementAndKeepsItsParts() {
    String conditions =
        "'condition':[{'code':%s,'contributedToDeath':true},{'code':%s,'contributedToDeath':false}]";
    String own = Records.concept("urn:s", code);
    String other = Records.concept("urn:s", "other");
    String hit = create(FMH, conditions.formatted(own, other));
    create(FMH, conditions.formatted(other, own));
    ObjectNode part =
        CustomParameters.of(code + "-fatal", "token", "condition.contributedToDeath", FMH);
    ObjectNode composite = CustomParameters.of(code, "composite", FMH + ".condition", FMH);
    ArrayNode components = composite.putArray("component");
    components
        .addObject()
        .put("definition", "http://hl7.org/fhir/SearchParameter/clinical-code")
        .put("expression", "code");
    components
        .addObject()
        .put("definition", part.path("url").asText())
        .put("expression", "contributedToDeath");

    fhir.put(composite).expectRefusal(400, "component[1].definition");
    parameters.add(part);
    parameters.add(composite);

    assertThat(fhir.find(FMH + "?" + code + "=" + code + "$true")).containsExactly(hit);
    fhir.delete(Records.path(part)).expectRefusal(409, code);
  }

  @Test
  void aParameterIsUpdatedRetiredAndDeleted() {
    String id = create("List", "'title':'" + code + "a','note':[{'text':'" + code + "b'}]");
    ObjectNode parameter =
        CustomParameters.of(code, "string", "List.title", "List").put("status", "draft");
    String path = Records.path(parameter);
    String search = "List?" + code + "=" + code;
    parameters.add(parameter);
    assertThat(Records.content(fhir.get(path).expect(200).json()))
        .isEqualTo(Records.content(parameter));
    assertThat(fhir.find(search + "a")).containsExactly(id);

    parameter.put("expression", "List.note.text");
    fhir.put(parameter, "If-Match", "W/\"7\"").expectRefusal(412, "version 1");
    Reply updated =
        fhir.put(parameter, "If-Match", "W/\"1\"", "Prefer", "return=OperationOutcome").expect(200);
    assertThat(updated.text()).contains("in force");
    assertThat(fhir.follow(requireNonNull(updated.header("Location"))).header("ETag"))
        .isEqualTo("W/\"2\"");
    parameters.awaitReady(path);
    assertThat(fhir.find(search + "a")).isEmpty();
    assertThat(fhir.find(search + "b")).containsExactly(id);

    assertThat(fhir.put(parameter.put("status", "retired")).expect(200).header("Kindred-Index"))
        .isEqualTo("retired");
    fhir.get(search).expectRefusal(400, "unknown search parameter");
    String meanwhile = create("List", "'note':[{'text':'" + code + "b'}]");
    parameters.add(parameter.put("status", "active"));
    assertThat(fhir.find(search + "b")).containsExactly(id, meanwhile);

    fhir.delete(path).expect(204);
    fhir.get(path).expectRefusal(410, "deleted");
    fhir.get(search).expectRefusal(400, "unknown search parameter");
  }

  @Test
  void aRepeatIsHarmlessAndAClashIsAConflict() {
    ObjectNode parameter = onExtension(code, "token", "List");
    ObjectNode stored = parameters.post(parameter).expect(201).json();

    assertThat(parameters.post(parameter).expect(200).json()).isEqualTo(stored);
    ObjectNode other = parameter.deepCopy().put("type", "string");
    fhir.post(other, "If-None-Exist", "code=" + code).expect(200);
    parameters.post(other).expectRefusal(409, "SearchParameter.code", Records.id(stored));
    parameters.post(other.put("code", code + "x")).expectRefusal(409, "SearchParameter.url");
    parameters
        .post(CustomParameters.of("title", "string", "List.note.text", "List"))
        .expectRefusal(409, "built in");
    assertThat(fhir.find("SearchParameter?code=" + code)).containsExactly(Records.id(stored));
  }

  @Test
  void restatingABuiltInParameterChangesNothing() {
    String id = create(FMH, Records.encounter("Encounter/" + code));
    String expression =
        FMH
            + ".extension.where(url = 'https://smart-bear.eu/fhir/StructureDefinition/FamilyMemberHistoryEncounter').value as Reference";

    Reply reply =
        parameters.post(CustomParameters.of("encounter", "reference", expression, FMH)).expect(201);

    assertThat(reply.header("Kindred-Index")).isEqualTo("ready");
    fhir.delete(Records.path(reply.json())).expect(204);
    assertThat(fhir.find(FMH + "?encounter=" + code)).containsExactly(id);
  }

  @Test
  void builtInParametersAreServedAndCannotBeChanged() {
    List<Reply> pages = fhir.pages("SearchParameter?_count=20");
    List<JsonNode> all = pages.stream().flatMap(page -> page.matches().stream()).toList();

    assertThat(pages).hasSizeGreaterThan(2);
    assertThat(all)
        .map(Records::id)
        .doesNotHaveDuplicates()
        .hasSize(pages.get(0).json().path("total").asInt());
    assertThat(all)
        .map(each -> each.path("url").asText())
        .containsAll(
            fhir.get("metadata").json().at("/rest/0/resource").findValues("searchParam").stream()
                .flatMap(list -> list.findValuesAsText("definition").stream())
                .toList());
    assertThat(
            fhir.postForm(
                    "SearchParameter/_search", "base=RelatedPerson&name=genetic&status=active")
                .ids())
        .containsExactly("genetic-degree");
    ObjectNode composite =
        fhir.get("SearchParameter/FamilyMemberHistory-code-onset-age").expect(200).json();
    assertThat(new Validator(Definitions.r5()).validate(composite)).noneMatch(Issue::isError);
    fhir.put(composite).expect(200);
    fhir.put(composite.put("expression", FMH + ".procedure")).expectRefusal(405, "built in");
    fhir.delete(Records.path(composite)).expectRefusal(405, "built in");
    fhir.get("SearchParameter?cdoe=x").expectRefusal(400, "did you mean");
    fhir.get("SearchParameter/" + code + "/$status").expectRefusal(404, code);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          'expression':'List.title.where('; expression
          'expression':'List.titel'; expression
          'expression':'List.date','type':'number'; expression
          'expression':'List.source.resolve().id'; expression
          'expression':'today().toString()'; expression
          'base':['Observation']; base[0]
          'base':['List','Patient']; expression
          'code':'_sort'; code
          'code':'a.b'; code
          'type':'special'; type
          'type':'composite'; component
          'status':'retired'; status
          'status':'done'; status
          'processingMode':'other'; processingMode
          'target':['Patient']; target
          'constraint':'false'; constraint
          """)
  void whatWouldNotWorkIsRefused(String properties, String element) {
    ObjectNode parameter =
        Records.with(CustomParameters.of(code, "string", "List.title", "List"), properties);

    assertThat(parameters.post(parameter).expect(400).errorPaths())
        .containsExactly("SearchParameter." + element);
    assertThat(fhir.find("SearchParameter?url=" + parameter.path("url").asText())).isEmpty();
  }

  @Test
  void aFailureRefusesAWriteAndIsCountedInAReindex() {
    String twice =
        "'extension':[{'url':'urn:example:%1$s','valueCode':'a'},{'url':'urn:example:%1$s','valueCode':'b'}]"
            .formatted(code);
    String failing = create("List", twice);
    String sound = create("List", extension(code, "'valueCode':'a'"));

    parameters.add(
        CustomParameters.of(
            code,
            "token",
            "extension('urn:example:" + code + "').select(%resource.extension.single())",
            "List"));

    assertThat(fhir.get("SearchParameter/" + code).header("Kindred-Index"))
        .isEqualTo("ready; failed=1");
    assertThat(fhir.get("SearchParameter/" + code + "/$status").text())
        .contains("{\"name\":\"failed\",\"valueInteger\":1}");
    assertThat(fhir.find("List?" + code + "=a")).containsExactly(sound);
    assertThat(fhir.find("List?patient=" + patient + "&status=current")).contains(failing);
    fhir.post(Records.of("List", patient, twice)).expectRefusal(422, code);
  }
}
