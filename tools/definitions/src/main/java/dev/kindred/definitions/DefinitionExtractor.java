package dev.kindred.definitions;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/** The build step that writes {@code kindred/definitions/} from HL7's packages. */
public final class DefinitionExtractor {
  private DefinitionExtractor() {}

  /** Takes the folder of compiled classes and the version of the artifact that has the packages. */
  public static void main(String[] arguments) throws IOException, NoSuchAlgorithmException {
    Path classes = Path.of(arguments[0]);
    Path output = classes.resolve("kindred/definitions");
    Path stamp = output.resolve("fingerprint");
    String fingerprint = arguments[1] + " " + digest(classes.resolve("dev"));
    if (Files.exists(stamp) && Files.readString(stamp).equals(fingerprint)) {
      return;
    }
    for (Path stale : filesUnder(Files.createDirectories(output))) {
      Files.delete(stale);
    }
    for (Map.Entry<String, Map<String, JsonNode>> folder : ReleaseSources.folders().entrySet()) {
      write(output.resolve(folder.getKey()), folder.getValue());
    }
    Files.writeString(stamp, fingerprint);
  }

  /** Compressed, because a native executable embeds the files as they are. */
  private static void write(Path folder, Map<String, JsonNode> files) throws IOException {
    ObjectMapper mapper = new ObjectMapper();
    for (Map.Entry<String, JsonNode> file : files.entrySet()) {
      Path path = folder.resolve(file.getKey() + ".json.gz");
      Files.createDirectories(path.getParent());
      try (OutputStream packed = new GZIPOutputStream(Files.newOutputStream(path), 1 << 13)) {
        packed.write(mapper.writeValueAsBytes(file.getValue()));
      }
    }
  }

  private static String digest(Path folder) throws IOException, NoSuchAlgorithmException {
    MessageDigest digest = MessageDigest.getInstance("SHA-256");
    for (Path file : filesUnder(folder)) {
      digest.update(Files.readAllBytes(file));
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  private static List<Path> filesUnder(Path folder) throws IOException {
    try (Stream<Path> paths = Files.walk(folder)) {
      return paths.filter(Files::isRegularFile).sorted().toList();
    }
  }
}
