package dev.kindred.definitions;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.hl7.fhir.r4.formats.JsonParser;
import org.hl7.fhir.r4.formats.XmlParser;

/** Reads HL7's conformance resources from the class path, without their prose. */
final class Hl7Packages {

  private static final Set<String> WANTED =
      Set.of("StructureDefinition", "ValueSet", "CodeSystem", "SearchParameter");
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private Hl7Packages() {}

  static List<ObjectNode> fhirPackage(String name) throws IOException {
    List<ObjectNode> resources = new ArrayList<>();
    try (InputStream packed = open("r5/packages/" + name + ".tgz");
        var tar = new TarArchiveInputStream(new GZIPInputStream(packed, 1 << 16))) {
      for (TarArchiveEntry file = tar.getNextEntry(); file != null; file = tar.getNextEntry()) {
        if (WANTED.contains(file.getName().replaceFirst("^package/(\\w+)-.*\\.json$", "$1"))) {
          resources.add(Trim.resource((ObjectNode) MAPPER.readTree(tar.readAllBytes())));
        }
      }
    }
    return resources;
  }

  static List<ObjectNode> r4Bundles(String... files) throws IOException {
    List<ObjectNode> resources = new ArrayList<>();
    for (String file : files) {
      try (InputStream bundle = open("r4/model/" + file)) {
        MAPPER
            .readTree(file.endsWith(".xml") ? r4Json(bundle) : bundle.readAllBytes())
            .path("entry")
            .valueStream()
            .map(entry -> (ObjectNode) entry.get("resource"))
            .filter(resource -> WANTED.contains(resource.path("resourceType").asText()))
            .forEach(resource -> resources.add(Trim.resource(resource)));
      }
    }
    return resources;
  }

  private static byte[] r4Json(InputStream xml) throws IOException {
    return new JsonParser().composeBytes(new XmlParser().parse(xml));
  }

  /** Definitions of types and terminology, from XML of any release, with some prose left. */
  static List<ObjectNode> xml(String folder, String... files) throws IOException {
    List<ObjectNode> resources = new ArrayList<>();
    for (String file : files) {
      resources.addAll(ConformanceXml.read(open(folder + "/" + file)));
    }
    return resources;
  }

  /** The files in one folder of a jar whose names end alike, found by one of them. */
  static String[] siblings(String folder, String known, String ending) throws IOException {
    String path = "/org/hl7/fhir/" + folder + "/";
    var connection =
        (JarURLConnection)
            requireNonNull(Hl7Packages.class.getResource(path + known)).openConnection();
    return connection.getJarFile().stream()
        .map(entry -> "/" + entry.getName())
        .filter(name -> name.startsWith(path) && name.endsWith(ending))
        .map(name -> name.substring(path.length()))
        .toArray(String[]::new);
  }

  /** The lines of one of Kindred's own tables, without comments and empty lines. */
  static List<String> table(String name) {
    try (InputStream table = requireNonNull(Hl7Packages.class.getResourceAsStream(name), name)) {
      return new String(table.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.isBlank() && !line.startsWith("#"))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A table whose lines are a key and then its text. */
  static Map<String, String> keyedTable(String name) {
    return table(name).stream()
        .map(line -> line.split("\\s+", 2))
        .collect(Collectors.toMap(columns -> columns[0], columns -> columns[1]));
  }

  private static InputStream open(String path) {
    return new BufferedInputStream(
        requireNonNull(Hl7Packages.class.getResourceAsStream("/org/hl7/fhir/" + path), path));
  }
}
