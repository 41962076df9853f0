package dev.kindred.system.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.system.harness.WalkThrough;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Profiles;
import dev.kindred.testing.Records;
import dev.kindred.testing.TokenIssuer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The same first steps under deploy/run, with an issuer and without. */
class AccessModesIT {
  @TempDir Path folder;

  @Test
  void withAnIssuer() throws IOException {
    Map<String, String> issuer =
        Map.of(
            "KINDRED_OIDC_ISSUER",
            TokenIssuer.url(),
            "KINDRED_OIDC_AUDIENCE",
            TokenIssuer.AUDIENCE);
    try (DeployRun run =
        new DeployRun(DeployRun.script(), folder, issuer, DeployRun.freePort(), "--data", "data")) {
      FhirClient fhir = run.awaitReady();
      takeFirstSteps(fhir);
      WalkThrough.replay(
          "docs/use/search.md",
          fhir.withScopes("system/SearchParameter.cud system/FamilyMemberHistory.cruds system/*.s"),
          folder);
      fhir.anonymous().get("?patient=p1").expect(401);
    }
  }

  @Test
  void openOnLoopback() throws IOException {
    try (DeployRun run = DeployRun.start(folder, "--data", "data")) {
      FhirClient fhir = run.awaitReady().anonymous();
      takeFirstSteps(fhir);
      assertThat(fhir.get("AuditEvent?patient=p1").json().at("/entry/0/resource/agent/0/who"))
          .isEqualTo(Records.object("'display':'anonymous'"));
    }
  }

  private void takeFirstSteps(FhirClient fhir) throws IOException {
    for (String type : List.of("RelatedPerson", "FamilyMemberHistory")) {
      ObjectNode profile = fhir.put(Profiles.needingIdentifier(type)).expect(201).json();
      ObjectNode record = Profiles.claiming(Profiles.url(profile), Records.minimal(type));
      fhir.post(record).expectRefusal(422, type + ".identifier");
      fhir.create(Records.with(record, Records.identifier("1")));
    }
    WalkThrough.replay("README.md", fhir, folder);

    fhir.put(Records.minimal("Patient").put("id", "p1")).expect(201);
    assertThat(fhir.find("FamilyMemberHistory?patient.gender=unknown")).hasSize(1);
    assertThat(fhir.find("Patient?_has:FamilyMemberHistory:patient:relationship=MTH"))
        .containsExactly("p1");
    assertThat(fhir.get("Patient?_id=p1&_revinclude=FamilyMemberHistory:patient").entries())
        .hasSize(2);
    // The two refused records, and nothing of the gateway's own.
    assertThat(fhir.find("AuditEvent?outcome=4")).hasSize(2);
  }
}
