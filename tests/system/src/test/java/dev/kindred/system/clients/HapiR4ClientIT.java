package dev.kindred.system.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.parser.StrictErrorHandler;
import ca.uhn.fhir.rest.api.EncodingEnum;
import ca.uhn.fhir.rest.api.MethodOutcome;
import ca.uhn.fhir.rest.client.api.IGenericClient;
import ca.uhn.fhir.rest.client.interceptor.BearerTokenAuthInterceptor;
import ca.uhn.fhir.rest.server.exceptions.InvalidRequestException;
import ca.uhn.fhir.rest.server.exceptions.ResourceGoneException;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.system.harness.Stacks;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.TokenIssuer;
import org.hl7.fhir.instance.model.api.IIdType;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.CapabilityStatement;
import org.hl7.fhir.r4.model.CodeType;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Enumerations;
import org.hl7.fhir.r4.model.FamilyMemberHistory;
import org.hl7.fhir.r4.model.IdType;
import org.hl7.fhir.r4.model.OperationOutcome;
import org.hl7.fhir.r4.model.Parameters;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.StringType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** HAPI FHIR's generic client for R4, with a parser that refuses whatever R4 does not have. */
@ParameterizedClass
@EnumSource(names = {"JSON", "XML"})
class HapiR4ClientIT {
  private static final FhirContext R4 =
      FhirContext.forR4().setParserErrorHandler(new StrictErrorHandler());

  private final FhirClient r5 = Stacks.shared().fhir();
  private final IGenericClient client = R4.newRestfulGenericClient(r5.at(Release.R4).base());
  private final String patient = Records.newPatient();

  HapiR4ClientIT(EncodingEnum format) {
    client.registerInterceptor(new BearerTokenAuthInterceptor(TokenIssuer.SYSTEM_TOKEN));
    client.setEncoding(format);
  }

  @Test
  void readsTheCapabilities() {
    assertThat(client.capabilities().ofType(CapabilityStatement.class).execute().getFhirVersion())
        .isEqualTo(Enumerations.FHIRVersion._4_0_1);
  }

  @Test
  void createsPatchesAndDeletes() {
    MethodOutcome created = client.create().resource(relative(patient)).execute();
    IIdType id = created.getId().toUnqualifiedVersionless();
    Parameters patch = new Parameters();
    Parameters.ParametersParameterComponent operation = patch.addParameter().setName("operation");
    operation.addPart().setName("type").setValue(new CodeType("replace"));
    operation
        .addPart()
        .setName("path")
        .setValue(new StringType("FamilyMemberHistory.reasonCode[0]"));
    operation.addPart().setName("value").setValue(new CodeableConcept().setText("Referral"));

    client.patch().withFhirPatch(patch).withId(id).execute();

    assertThat(created.getId().getBaseUrl()).isEqualTo(client.getServerBase());
    assertThat(read(id.getValue()).getReasonCodeFirstRep().getText()).isEqualTo("Referral");
    client.delete().resourceById(id).execute();
    assertThatThrownBy(() -> read(id.getValue())).isInstanceOf(ResourceGoneException.class);
    assertThat(client.history().onInstance(id).returnBundle(Bundle.class).execute().getEntry())
        .hasSize(3);
  }

  @Test
  void editsANoteOfAnR5RecordAndLosesNothing() {
    ObjectNode original =
        r5.create(
            Records.history(
                patient,
                "'participant':[{'actor':{'reference':'Practitioner/p'}}]",
                "'procedure':[{'code':{'text':'Mastectomy'},'performedDateTime':'2001'}]"));
    FamilyMemberHistory view = read(Records.path(original));

    view.addNote().setText("Confirmed");
    client.update().resource(view).execute();

    assertThat(Records.content(r5.get(Records.path(original)).json()))
        .isEqualTo(Records.content(Records.with(original, "'note':[{'text':'Confirmed'}]")));
  }

  @Test
  void runsATransactionAndPagesThroughItsRecords() {
    String urn = IdType.newRandomUuid().getValue();
    Bundle transaction = new Bundle().setType(Bundle.BundleType.TRANSACTION);
    transaction
        .addEntry()
        .setFullUrl(urn)
        .setResource(new Patient().setActive(true))
        .getRequest()
        .setMethod(Bundle.HTTPVerb.POST)
        .setUrl("Patient");
    for (int i = 0; i < 3; i++) {
      transaction
          .addEntry()
          .setResource(relative(urn))
          .getRequest()
          .setMethod(Bundle.HTTPVerb.POST)
          .setUrl("FamilyMemberHistory");
    }

    Bundle response = client.transaction().withBundle(transaction).execute();
    Bundle first =
        client
            .search()
            .forResource(FamilyMemberHistory.class)
            .where(
                FamilyMemberHistory.PATIENT.hasId(
                    response.getEntryFirstRep().getResource().getIdElement().getIdPart()))
            .include(FamilyMemberHistory.INCLUDE_PATIENT)
            .count(2)
            .returnBundle(Bundle.class)
            .execute();

    assertThat(first.getEntry()).hasSize(3);
    assertThat(client.loadPage().next(first).execute().getEntry())
        .map(entry -> entry.getResource().fhirType())
        .containsExactly("FamilyMemberHistory", "Patient");
  }

  @Test
  void learnsWhichElementIsAtFault() {
    FamilyMemberHistory faulty = relative(patient).setRelationship(null);

    assertThatThrownBy(() -> client.create().resource(faulty).execute())
        .isInstanceOfSatisfying(
            InvalidRequestException.class,
            refusal ->
                assertThat(
                        ((OperationOutcome) refusal.getOperationOutcome())
                            .getIssueFirstRep()
                            .getDiagnostics())
                    .contains("FamilyMemberHistory.relationship"));
  }

  private FamilyMemberHistory read(String path) {
    return client.read().resource(FamilyMemberHistory.class).withId(new IdType(path)).execute();
  }

  private static FamilyMemberHistory relative(String patient) {
    return new FamilyMemberHistory()
        .setStatus(FamilyMemberHistory.FamilyHistoryStatus.COMPLETED)
        .setPatient(new Reference(patient))
        .setRelationship(new CodeableConcept().setText("sister"))
        .addReasonCode(new CodeableConcept().setText("Screening"));
  }
}
