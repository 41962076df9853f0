package dev.kindred.system.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.Checkout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackagesIT {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "libs/fhir",
        "libs/api",
        "libs/http",
        "libs/store",
        "libs/pedigree",
        "gateway",
        "fmh-service",
        "relatedperson-service"
      })
  void eachPackageSaysItsJob(String module) throws IOException {
    try (Stream<Path> files =
        Files.walk(Checkout.root().resolve(module).resolve("src/main/java"))) {
      assertThat(files.filter(Files::isRegularFile).map(Path::getParent).distinct())
          .isNotEmpty()
          .allSatisfy(
              folder ->
                  assertThat(folder.resolve("package-info.java")).content().startsWith("/**"));
    }
  }
}
