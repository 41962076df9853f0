package dev.kindred.system.profiles;

import static dev.kindred.testing.Profiles.claiming;
import static dev.kindred.testing.Profiles.url;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.ApplicationProcess;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Profiles;
import dev.kindred.testing.Records;
import dev.kindred.testing.Stack;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A stack with a package, a mandatory profile and no tolerance for unknown ones. */
class ConfiguredProfilesIT {
  private static final String AU =
      "https://aehrc.com/fhir/StructureDefinition/AUPrimaryCareFamilyMemberHistory";
  private static final ObjectNode PUBLISHERS =
      Profiles.needingIdentifier("FamilyMemberHistory").put("url", AU);
  private static final ObjectNode MANDATORY = Profiles.on("Patient", "birthDate", "'min':1");

  @TempDir static Path packages;
  private static Stack stack;

  private final FhirClient fhir = stack.fhir();

  @BeforeAll
  static void start() throws IOException {
    pack(
        packages.resolve("example.national-1.0.0.tgz"),
        Map.of(
            "package.json",
            "{'name':'example.national','fhirVersions':['4.0.1']}",
            "history.json",
            Json.text(PUBLISHERS),
            "patient.json",
            Json.text(MANDATORY)));
    stack =
        Stack.start(
            "profiles",
            1,
            Map.of(
                "KINDRED_PACKAGES",
                packages.toString(),
                "KINDRED_REQUIRED_PROFILES",
                "Patient=" + url(MANDATORY) + ", List=urn:example:absent",
                "KINDRED_UNKNOWN_PROFILES",
                "error",
                "KINDRED_JAVA_OPTIONS",
                "-XX:TieredStopAtLevel=1"));
  }

  @AfterAll
  static void stop() {
    stack.close();
  }

  private static void pack(Path file, Map<String, String> content) throws IOException {
    try (TarArchiveOutputStream tar =
        new TarArchiveOutputStream(new GZIPOutputStream(Files.newOutputStream(file)))) {
      tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
      for (Map.Entry<String, String> one : new TreeMap<>(content).entrySet()) {
        byte[] bytes = one.getValue().replace('\'', '"').getBytes(UTF_8);
        TarArchiveEntry entry = new TarArchiveEntry("package/" + one.getKey());
        entry.setSize(bytes.length);
        tar.putArchiveEntry(entry);
        tar.write(bytes);
        tar.closeArchiveEntry();
      }
    }
  }

  @Test
  void aPackageReplacesABuiltInProfileAndAUsersReplacesBoth() {
    ObjectNode record = claiming(AU, Records.history(Records.newPatient()));
    ObjectNode own =
        Profiles.on("FamilyMemberHistory", "date", "'min':1")
            .put("url", AU)
            .put("fhirVersion", "4.0.1");

    assertThat(fhir.post(record).expectRefusal(422, "identifier").errors()).hasSize(1);
    assertThat(fhir.find("StructureDefinition?url=" + AU)).containsExactly(Records.id(PUBLISHERS));
    assertThat(fhir.get(Records.path(PUBLISHERS)).expect(200).json()).isEqualTo(PUBLISHERS);
    fhir.put(own).expect(201);
    fhir.post(Records.with(record, "'date':'2020'")).expect(201);
    fhir.delete(Records.path(own)).expect(204);
    fhir.post(Records.with(record, Records.identifier("1"))).expect(201);
  }

  @Test
  void aMandatoryProfileAppliesUnclaimed() {
    ObjectNode patient = Records.minimal("Patient");

    fhir.post(patient).expectRefusal(422, "birthDate", url(MANDATORY));
    fhir.send("POST", "Patient/$validate?mode=create", Json.bytes(patient))
        .expectRefusal(200, "birthDate");
    assertThat(fhir.create(patient.put("birthDate", "1970")).path("meta").has("profile")).isFalse();
    fhir.post(Records.minimal("List")).expectRefusal(422, "urn:example:absent");
  }

  @Test
  void anUnknownProfileIsRefused() {
    ObjectNode record = Records.minimal("RelatedPerson");

    fhir.post(claiming("urn:example:other", record)).expectRefusal(422, "urn:example:other");
    fhir.post(record).expect(201);
  }

  @Test
  void aServiceThatWasDownKeepsItsProfilesAndLearnsThoseItMissed() {
    ObjectNode record = Records.minimal("RelatedPerson");
    ObjectNode before = fhir.put(Profiles.needingIdentifier("RelatedPerson")).expect(201).json();
    stack.replicas(Application.RELATEDPERSON_SERVICE).get(0).kill();
    List<ObjectNode> missed = new ArrayList<>();
    try {
      for (int i = 0; i < 30; i++) {
        missed.add(fhir.put(Profiles.on("RelatedPerson", "gender", "'min':1")).expect(201).json());
      }
    } finally {
      stack.revive();
    }

    byte[] line = Json.bytes(claiming(url(missed.get(29)), record).put("id", Records.newId()));
    assertThat(fhir.send("POST", "$import", line, "Content-Type", "application/fhir+ndjson").text())
        .contains("RelatedPerson.gender");
    fhir.post(claiming(url(missed.get(29)), record)).expectRefusal(422, "gender");
    fhir.post(claiming(url(before), record)).expectRefusal(422, "identifier");
  }

  @Test
  void aBrokenPackageStopsTheStartAndIsNamed(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("download.tgz"), "<html>Not found</html>");
    Map<String, String> settings = new HashMap<>(stack.postgres().address().environment());
    settings.put("KINDRED_PACKAGES", folder.toString());
    settings.put("KINDRED_JAVA_OPTIONS", "-XX:TieredStopAtLevel=1");

    ApplicationProcess process = stack.add(Application.FMH_SERVICE, settings);
    try {
      assertThatThrownBy(process::awaitReady)
          .hasMessageContainingAll("KINDRED_PACKAGES", "download.tgz", "not a sound .tgz");
    } finally {
      stack.remove(process);
    }
  }
}
