package dev.kindred.client;

import java.util.List;
import org.openapitools.client.ApiClient;
import org.openapitools.client.ApiException;
import org.openapitools.client.api.FamilyMemberHistoryApi;
import org.openapitools.client.api.ListApi;
import org.openapitools.client.api.PatientApi;
import org.openapitools.client.api.RelatedPersonApi;
import org.openapitools.client.api.SystemApi;
import org.openapitools.client.model.StoredResource;

/** Writes records back twice: as a read gave them, and as a search gave them. */
public final class WriteBack {
  private final ApiClient client;

  private WriteBack(ApiClient client) {
    this.client = client;
  }

  /** Takes the gateway's origin, and then each record as {@code Type/id}. */
  public static void main(String[] arguments) throws ApiException {
    WriteBack writer =
        new WriteBack(
            ExactClient.of(arguments[0])
                .setRequestInterceptor(
                    request ->
                        request.header(
                            "Authorization", "Bearer " + System.getenv("KINDRED_TOKEN"))));
    for (String record : List.of(arguments).subList(1, arguments.length)) {
      String[] parts = record.split("/", 2);
      writer.writeBack(parts[0], parts[1]);
    }
  }

  private void writeBack(String type, String id) throws ApiException {
    switch (type) {
      case "FamilyMemberHistory" -> {
        FamilyMemberHistoryApi api = new FamilyMemberHistoryApi(client);
        api.updateFamilyMemberHistory(
            FamilyMemberHistoryApi.APIUpdateFamilyMemberHistoryRequest.newBuilder()
                .id(id)
                .familyMemberHistory(
                    api.readFamilyMemberHistory(
                        FamilyMemberHistoryApi.APIReadFamilyMemberHistoryRequest.newBuilder()
                            .id(id)
                            .build()))
                .build());
        api.updateFamilyMemberHistory(
            FamilyMemberHistoryApi.APIUpdateFamilyMemberHistoryRequest.newBuilder()
                .id(id)
                .familyMemberHistory(found(type, id).getFamilyMemberHistory())
                .build());
      }
      case "List" -> {
        ListApi api = new ListApi(client);
        api.updateList(
            ListApi.APIUpdateListRequest.newBuilder()
                .id(id)
                .modelList(api.readList(ListApi.APIReadListRequest.newBuilder().id(id).build()))
                .build());
        api.updateList(
            ListApi.APIUpdateListRequest.newBuilder()
                .id(id)
                .modelList(found(type, id).getModelList())
                .build());
      }
      case "RelatedPerson" -> {
        RelatedPersonApi api = new RelatedPersonApi(client);
        api.updateRelatedPerson(
            RelatedPersonApi.APIUpdateRelatedPersonRequest.newBuilder()
                .id(id)
                .relatedPerson(
                    api.readRelatedPerson(
                        RelatedPersonApi.APIReadRelatedPersonRequest.newBuilder().id(id).build()))
                .build());
        api.updateRelatedPerson(
            RelatedPersonApi.APIUpdateRelatedPersonRequest.newBuilder()
                .id(id)
                .relatedPerson(found(type, id).getRelatedPerson())
                .build());
      }
      case "Patient" -> {
        PatientApi api = new PatientApi(client);
        api.updatePatient(
            PatientApi.APIUpdatePatientRequest.newBuilder()
                .id(id)
                .patient(
                    api.readPatient(PatientApi.APIReadPatientRequest.newBuilder().id(id).build()))
                .build());
        api.updatePatient(
            PatientApi.APIUpdatePatientRequest.newBuilder()
                .id(id)
                .patient(found(type, id).getPatient())
                .build());
      }
      default -> throw new IllegalArgumentException("not a stored type: " + type);
    }
  }

  private StoredResource found(String type, String id) throws ApiException {
    return new SystemApi(client)
        .searchAll(SystemApi.APISearchAllRequest.newBuilder().type(type).id(id).build())
        .getEntry()
        .get(0)
        .getResource();
  }
}
