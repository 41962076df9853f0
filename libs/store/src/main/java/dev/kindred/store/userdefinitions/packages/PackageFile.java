package dev.kindred.store.userdefinitions.packages;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.GzipCodec;
import dev.kindred.api.userdefinitions.ConformanceForm;
import dev.kindred.api.userdefinitions.DefinitionHeading;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.DefinitionType;
import dev.kindred.fhir.text.TextEncoding;
import dev.kindred.fhir.xml.ParsedResource;
import dev.kindred.fhir.xml.XmlReader;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.jspecify.annotations.Nullable;

/** Reads one FHIR package: a gzipped tar whose folder {@code package} holds the resources. */
final class PackageFile {
  private static final Pattern CONTENT =
      Pattern.compile("(?:\\./)?package/([^./][^/]*\\.(?:json|xml))");
  private static final Pattern CORE = Pattern.compile("hl7\\.fhir\\.(r\\db?)\\.core");
  private static final Pattern XML_DEFINITION =
      Pattern.compile("<(\\w+:)?(StructureDefinition|ValueSet|CodeSystem)[\\s>]");
  private static final int MAX_FILE_BYTES = 32 << 20;

  private record Found(
      ObjectNode heading, Optional<Release> declared, Supplier<ObjectNode> source) {}

  private final DefinitionSpool spool;
  private final List<Found> found = new ArrayList<>();
  private @Nullable JsonNode manifest;

  private PackageFile(DefinitionSpool spool) {
    this.spool = spool;
  }

  /** Its StructureDefinitions, ValueSets and CodeSystems. The exception says what is broken. */
  static List<ListedDefinition> read(Path file, DefinitionSpool spool) throws IOException {
    PackageFile read = new PackageFile(spool);
    try (InputStream packed = Files.newInputStream(file);
        InputStream plain = new BufferedInputStream(GzipCodec.unpacking(packed));
        TarArchiveInputStream tar = new TarArchiveInputStream(plain, UTF_8.name())) {
      for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
        Matcher name = CONTENT.matcher(entry.getName());
        if (entry.isFile() && name.matches()) {
          read.take(name.group(1), tar.readNBytes(MAX_FILE_BYTES + 1));
        }
      }
      // The checksum comes after the archive's end.
      plain.transferTo(OutputStream.nullOutputStream());
    } catch (EOFException e) {
      throw new IOException("it is cut short", e);
    } catch (ZipException e) {
      throw new IOException("it is not a sound .tgz file (" + e.getMessage() + ")", e);
    }
    Release release = read.release();
    return read.found.stream()
        .map(
            one ->
                new ListedDefinition(one.heading(), one.declared().orElse(release), one.source()))
        .toList();
  }

  private void take(String name, byte[] content) throws IOException {
    String file = Issue.quote("package/" + name);
    if (content.length > MAX_FILE_BYTES) {
      throw new IOException(
          file + " is larger than the limit of " + (MAX_FILE_BYTES >> 20) + " MiB");
    }
    try {
      byte[] text = TextEncoding.toUtf8(content, Optional.empty());
      if (name.equals("package.json")) {
        manifest = JsonReader.read(text);
      } else if (name.endsWith(".json")) {
        takeJson(text);
      } else if (XML_DEFINITION.matcher(new String(text, UTF_8)).find()) {
        takeJson(Json.bytes(fromXml(text)));
      }
    } catch (Refusal refusal) {
      throw new IOException(file + ": " + refusal.issues().get(0).text(), refusal);
    } catch (JsonProcessingException e) {
      throw new IOException(file + " is not JSON: see its line " + e.getLocation().getLineNr(), e);
    }
  }

  private void takeJson(byte[] json) throws IOException {
    ObjectNode heading = DefinitionHeading.read(json);
    if (DefinitionType.isConformance(heading.path("resourceType").asText()) && heading.has("url")) {
      found.add(new Found(heading, ConformanceForm.declared(heading), spool.add(json)));
    }
  }

  /** The manifest, which names the release, may come last. */
  private static JsonNode fromXml(byte[] xml) {
    ParsedResource asR4 = XmlReader.read(xml, Definitions.of(Release.R4));
    if (asR4.faults().isEmpty()) {
      return asR4.tree();
    }
    ParsedResource asR5 = XmlReader.read(xml, Definitions.r5());
    return (asR5.faults().size() < asR4.faults().size() ? asR5 : asR4).orRefusal();
  }

  private Release release() throws IOException {
    if (manifest == null) {
      throw new IOException("it has no package/package.json");
    }
    List<String> named = new ArrayList<>();
    for (String list : List.of("fhirVersions", "fhir-version-list")) {
      manifest.path(list).forEach(version -> named.add(version.asText()));
    }
    manifest
        .path("dependencies")
        .forEachEntry(
            (name, version) -> {
              if (CORE.matcher(name).matches()) {
                named.add(version.asText());
              }
            });
    if (named.isEmpty()) {
      return found.stream().flatMap(one -> one.declared().stream()).findFirst().orElse(Release.R5);
    }
    return named.stream()
        .flatMap(version -> Release.ofVersion(version).stream())
        .filter(ConformanceForm.RELEASES::contains)
        .findFirst()
        .orElseThrow(
            () ->
                new IOException(
                    "it is for FHIR " + Issue.quote(named.get(0)) + "; allowed: R4, R4B, R5"));
  }
}
