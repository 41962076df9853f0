package dev.kindred.system.architecture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.ArchRule;
import dev.kindred.testing.Checkout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The modules keep the dependency rules, and the rules catch code that does not. */
class DependenciesIT {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .importPaths(
              Stream.of(
                      "libs/fhir",
                      "libs/api",
                      "libs/http",
                      "libs/store",
                      "fmh-service",
                      "relatedperson-service",
                      "libs/pedigree",
                      "gateway")
                  .map(module -> Checkout.root().resolve(module).resolve("target/classes"))
                  .toList());

  @TempDir Path folder;

  @Test
  void dependenciesPointOneWay() {
    DependencyRules.parts().forEach(part -> DependencyRules.pointsOneWay(part).check(PRODUCT));
  }

  @Test
  void everyClassIsInAPartThatTheRulesKnow() {
    assertThat(PRODUCT.stream().map(type -> type.getName().split("\\.", -1)[2]).distinct())
        .containsExactlyInAnyOrderElementsOf(DependencyRules.parts());
  }

  @Test
  void theCoreIsPlainJava() {
    DependencyRules.PLAIN_CORE.check(PRODUCT);
  }

  @Test
  void theGatewayHasNoDatabase() {
    DependencyRules.GATEWAY_WITHOUT_DATABASE.check(PRODUCT);
  }

  @Test
  void packagesFormNoCycle() {
    DependencyRules.NO_CYCLES.check(PRODUCT);
  }

  @Test
  void eachRuleCatchesAnOffender() throws IOException {
    JavaClasses offenders =
        compile(
            "dev.kindred.fhir.A { io.vertx.B b; }",
            "io.vertx.B {}",
            "dev.kindred.gateway.C { java.sql.Connection c; }",
            "dev.kindred.fmh.D { dev.kindred.relatedperson.E e; }",
            "dev.kindred.relatedperson.E { dev.kindred.fmh.D d; }");

    assertBroken(DependencyRules.PLAIN_CORE, offenders, "io.vertx.B");
    assertBroken(DependencyRules.GATEWAY_WITHOUT_DATABASE, offenders, "java.sql.Connection");
    assertBroken(DependencyRules.pointsOneWay("fmh"), offenders, "relatedperson.E");
    assertBroken(DependencyRules.NO_CYCLES, offenders, "Cycle detected");
  }

  private static void assertBroken(ArchRule rule, JavaClasses classes, String evidence) {
    assertThatThrownBy(() -> rule.check(classes)).hasMessageContaining(evidence);
  }

  /** Each class is its full name and its body. */
  private JavaClasses compile(String... classes) throws IOException {
    List<String> arguments = new ArrayList<>(List.of("-proc:none", "-d", folder.toString()));
    for (String type : classes) {
      int dot = type.lastIndexOf('.', type.indexOf(' '));
      Path file = folder.resolve(type.substring(dot + 1, type.indexOf(' ')) + ".java");
      Files.writeString(
          file, "package " + type.substring(0, dot) + "; public class " + type.substring(dot + 1));
      arguments.add(file.toString());
    }
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, arguments.toArray(String[]::new)))
        .isZero();
    return new ClassFileImporter().importPath(folder);
  }
}
