package dev.kindred.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.math.BigDecimal;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.jspecify.annotations.Nullable;
import org.openapitools.client.ApiClient;
import org.openapitools.client.ApiException;
import org.openapitools.client.ApiResponse;
import org.openapitools.client.api.FamilyApi;
import org.openapitools.client.api.FamilyMemberHistoryApi;
import org.openapitools.client.api.FamilyMemberHistoryApi.APICreateFamilyMemberHistoryRequest;
import org.openapitools.client.api.FamilyMemberHistoryApi.APIPatchFamilyMemberHistoryRequest;
import org.openapitools.client.api.FamilyMemberHistoryApi.APIReadFamilyMemberHistoryRequest;
import org.openapitools.client.api.FamilyMemberHistoryApi.APISearchFamilyMemberHistoryRequest;
import org.openapitools.client.api.FamilyMemberHistoryApi.APIUpdateFamilyMemberHistoryRequest;
import org.openapitools.client.model.Age;
import org.openapitools.client.model.BundleLink;
import org.openapitools.client.model.CodeableConcept;
import org.openapitools.client.model.Coding;
import org.openapitools.client.model.Extension;
import org.openapitools.client.model.FamilyMemberHistory;
import org.openapitools.client.model.FamilyMemberHistoryParticipant;
import org.openapitools.client.model.FamilyMemberHistoryProcedure;
import org.openapitools.client.model.JsonPatchOperation;
import org.openapitools.client.model.OperationOutcome;
import org.openapitools.client.model.OperationOutcomeIssue;
import org.openapitools.client.model.PedigreePerson;
import org.openapitools.client.model.Reference;
import org.openapitools.client.model.StoredResourceBundle;

/** Records a fictional patient's sisters, through the client just as it was generated. */
public final class Journey {
  private static final String ENCOUNTER =
      "https://smart-bear.eu/fhir/StructureDefinition/FamilyMemberHistoryEncounter";
  private static final String ROLE_CODE = "http://terminology.hl7.org/CodeSystem/v3-RoleCode";

  private final ApiClient client =
      new ApiClient()
          .setRequestInterceptor(
              request ->
                  request.header("Authorization", "Bearer " + System.getenv("KINDRED_TOKEN")));
  private final FamilyMemberHistoryApi api;
  private final String id;

  private Journey(String origin, String id) {
    client.updateBaseUri(origin);
    api = new FamilyMemberHistoryApi(client);
    this.id = id;
  }

  /** Takes the gateway's origin, and the id of a new patient and encounter. */
  public static void main(String[] arguments) throws ApiException, IOException {
    new Journey(arguments[0], arguments[1]).run();
  }

  private void run() throws ApiException, IOException {
    List<String> created = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      created.add(create(sister("Sister " + i)).getId());
    }
    assertThat(searchInPagesOfTwo()).containsExactlyElementsOf(created);
    updateAndLoseARace(created.get(0));
    patch(created.get(1));

    OperationOutcomeIssue fault = refusal(400, () -> create(sister("Ada").bornDate("1958-13")));
    assertThat(fault.getExpression()).singleElement().asString().contains("born");
    assertThat(fault.getDiagnostics()).contains("1958-13");

    assertThat(
            new FamilyApi(client)
                .getPedigree(FamilyApi.APIGetPedigreeRequest.newBuilder().id(id).build())
                .getPeople())
        .extracting(PedigreePerson::getName)
        .contains("Renamed", "Patched", "Sister 4");
  }

  private FamilyMemberHistory sister(String name) {
    return new FamilyMemberHistory()
        .status(FamilyMemberHistory.StatusEnum.COMPLETED)
        .patient(new Reference().reference("Patient/" + id))
        .name(name)
        .relationship(
            new CodeableConcept().addCodingItem(new Coding().system(ROLE_CODE).code("SIS")))
        .addExtensionItem(
            new Extension()
                .url(ENCOUNTER)
                .valueReference(new Reference().reference("Encounter/" + id)))
        .addParticipantItem(
            new FamilyMemberHistoryParticipant()
                .actor(new Reference().reference("Practitioner/" + id)))
        .addProcedureItem(
            new FamilyMemberHistoryProcedure()
                .code(new CodeableConcept().text("Mastectomy"))
                .performedAge(
                    new Age()
                        .value(new BigDecimal("46.5"))
                        .system("http://unitsofmeasure.org")
                        .code("a")));
  }

  private FamilyMemberHistory create(FamilyMemberHistory record) throws ApiException {
    return api.createFamilyMemberHistory(
        APICreateFamilyMemberHistoryRequest.newBuilder().familyMemberHistory(record).build());
  }

  private List<String> searchInPagesOfTwo() throws ApiException {
    List<String> found = new ArrayList<>();
    String cursor = null;
    do {
      StoredResourceBundle page =
          api.searchFamilyMemberHistory(
              APISearchFamilyMemberHistoryRequest.newBuilder()
                  .patient("Patient/" + id)
                  .encounter("Encounter/" + id)
                  .relationship(ROLE_CODE + "|SIS")
                  .count(2)
                  .cursor(cursor)
                  .build());
      assertThat(page.getEntry()).hasSizeBetween(1, 2);
      page.getEntry()
          .forEach(entry -> found.add(entry.getResource().getFamilyMemberHistory().getId()));
      cursor = nextCursor(page.getLink());
    } while (cursor != null);
    return found;
  }

  private static @Nullable String nextCursor(List<BundleLink> links) {
    return links.stream()
        .filter(link -> link.getRelation().toString().equals("next"))
        .map(link -> link.getUrl().replaceFirst(".*[?&]_cursor=([^&]*).*", "$1"))
        .map(cursor -> URLDecoder.decode(cursor, UTF_8))
        .findFirst()
        .orElse(null);
  }

  private void updateAndLoseARace(String record) throws ApiException, IOException {
    ApiResponse<FamilyMemberHistory> read =
        api.readFamilyMemberHistoryWithHttpInfo(
            APIReadFamilyMemberHistoryRequest.newBuilder().id(record).build());
    APIUpdateFamilyMemberHistoryRequest update =
        APIUpdateFamilyMemberHistoryRequest.newBuilder()
            .id(record)
            .ifMatch(read.getHeaders().get("ETag").get(0))
            .familyMemberHistory(read.getData().name("Renamed"))
            .build();

    assertThat(api.updateFamilyMemberHistory(update).getMeta().getVersionId()).isEqualTo("2");
    assertThat(refusal(412, () -> api.updateFamilyMemberHistory(update)).getSeverity())
        .isEqualTo(OperationOutcomeIssue.SeverityEnum.ERROR);
  }

  private void patch(String record) throws ApiException {
    JsonPatchOperation rename =
        new JsonPatchOperation()
            .op(JsonPatchOperation.OpEnum.REPLACE)
            .path("/name")
            .value("Patched");
    api.patchFamilyMemberHistory(
        APIPatchFamilyMemberHistoryRequest.newBuilder()
            .id(record)
            .jsonPatchOperation(List.of(rename))
            .build());
  }

  private OperationOutcomeIssue refusal(int status, ThrowingCallable call) throws IOException {
    ApiException error = catchThrowableOfType(ApiException.class, call);
    assertThat(error.getCode()).isEqualTo(status);
    return client
        .getObjectMapper()
        .readValue(error.getResponseBody(), OperationOutcome.class)
        .getIssue()
        .get(0);
  }
}
