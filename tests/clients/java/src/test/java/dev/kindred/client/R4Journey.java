package dev.kindred.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.openapitools.r4.ApiClient;
import org.openapitools.r4.ApiException;
import org.openapitools.r4.api.FamilyMemberHistoryApi;
import org.openapitools.r4.api.FamilyMemberHistoryApi.APISearchFamilyMemberHistoryRequest;
import org.openapitools.r4.api.SystemApi;
import org.openapitools.r4.api.SystemApi.APIRunBundleRequest;
import org.openapitools.r4.model.Bundle;
import org.openapitools.r4.model.BundleEntry;
import org.openapitools.r4.model.BundleEntryRequest;
import org.openapitools.r4.model.BundleEntryRequest.MethodEnum;
import org.openapitools.r4.model.CodeableConcept;
import org.openapitools.r4.model.EntryResource;
import org.openapitools.r4.model.FamilyMemberHistory;
import org.openapitools.r4.model.Patient;
import org.openapitools.r4.model.Reference;

/** Stores a fictional patient and her aunt in one transaction, through the client of R4. */
public final class R4Journey {
  private R4Journey() {}

  /** Takes the gateway's origin, and the id of a new patient. */
  public static void main(String[] arguments) throws ApiException {
    ApiClient client =
        new ApiClient()
            .setRequestInterceptor(
                request ->
                    request.header("Authorization", "Bearer " + System.getenv("KINDRED_TOKEN")));
    client.updateBaseUri(arguments[0]);
    String reference = "Patient/" + arguments[1];
    Patient patient =
        new Patient()
            .id(arguments[1])
            .birthDate("1985")
            .putAdditionalProperty("_birthDate", Map.of("id", "told"));
    FamilyMemberHistory aunt =
        new FamilyMemberHistory()
            .status(FamilyMemberHistory.StatusEnum.COMPLETED)
            .patient(new Reference().reference(reference))
            .relationship(new CodeableConcept().text("aunt"))
            .addReasonCodeItem(new CodeableConcept().text("Screening"));
    Bundle transaction =
        new Bundle()
            .type(Bundle.TypeEnum.TRANSACTION)
            .addEntryItem(entry(MethodEnum.PUT, reference).resource(new EntryResource(patient)))
            .addEntryItem(
                entry(MethodEnum.POST, "FamilyMemberHistory").resource(new EntryResource(aunt)))
            .addEntryItem(entry(MethodEnum.GET, "metadata"));

    Bundle reply =
        new SystemApi(client)
            .runBundle(APIRunBundleRequest.newBuilder().bundle(transaction).build());

    assertThat(reply.getEntry().get(0).getResource().getPatient().getAdditionalProperties())
        .isEqualTo(patient.getAdditionalProperties());
    assertThat(
            reply
                .getEntry()
                .get(2)
                .getResource()
                .getOtherResource()
                .getAdditionalProperty("fhirVersion"))
        .isEqualTo("4.0.1");
    assertThat(
            new FamilyMemberHistoryApi(client)
                .searchFamilyMemberHistory(
                    APISearchFamilyMemberHistoryRequest.newBuilder().patient(reference).build())
                .getEntry())
        .map(entry -> entry.getResource().getFamilyMemberHistory().getReasonCode())
        .containsExactly(aunt.getReasonCode());
  }

  private static BundleEntry entry(MethodEnum method, String url) {
    return new BundleEntry().request(new BundleEntryRequest().method(method).url(url));
  }
}
