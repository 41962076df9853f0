package dev.kindred.system.architecture;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.lang.ArchRule;
import java.util.Map;
import java.util.Set;

/** Which of Kindred's parts may use which. A part is a package directly under dev.kindred. */
final class DependencyRules {
  private static final Map<String, Set<String>> MAY_USE =
      Map.of(
          "fhir",
          Set.of(),
          "api",
          Set.of("fhir"),
          "http",
          Set.of("fhir", "api"),
          "store",
          Set.of("fhir", "api", "http"),
          "pedigree",
          Set.of("fhir", "api"),
          "fmh",
          Set.of("fhir", "api", "http", "store", "pedigree"),
          "relatedperson",
          Set.of("fhir", "api", "http", "store", "pedigree"),
          "gateway",
          Set.of("fhir", "api", "http"));

  static final ArchRule PLAIN_CORE =
      noClasses()
          .that()
          .resideInAnyPackage("dev.kindred.fhir..", "dev.kindred.api..", "dev.kindred.pedigree..")
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(
              "io.quarkus..", "io.vertx..", "io.smallrye..", "jakarta..", "java.sql..");

  static final ArchRule GATEWAY_WITHOUT_DATABASE =
      keepsOff(
          "gateway",
          "java.sql..",
          "io.vertx..sqlclient..",
          "io.vertx..pgclient..",
          "org.hibernate..");

  static final ArchRule NO_CYCLES = slices().matching("dev.kindred.(**)").should().beFreeOfCycles();

  private DependencyRules() {}

  static Set<String> parts() {
    return MAY_USE.keySet();
  }

  static ArchRule pointsOneWay(String part) {
    return keepsOff(
        part,
        parts().stream()
            .filter(other -> !other.equals(part) && !MAY_USE.get(part).contains(other))
            .map(other -> "dev.kindred." + other + "..")
            .toArray(String[]::new));
  }

  private static ArchRule keepsOff(String part, String... packages) {
    return noClasses()
        .that()
        .resideInAPackage("dev.kindred." + part + "..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages);
  }
}
