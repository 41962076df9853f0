package dev.kindred.system.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.rest.api.EncodingEnum;
import ca.uhn.fhir.rest.api.MethodOutcome;
import ca.uhn.fhir.rest.api.SearchStyleEnum;
import ca.uhn.fhir.rest.api.SearchTotalModeEnum;
import ca.uhn.fhir.rest.client.api.IGenericClient;
import ca.uhn.fhir.rest.client.interceptor.BearerTokenAuthInterceptor;
import ca.uhn.fhir.rest.server.exceptions.InvalidRequestException;
import ca.uhn.fhir.rest.server.exceptions.PreconditionFailedException;
import ca.uhn.fhir.rest.server.exceptions.ResourceGoneException;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.Records;
import dev.kindred.testing.TokenIssuer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.hl7.fhir.instance.model.api.IIdType;
import org.hl7.fhir.r5.model.Bundle;
import org.hl7.fhir.r5.model.CodeType;
import org.hl7.fhir.r5.model.DateType;
import org.hl7.fhir.r5.model.FamilyMemberHistory;
import org.hl7.fhir.r5.model.IdType;
import org.hl7.fhir.r5.model.Parameters;
import org.hl7.fhir.r5.model.Patient;
import org.hl7.fhir.r5.model.Reference;
import org.hl7.fhir.r5.model.RelatedPerson;
import org.hl7.fhir.r5.model.Resource;
import org.hl7.fhir.r5.model.StringType;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.NullSource;

/** HAPI FHIR's generic client, as it comes and set to each format. */
@ParameterizedClass
@NullSource
@EnumSource(names = {"JSON", "XML"})
class HapiClientIT {
  private static final FhirContext R5 = FhirContext.forR5();
  private static final String NUMBERS = "urn:example:ids";

  private final IGenericClient client = R5.newRestfulGenericClient(Stacks.shared().fhir().base());
  private final String number = Records.newId();
  private final String patient = Records.newPatient();

  HapiClientIT(@Nullable EncodingEnum format) {
    client.registerInterceptor(new BearerTokenAuthInterceptor(TokenIssuer.SYSTEM_TOKEN));
    if (format != null) {
      client.setEncoding(format);
    }
  }

  @Test
  void createsReadsUpdatesAndDeletes() {
    MethodOutcome created = client.create().resource(relative("Müller", "1960")).execute();
    IIdType id = created.getId().toUnqualifiedVersionless();
    RelatedPerson first = client.read().resource(RelatedPerson.class).withId(id).execute();

    assertThat(created.getCreated()).isTrue();
    assertThat(first.getNameFirstRep().getFamily()).isEqualTo("Müller");
    assertThat(client.update().resource(first.setActive(true)).execute().getId().getVersionIdPart())
        .isEqualTo("2");
    assertThatThrownBy(() -> client.update().resource(first).execute())
        .isInstanceOf(PreconditionFailedException.class);
    client.delete().resourceById(id).execute();
    assertThatThrownBy(() -> client.read().resource(RelatedPerson.class).withId(id).execute())
        .isInstanceOf(ResourceGoneException.class);
    assertThat(client.history().onInstance(id).returnBundle(Bundle.class).execute().getEntry())
        .hasSize(3);
  }

  @Test
  void createsConditionally() {
    Supplier<MethodOutcome> create =
        () ->
            client
                .create()
                .resource(numbered())
                .conditional()
                .where(Patient.IDENTIFIER.exactly().systemAndCode(NUMBERS, number))
                .execute();

    assertThat(create.get().getId().getIdPart())
        .isNotEmpty()
        .isEqualTo(create.get().getId().getIdPart());
  }

  @Test
  void searchesAndPages() {
    for (String year : List.of("1962", "1950", "1964", "1961", "1963", "1965")) {
      client.create().resource(relative("Doe, " + year, year)).execute();
    }

    for (SearchStyleEnum style : List.of(SearchStyleEnum.GET, SearchStyleEnum.POST)) {
      Bundle page =
          client
              .search()
              .forResource(RelatedPerson.class)
              .where(RelatedPerson.PATIENT.hasId(patient))
              .and(RelatedPerson.FAMILY.matches().value("doe, 19"))
              .and(RelatedPerson.BIRTHDATE.afterOrEquals().day("1960-01-01"))
              .sort()
              .descending(RelatedPerson.BIRTHDATE)
              .count(2)
              .totalMode(SearchTotalModeEnum.ACCURATE)
              .usingStyle(style)
              .returnBundle(Bundle.class)
              .execute();
      assertThat(page.getTotal()).isEqualTo(5);
      List<Resource> found = new ArrayList<>(resources(page));
      while (page.getLink("next") != null) {
        page = client.loadPage().next(page).execute();
        found.addAll(resources(page));
      }

      assertThat(found)
          .map(person -> ((RelatedPerson) person).getBirthDateElement().asStringValue())
          .containsExactly("1965", "1964", "1963", "1962", "1961");
    }
  }

  @Test
  void patchesInBothLanguages() {
    IIdType id =
        client
            .create()
            .resource(relative("Doe", "1960"))
            .execute()
            .getId()
            .toUnqualifiedVersionless();
    Parameters patch = new Parameters();
    Parameters.ParametersParameterComponent operation = patch.addParameter().setName("operation");
    operation.addPart().setName("type").setValue(new CodeType("replace"));
    operation.addPart().setName("path").setValue(new StringType("RelatedPerson.birthDate"));
    operation.addPart().setName("value").setValue(new DateType("1961"));

    client.patch().withFhirPatch(patch).withId(id).execute();
    client
        .patch()
        .withBody("[{\"op\":\"add\",\"path\":\"/active\",\"value\":true}]")
        .withId(id)
        .execute();

    RelatedPerson patched = client.read().resource(RelatedPerson.class).withId(id).execute();
    assertThat(patched.getBirthDateElement().asStringValue()).isEqualTo("1961");
    assertThat(patched.getActive()).isTrue();
  }

  @Test
  void runsATransactionAndFollowsItsLinks() {
    String urn = IdType.newRandomUuid().getValue();
    FamilyMemberHistory mother =
        new FamilyMemberHistory()
            .setStatus(FamilyMemberHistory.FamilyHistoryStatus.COMPLETED)
            .setPatient(new Reference(urn));
    mother.getRelationship().addCoding(Records.ROLE_CODE, "MTH", "mother");
    Bundle transaction = new Bundle().setType(Bundle.BundleType.TRANSACTION);
    transaction
        .addEntry()
        .setFullUrl(urn)
        .setResource(numbered())
        .getRequest()
        .setMethod(Bundle.HTTPVerb.POST)
        .setUrl("Patient");
    transaction
        .addEntry()
        .setResource(mother)
        .getRequest()
        .setMethod(Bundle.HTTPVerb.POST)
        .setUrl("FamilyMemberHistory");

    Bundle response = client.transaction().withBundle(transaction).execute();
    Bundle found =
        client
            .search()
            .forResource(FamilyMemberHistory.class)
            .where(
                FamilyMemberHistory.PATIENT.hasChainedProperty(
                    Patient.IDENTIFIER.exactly().systemAndCode(NUMBERS, number)))
            .include(FamilyMemberHistory.INCLUDE_PATIENT)
            .returnBundle(Bundle.class)
            .execute();

    assertThat(response.getEntry())
        .map(entry -> entry.getResponse().getStatus())
        .containsExactly("201 Created", "201 Created");
    assertThat(resources(found))
        .map(Resource::fhirType)
        .containsExactly("FamilyMemberHistory", "Patient");
    assertThat(((FamilyMemberHistory) resources(found).get(0)).getPatient().getResource())
        .isSameAs(resources(found).get(1));
  }

  @Test
  void learnsWhyASearchIsRefused() {
    assertThatThrownBy(
            () -> client.search().byUrl("Patient?nmae=a").returnBundle(Bundle.class).execute())
        .isInstanceOf(InvalidRequestException.class)
        .hasMessageContaining("nmae");
  }

  private RelatedPerson relative(String family, String born) {
    RelatedPerson person =
        new RelatedPerson()
            .setPatient(new Reference(patient))
            .setBirthDateElement(new DateType(born));
    person.addName().setFamily(family);
    return person;
  }

  private Patient numbered() {
    Patient numbered = new Patient();
    numbered.addIdentifier().setSystem(NUMBERS).setValue(number);
    return numbered;
  }

  private static List<Resource> resources(Bundle bundle) {
    return bundle.getEntry().stream().map(Bundle.BundleEntryComponent::getResource).toList();
  }
}
