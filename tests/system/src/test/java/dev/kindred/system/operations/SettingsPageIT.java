package dev.kindred.system.operations;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.Checkout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** docs/operate/settings.md has a row for each setting that the sources read, and for no other. */
class SettingsPageIT {
  private static final List<String> MODULES =
      List.of(
          "libs/fhir",
          "libs/api",
          "libs/http",
          "libs/store",
          "fmh-service",
          "relatedperson-service",
          "gateway",
          "deploy/launcher");
  private static final Pattern VARIABLE = Pattern.compile("\\b(KINDRED_[A-Z_]*[A-Z])\\b");
  private static final Pattern PROPERTY =
      Pattern.compile("@ConfigProperty\\(\\s*name = \"(kindred\\.[a-z.-]+)\"");

  /** Each service fixes its own as it is built. */
  private static final String NO_SETTING = "KINDRED_DATABASE_SCHEMA";

  @Test
  void thePageListsEverySetting() throws IOException {
    Set<String> read = new TreeSet<>();
    for (String module : MODULES) {
      try (Stream<Path> files = Files.walk(Checkout.root().resolve(module).resolve("src/main"))) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          String source = new String(Files.readAllBytes(file), UTF_8);
          read.addAll(found(VARIABLE, source));
          found(PROPERTY, source)
              .forEach(name -> read.add(name.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_")));
        }
      }
    }
    read.remove(NO_SETTING);

    String page = Files.readString(Checkout.root().resolve("docs/operate/settings.md"));
    assertThat(found(Pattern.compile("(?m)^\\| `(KINDRED_\\w+)` \\|"), page))
        .containsExactlyInAnyOrderElementsOf(read);
  }

  private static List<String> found(Pattern pattern, String text) {
    return pattern.matcher(text).results().map(match -> match.group(1)).toList();
  }
}
