package dev.kindred.store.userdefinitions.packages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.api.userdefinitions.DefinitionLibrary;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.fhir.definitions.Release;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PackagesTest {
  private static final String R4 = "{'fhirVersions':['4.0.1']}";

  @TempDir Path folder;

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

  private static String valueSet(String name) {
    return "{'resourceType':'ValueSet','id':'same','url':'urn:example:" + name + "'}";
  }

  private DefinitionLibrary load() {
    return Packages.over(DefinitionLibrary.of(List.of()), folder, Set.of());
  }

  @Test
  void definitionsAreReadHoweverTheyWereSaved() throws IOException {
    pack(
        folder.resolve("a.tgz"),
        Map.of(
            "package.json",
            "\uFEFF{'dependencies':{'hl7.fhir.r4.core':'4.0.1'}}",
            "marked.json",
            "\uFEFF" + valueSet("marked"),
            "l".repeat(150) + ".json",
            valueSet("long"),
            "other.xml",
            "<ValueSet xmlns='http://hl7.org/fhir'><url value='urn:example:xml'/></ValueSet>",
            "patient.json",
            "{'resourceType':'Patient'}",
            "._marked.json",
            "not JSON",
            "example/one.json",
            valueSet("example")));
    Files.writeString(folder.resolve("notes.txt"), "not a package");

    List<ListedDefinition> found = load().matching("ValueSet", heading -> true);

    assertThat(found)
        .map(one -> one.resource().path("url").asText())
        .containsExactlyInAnyOrder("urn:example:marked", "urn:example:long", "urn:example:xml");
    assertThat(found).map(ListedDefinition::release).containsOnly(Release.R4);
    assertThat(found)
        .map(one -> one.resource().path("id").asText())
        .doesNotHaveDuplicates()
        .doesNotContain("");
  }

  @Test
  void eachWayToBeBrokenIsNamed() throws IOException {
    Path file = folder.resolve("a.tgz");

    pack(file, Map.of("one.json", valueSet("a")));
    assertThatThrownBy(this::load).hasMessageContainingAll("a.tgz", "no package/package.json");
    pack(file, Map.of("package.json", "{'fhirVersions':['3.0.2']}"));
    assertThatThrownBy(this::load).hasMessageContainingAll("3.0.2", "allowed: R4");
    pack(file, Map.of("package.json", R4, "one.json", "{\n'url':}"));
    assertThatThrownBy(this::load).hasMessageContainingAll("one.json", "line 2");
    pack(file, Map.of("package.json", R4, "one.json", valueSet("a")));
    byte[] whole = Files.readAllBytes(file);
    Files.write(file, Arrays.copyOf(whole, whole.length - 4));
    assertThatThrownBy(this::load).hasMessageContaining("cut short");
    assertThatThrownBy(() -> Packages.over(DefinitionLibrary.of(List.of()), file, Set.of()))
        .hasMessageContaining("not a folder");
  }
}
