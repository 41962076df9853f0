package dev.kindred.system.rest;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code Prefer: handling=lenient}. */
class LenientHandlingIT {
  private static final String[] LENIENT = {"Prefer", "handling=lenient, respond-async"};

  private final FhirClient fhir = Stacks.shared().fhir();
  private final String patient = Records.newPatient();
  private final String id = patient.substring("Patient/".length());
  private final ObjectNode self = Records.minimal("Patient").put("id", id);

  LenientHandlingIT() {
    fhir.put(self).expect(201);
    fhir.create(Records.history(patient));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Patient/@?colour=blue",
        "Patient/@/_history/1?colour=blue",
        "Patient/@/_history?_at=2020",
        "Patient/_history?_count=1&colour=blue",
        "_history?_count=1&colour=blue",
        "_history?_count=1&_type=List,Observation",
        "Patient/@/_history?_sort=date",
        "Patient/@/$meta?colour=blue",
        "Patient/@/$validate?colour=blue",
        "Patient/@/$family-history?colour=blue",
        "Patient/$family-history?patient=@&colour=blue",
        "Patient/@/$pedigree?colour=blue",
        "Patient/@/$family-tree?colour=blue",
        "Patient/@/$changes?colour=blue",
        "Patient/@/$everything?colour=blue",
        "Patient/@/*?colour=blue",
        "Patient/@/List?patinet=1",
        "?patient=@&colour=blue",
        "?patient=@&_type=List,Observation",
        "List?patient=@&_sort=colour",
        "List?patient=@&status=",
        "List?patient=@&_text=x",
        "List?patient=@&subjekt=1",
        "List?patient=@&_include=List:colour",
        "List?patient=@&_elements=colour",
        "/fhir/r4/List?patient=@&colour=blue",
        "/fhir/0.4.0/FamilyHistory?patient=@&colour=blue",
        "/fhir/dstu1/Patient/@?colour=blue",
        "AuditEvent?patient=@&colour=blue",
        "AuditEvent?patient=@&_sort=colour",
        "SearchParameter?colour=blue",
        "OperationDefinition?colour=blue",
        "ValueSet/v3-FamilyMember/$expand?colour=blue"
      })
  void aReadPassesOverWhatIsUnknown(String target) {
    fhir.get(target.replace("@", id)).expect(400);
    fhir.get(target.replace("@", id), LENIENT).expect(200);
  }

  @Test
  void aSearchSaysSoAndKeepsToWhatIsLeft() {
    for (String target :
        List.of(
            "FamilyMemberHistory?patient=" + id + "&",
            patient + "/$everything?_type=FamilyMemberHistory&")) {
      Reply page = fhir.get(target + "colour=blue", LENIENT).expect(200);

      assertThat(page.ids()).hasSize(1);
      assertThat(page.text()).contains("colour", "It was ignored");
      assertThat(page.link("self").orElseThrow()).doesNotContain("colour");
    }
  }

  @Test
  void soDoWritesBundlesAndExports() {
    fhir.send("PUT", patient + "?colour=blue", Json.bytes(self)).expectRefusal(400, "colour");
    fhir.send("PUT", patient + "?colour=blue", Json.bytes(self), LENIENT).expect(200);
    fhir.send("POST", "Patient?colour=blue", Json.bytes(self), LENIENT).expect(201);
    List<ObjectNode> entries =
        List.of(
            Bundles.entry("PUT", patient + "?colour=blue", self),
            Bundles.entry("GET", "List?colour=blue&patient=" + id));
    assertThat(Bundles.statuses(Bundles.send(fhir, "transaction", entries, LENIENT)))
        .containsExactly(200, 200);
    fhir.delete(patient + "?_cascade=delete", LENIENT).expect(204);

    String status =
        fhir.get("$export?_type=List,Observation&_since=2100-01-01T00:00:00Z&_elements=id", LENIENT)
            .expect(202)
            .header("Content-Location");
    fhir.delete(String.valueOf(status).substring(fhir.origin().length())).expect(202);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "List?patinet=@",
        "List?patient=",
        "List?patient:colour=@",
        "List?patient.colour=x",
        "List?source.colour=x",
        "Patient?_has:Observation:patient:code=x",
        "List?who=Patient/@",
        "?patinet=@",
        "Patient?id=@",
        "_history?patient=@",
        "List/_history?patient=@",
        "AuditEvent?patinet=@",
        "$export?patient=Patient/@",
        "$export?_typeFilter=List",
        "Patient/@/$pedigree?anonymus=true",
        "List?patient=@&date=soon",
        "List?patient=@&status:colour=x"
      })
  void butNoneOverAFaultyValueOrWhatMayKeepOthersOut(String target) {
    fhir.get(target.replace("@", id), LENIENT).expect(400);
  }

  @Test
  void soDoThePostedOperations() {
    String bundle =
        "'resourceType':'Bundle','type':'collection','entry':[{'fullUrl':'%s','resource':%s}]";
    String history =
        Json.text(Records.history(patient).put("id", Records.newId())).replace('"', '\'');
    ObjectNode collection = Records.object(bundle.formatted(Bundles.newUrn(), history));
    ObjectNode unknown =
        Records.object(
            "'resourceType':'Parameters','parameter':[{'name':'colour','valueCoding':{'code':'blue'}}]");
    Map<String, ObjectNode> posted =
        Map.of(
            "?colour=blue",
            Json.resource("Bundle").put("type", "batch"),
            "$convert?to=r4&colour=blue",
            self,
            "$validate?colour=blue",
            self,
            "$pedigree?colour=blue",
            collection,
            "$ingest?dryRun=true&source=urn:example:lenient&colour=blue",
            collection,
            patient + "/$everything",
            unknown,
            patient + "/$family-history",
            unknown,
            patient + "/$family-tree",
            unknown,
            "ValueSet/v3-FamilyMember/$expand",
            unknown);
    SoftAssertions.assertSoftly(
        softly ->
            posted.forEach(
                (target, body) -> {
                  Reply strict = fhir.send("POST", target, Json.bytes(body));
                  Reply lenient = fhir.send("POST", target, Json.bytes(body), LENIENT);
                  softly.assertThat(strict.status()).as("%s", strict).isEqualTo(400);
                  softly.assertThat(lenient.status()).as("%s", lenient).isEqualTo(200);
                }));
    fhir.send(
            "POST",
            "$import?dryRun=true&colour=blue",
            Json.bytes(self),
            "Content-Type",
            "application/fhir+ndjson",
            "Prefer",
            "handling=lenient")
        .expect(200);
  }

  @Test
  void aPatientsTokenKeepsOthersOutByItself() {
    assertThat(
            fhir.asPatient(patient)
                .get("FamilyMemberHistory?patinet=" + id, LENIENT)
                .expect(200)
                .ids())
        .hasSize(1);
  }

  @Test
  void aConditionOrAnErasureIsAlwaysStrict() {
    fhir.delete("Patient?_id=" + id + "&colour=blue", LENIENT).expectRefusal(400, "colour");
    fhir.send("PUT", "Patient?_id=" + id + "&colour=blue", Json.bytes(self), LENIENT)
        .expectRefusal(400, "colour");
    fhir.post(self, "Prefer", "handling=lenient", "If-None-Exist", "_id=" + id + "&colour=blue")
        .expectRefusal(400, "colour");
    fhir.send("POST", patient + "/$erase?colour=blue", new byte[0], LENIENT)
        .expectRefusal(400, "colour");
    fhir.send("PUT", patient + "?dryrun=true", Json.bytes(self), LENIENT)
        .expectRefusal(400, "dryrun");
    assertThat(Records.versionId(fhir.get(patient).expect(200).json())).isEqualTo("1");
  }
}
