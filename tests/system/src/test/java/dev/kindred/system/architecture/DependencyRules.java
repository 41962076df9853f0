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
          "edge",
          Set.of("fhir"),
          "store",
          Set.of("fhir", "edge"),
          "fmh",
          Set.of("fhir", "edge", "store"),
          "relatedperson",
          Set.of("fhir", "edge", "store"),
          "pedigree",
          Set.of("fhir"),
          "gateway",
          Set.of("fhir", "edge", "pedigree"));

  static final ArchRule PLAIN_CORE =
      keepsOff("fhir", "io.quarkus..", "io.vertx..", "io.smallrye..", "jakarta..", "java.sql..");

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
