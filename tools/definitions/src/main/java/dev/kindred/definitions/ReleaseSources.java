package dev.kindred.definitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Where the definitions of each release come from. */
final class ReleaseSources {
  private static final String[] TYPES = {"profiles-types.xml", "profiles-resources.xml"};
  private static final String[] TERMINOLOGY = {
    "v2-tables.xml", "v3-codesystems.xml", "valuesets.xml"
  };

  private ReleaseSources() {}

  /** The files by folder. {@code common} holds what serves several releases. */
  static Map<String, Map<String, JsonNode>> folders() throws IOException {
    DefinitionSelection common =
        new DefinitionSelection()
            .add(Hl7Packages.fhirPackage("hl7.terminology-5.1.0"))
            .add(Hl7Packages.fhirPackage("hl7.fhir.uv.extensions.r5-1.0.0"));
    Map<String, Map<String, JsonNode>> folders = new HashMap<>();
    folders.put("common", common.canonicalFiles());
    List<ObjectNode> r5 = Hl7Packages.fhirPackage("hl7.fhir.r5.core-5.0.0");
    folders.put("r5", new DefinitionSelection().add(r5).releaseFiles());
    folders.put("r4", r4(common).releaseFiles());
    folders.put("r4b", r4b().releaseFiles());
    folders.put("stu3", stu3().releaseFiles());
    List<ObjectNode> dstu2Types = dstu2Types();
    List<ObjectNode> dstu2Terms =
        OldTerminology.ofDstu2(Hl7Packages.xml("instance/model/valueset", TERMINOLOGY));
    DefinitionSelection dstu2 = baseDefinitions(dstu2Types, dstu2Terms);
    folders.put("dstu2", dstu2.releaseFiles());
    TypeTable table = new TypeTable(dstu2Types);
    for (String release : List.of("0.5.0", "0.4.0", "dstu1")) {
      DefinitionSelection own =
          new DefinitionSelection().add(table.stepBack(Hl7Packages.table(release + ".txt")));
      folders.put(release, own.releaseFiles());
    }
    return folders;
  }

  /** The v2 and v3 tables have grown since R4, whose users use their newer codes. */
  private static DefinitionSelection r4(DefinitionSelection common) throws IOException {
    return new DefinitionSelection()
        .add(Hl7Packages.r4Bundles("valueset/v2-tables.xml", "valueset/v3-codesystems.xml"))
        .without(common)
        .add(
            Hl7Packages.r4Bundles(
                "profile/profiles-types.xml",
                "profile/profiles-resources.xml",
                "profile/profiles-others.xml",
                "extension/extension-definitions.xml",
                "valueset/valuesets.xml",
                "sp/search-parameters.json"))
        .withContextsOf(common);
  }

  private static DefinitionSelection r4b() throws IOException {
    return baseDefinitions(
        Hl7Packages.xml("r4b/model/profile", TYPES),
        Hl7Packages.xml("r4b/model/valueset", "valuesets.xml"));
  }

  private static DefinitionSelection stu3() throws IOException {
    List<ObjectNode> types = OldStructures.ofStu3(Hl7Packages.xml("dstu3/model/profile", TYPES));
    return baseDefinitions(
        OldInvariants.restated(types, "stu3-invariants.txt"),
        OldTerminology.of(Hl7Packages.xml("dstu3/model/valueset", TERMINOLOGY)));
  }

  private static List<ObjectNode> dstu2Types() throws IOException {
    String folder = "instance/model/profile";
    String[] files = Hl7Packages.siblings(folder, "patient.profile.xml", ".profile.xml");
    return OldInvariants.restated(
        OldStructures.ofDstu2(Hl7Packages.xml(folder, files)), "dstu2-invariants.txt");
  }

  /** No profile is written for these releases, so they need only what their types demand. */
  private static DefinitionSelection baseDefinitions(
      List<ObjectNode> types, List<ObjectNode> terminology) {
    return trimmed(types).addRequired(trimmed(terminology));
  }

  private static DefinitionSelection trimmed(List<ObjectNode> resources) {
    return new DefinitionSelection().add(resources.stream().map(Trim::resource).toList());
  }
}
