package dev.kindred.system.bulk;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code $import} and {@code $export} at the base of another release. */
class ReleaseBulkIT {
  private final FhirClient r5 = Stacks.shared().fhir();
  private final BulkClient r4 = new BulkClient(r5.at(Release.R4));
  private final String patient = Records.newPatient();

  @Test
  void whatIsImportedInR4IsExportedEqual() {
    String export = r4.exportFromNow();
    ObjectNode mother =
        Records.history(
                patient,
                "'reasonCode':[{'text':'Screening'}],'deceasedBoolean':false,'ageString':'Sixty'")
            .put("id", Records.newId());
    ObjectNode list =
        Records.of("List", patient, "'subject':{'reference':'" + patient + "'}")
            .put("id", Records.newId());
    ObjectNode inR5 =
        Records.history(patient, "'procedure':[{'code':{'text':'Mastectomy'}}]")
            .put("id", Records.newId());

    Reply report = r4.load(List.of(mother, list, inR5)).expect(200);
    r5.put(inR5).expect(201);
    ObjectNode manifest = r4.export(export);
    List<ObjectNode> lines =
        r4.lines(manifest, "output").stream()
            .filter(line -> line.toString().contains(patient))
            .toList();

    assertThat(BulkClient.refusals(report)).anyMatch(text -> text.contains("looks like R5"));
    assertThat(manifest.findValuesAsText("url"))
        .isNotEmpty()
        .allMatch(url -> url.startsWith(r4.fhir().base() + "/"));
    assertThat(lines)
        .map(Records::content)
        .hasSize(3)
        .contains(Records.content(mother), Records.content(list));
    assertThat(lines).noneMatch(line -> line.has("procedure"));
    assertThat(BulkClient.counts(r4.load(lines).expect(200))).contains("3 unchanged");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 1001})
  void aReportIsInTheReleaseOfItsBase(int lines) {
    ObjectNode faulty = Records.object("'resourceType':'Patient','id':'fictional','gender':'F'");

    Reply report =
        new BulkClient(r5.at(Release.DSTU2)).load(Collections.nCopies(lines, faulty)).expect(400);

    assertThat(report.errors())
        .hasSize(lines)
        .allMatch(
            issue ->
                !issue.has("expression")
                    && issue.at("/location/0").asText().equals("Patient.gender"));
  }
}
