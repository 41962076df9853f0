package dev.kindred.page;

import com.caoccao.javet.swc4j.Swc4j;
import com.caoccao.javet.swc4j.enums.Swc4jMediaType;
import com.caoccao.javet.swc4j.enums.Swc4jParseMode;
import com.caoccao.javet.swc4j.enums.Swc4jSourceMapOption;
import com.caoccao.javet.swc4j.exceptions.Swc4jCoreException;
import com.caoccao.javet.swc4j.options.Swc4jTranspileOptions;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Turns each TypeScript module into one of JavaScript. It checks no types: {@code tsc} does. */
public final class PageCompiler {
  private PageCompiler() {}

  /** Takes the folder of the sources and the folder to write to. */
  public static void main(String[] args) throws IOException, Swc4jCoreException {
    Path output = Files.createDirectories(Path.of(args[1]));
    try (DirectoryStream<Path> stale = Files.newDirectoryStream(output, "*.js")) {
      for (Path script : stale) {
        Files.delete(script);
      }
    }
    Swc4j swc = new Swc4j();
    try (DirectoryStream<Path> sources = Files.newDirectoryStream(Path.of(args[0]), "[!.]*.ts")) {
      for (Path source : sources) {
        Swc4jTranspileOptions options =
            new Swc4jTranspileOptions()
                .setSpecifier(source.toUri().toURL())
                .setMediaType(Swc4jMediaType.TypeScript)
                .setParseMode(Swc4jParseMode.Module)
                .setSourceMap(Swc4jSourceMapOption.None);
        Files.writeString(
            output.resolve(source.getFileName().toString().replaceFirst("\\.ts$", ".js")),
            swc.transpile(Files.readString(source), options).getCode());
      }
    }
  }
}
