package dev.kindred.fhir.definitions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.fhir.fhirpath.FhirPath;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ReleasesTest {
  private static final List<String> CONVERTED =
      List.of(
          "FamilyMemberHistory List RelatedPerson Patient Organization Practitioner Observation Binary OperationOutcome"
              .split(" "));

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "R5")
  void everyTypeLoadsWithAllItsParts(Release release) {
    Set<Structure> reached = new HashSet<>();
    Definitions definitions = Definitions.of(release);
    definitions.types().forEach(type -> reach(definitions.structure(type.name()), reached));

    assertThat(definitions.resourceTypes()).containsAll(CONVERTED).contains("Encounter");
    assertThat(reached)
        .flatExtracting(Structure::elements)
        .flatExtracting(Element::types)
        .extracting(ElementType::code)
        .isSubsetOf(definitions.types().stream().map(TypeDefinition::name).toList());
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "R5")
  void theConvertedTypesHaveTheirCodesAndInvariants(Release release) {
    Set<Structure> reached = new HashSet<>();
    Definitions definitions = Definitions.of(release);
    CONVERTED.forEach(type -> reach(definitions.structure(type), reached));
    Set<String> keys = new TreeSet<>();

    for (Structure structure : reached) {
      for (Constraint constraint : structure.root().constraints()) {
        FhirPath.compile(constraint.expression(), definitions);
        keys.add(constraint.key());
      }
      for (Element element : structure.elements()) {
        if (element.requiredValueSet() != null) {
          assertThat(definitions.terminology().valueSet(element.requiredValueSet()))
              .as(element.path())
              .isPresent();
        }
      }
    }
    assertThat(keys).contains("dom-2", "ext-1", "lst-1", "pat-1", "per-1", "qty-3");
  }

  @ParameterizedTest
  @CsvSource({
    "R4B, FamilyMemberHistory, reasonCode, reason",
    "STU3, FamilyMemberHistory, notDone, sex",
    "DSTU2, FamilyMemberHistory, ageQuantity, ageAge",
    "DRAFT_0_5, FamilyMemberHistory, ageAge, status",
    "DRAFT_0_5, Age, units, unit",
    "DRAFT_0_4, FamilyHistory, patient, subject",
    "DRAFT_0_4, Identifier, label, type",
    "DSTU1, FamilyHistory, subject, meta",
    "DSTU1, Extension, valueResource, valueReference",
    "DSTU1, Address, zip, postalCode"
  })
  void eachReleaseHasItsOwnNames(Release release, String type, String own, String foreign) {
    assertThat(Definitions.of(release).structure(type).propertyNames())
        .contains(own)
        .doesNotContain(foreign);
  }

  private static void reach(Structure structure, Set<Structure> reached) {
    if (reached.add(structure)) {
      structure.propertyNames().forEach(name -> reach(structure.property(name).content(), reached));
    }
  }
}
