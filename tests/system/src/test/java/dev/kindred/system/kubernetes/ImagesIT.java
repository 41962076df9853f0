package dev.kindred.system.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.kindred.launcher.Application;
import dev.kindred.launcher.Packaging;
import dev.kindred.system.harness.Tools;
import dev.kindred.testing.Checkout;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What can be known of the images and the compose file without a container engine. */
class ImagesIT {
  @ParameterizedTest
  @EnumSource(Application.class)
  void whatAnImageCopiesIsBuiltAndInItsContext(Application application) throws IOException {
    List<String> sources =
        dockerfile(Checkout.packaging()).stream()
            .filter(line -> line.startsWith("COPY "))
            .map(line -> List.of(line.split(" ", -1)))
            .map(words -> words.get(words.size() - 2))
            .map(
                source ->
                    source.replace("${APPLICATION}", application.module()).replaceAll("/$", ""))
            .toList();
    List<Path> built;
    try (Stream<Path> files =
        Files.walk(Checkout.root().resolve(application.module() + "/target"), 2)) {
      built = files.map(Checkout.root()::relativize).toList();
    }
    List<PathMatcher> context =
        Files.readAllLines(Checkout.root().resolve(".dockerignore")).stream()
            .filter(line -> line.startsWith("!"))
            .map(line -> glob(line.substring(1) + "{,/**}"))
            .toList();

    assertThat(sources).isNotEmpty();
    for (String source : sources) {
      assertThat(built.stream().filter(glob(source)::matches))
          .as(source)
          .hasSize(1)
          .allMatch(file -> context.stream().anyMatch(pattern -> pattern.matches(file)));
    }
  }

  @ParameterizedTest
  @EnumSource(Packaging.class)
  void anImageListensOnItsNetworkAsThePodsUser(Packaging packaging) throws IOException {
    JsonNode pod = Overlay.pod(Overlay.named("trial").deployment(Application.GATEWAY));

    assertThat(dockerfile(packaging))
        .contains(
            "ENV KINDRED_HOST=0.0.0.0",
            "USER "
                + pod.at("/securityContext/runAsUser")
                + ":"
                + pod.at("/securityContext/runAsGroup"));
  }

  @Test
  void composePublishesOnlyTheGatewayAndOnlyOnLoopback() throws IOException {
    JsonNode services =
        new ObjectMapper().readTree(compose("chosen").expectSuccess()).path("services");

    assertThat(services.findValues("ports")).containsExactly(services.at("/gateway/ports"));
    assertThat(services.at("/gateway/ports"))
        .extracting(port -> port.path("host_ip").asText() + ":" + port.path("target"))
        .containsExactly("127.0.0.1:8080");
    assertThat(services).hasSize(4).allMatch(service -> service.path("read_only").asBoolean());
    assertThat(services.findValuesAsText("KINDRED_DATABASE_PASSWORD"))
        .containsExactly("chosen", "chosen");
    assertThat(services.findValuesAsText("POSTGRES_PASSWORD")).containsExactly("chosen");
    for (Application application : Application.values()) {
      JsonNode build = services.path(application.module()).path("build");
      assertThat(build.at("/args/APPLICATION").asText()).isEqualTo(application.module());
      assertThat(Path.of(build.path("context").asText(), build.path("dockerfile").asText()))
          .isRegularFile();
    }
  }

  @Test
  void composeHasNoPasswordOfItsOwn() {
    compose("").expectRefusal("KINDRED_DATABASE_PASSWORD", "choose a password");
  }

  private static Tools.Outcome compose(String password) {
    Tools.require("docker-compose");
    return Tools.run(
        List.of(
            "env",
            "KINDRED_DATABASE_PASSWORD=" + password,
            "docker-compose",
            "--file=" + Checkout.root().resolve("deploy/compose.yaml"),
            "config",
            "--format=json"));
  }

  private static List<String> dockerfile(Packaging packaging) throws IOException {
    String name = packaging.name().toLowerCase(Locale.ROOT) + ".Dockerfile";
    return Files.readAllLines(Checkout.root().resolve("deploy").resolve(name));
  }

  private static PathMatcher glob(String pattern) {
    return FileSystems.getDefault().getPathMatcher("glob:" + pattern);
  }
}
