package dev.kindred.system.sync;

import static dev.kindred.system.harness.Subscriber.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.validation.Validators;
import dev.kindred.system.bulk.BulkClient;
import dev.kindred.system.harness.Stacks;
import dev.kindred.system.harness.Subscriber;
import dev.kindred.system.intake.MergeClient;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What a subscriber is sent, and when. */
class SubscriptionsIT {
  private static final String BACKPORT =
      "http://hl7.org/fhir/uv/subscriptions-backport/StructureDefinition/backport-";
  private static final String BREAST_CANCER =
      "'condition':[{'code':" + Records.concept("http://snomed.info/sct", "254837009") + "}]";

  private final FhirClient fhir = Stacks.shared().fhir();
  private final String patient = Records.newPatient();
  private final String ofPatient = "patient=" + patient;
  private final Subscriber subscriber = new Subscriber();

  @AfterEach
  void unsubscribe() {
    subscriber.close();
  }

  private ObjectNode backported(String content, String filter) {
    return Records.object(
        "'resourceType':'Subscription','status':'requested','reason':'A test','criteria':'"
            + Subscriber.TOPIC
            + "','_criteria':{'extension':[{'url':'"
            + BACKPORT
            + "filter-criteria','valueString':'"
            + filter
            + "'}]},"
            + "'channel':{'type':'rest-hook','endpoint':'"
            + subscriber.endpoint()
            + "','payload':'application/fhir+json',"
            + "'_payload':{'extension':[{'url':'"
            + BACKPORT
            + "payload-content','valueCode':'"
            + content
            + "'}]}}");
  }

  private static void assertValid(ObjectNode resource, Release release) {
    assertThat(Validators.of(release).validate(resource))
        .as("%s", resource)
        .noneMatch(Issue::isError);
  }

  static Stream<Arguments> payloads() {
    return Stream.of(Release.R5, Release.R4B, Release.R4)
        .flatMap(
            release ->
                Stream.of("empty", "id-only", "full-resource")
                    .map(content -> Arguments.of(release, content)));
  }

  @ParameterizedTest
  @MethodSource("payloads")
  void eachPayloadComesValidInTheSubscribersRelease(Release release, String content) {
    FhirClient own = fhir.at(release);
    fhir.create(Records.history(patient));
    String subscription =
        subscriber.subscribe(
            own,
            release == Release.R5
                ? subscriber.subscription(content, ofPatient)
                : backported(content, ofPatient));

    ObjectNode list = fhir.create(Records.of("List", patient));
    JsonNode first = own.get(Records.path(list)).json();
    fhir.create(Records.minimal("List"));
    String person = Records.path(fhir.create(Records.relatedPerson(patient)));
    fhir.put(Records.with(list, "'title':'Relatives'")).expect(200);
    fhir.delete(person).expect(204);

    assertThat(subscriber.awaitEvents(4))
        .isEqualTo(
            content.equals("empty")
                ? List.of("", "", "", "")
                : List.of(Records.path(list), person, Records.path(list), person));
    assertThat(subscriber.deliveries().get(0).type()).isEqualTo("handshake");
    assertThat(
            subscriber.deliveries().get(0).status().path("eventsSinceSubscriptionStart").asText())
        .isEqualTo("0");
    Reply events = own.get(subscription + "/$events").expect(200);
    List<ObjectNode> bundles = new ArrayList<>(List.of(events.json()));
    subscriber.deliveries().forEach(delivery -> bundles.add(delivery.bundle()));
    for (ObjectNode bundle : bundles) {
      assertValid(bundle, release);
      assertThat(bundle.path("type").asText())
          .isEqualTo(release == Release.R5 ? "subscription-notification" : "history");
      assertThat(bundle.at("/entry/0/resource/resourceType").asText())
          .isEqualTo(release == Release.R4 ? "Parameters" : "SubscriptionStatus");
      assertThat(
              Subscriber.statusIn(bundle.at("/entry/0/resource"))
                  .at("/subscription/reference")
                  .asText())
          .isEqualTo(own.base() + "/" + subscription);
    }
    assertThat(subscriber.text().contains(Records.id(list))).isEqualTo(!content.equals("empty"));
    assertThat(subscriber.text().contains(patient)).isEqualTo(content.equals("full-resource"));
    if (content.equals("full-resource")) {
      assertThat(events.entries().get(1).path("resource")).isEqualTo(first);
      assertThat(subscriber.copy().values()).containsExactly(own.get(Records.path(list)).json());
    }
    assertValid(own.get(subscription + "/$status").expect(200).json(), release);
    for (Release other : List.of(Release.R5, Release.R4B, Release.R4)) {
      assertValid(fhir.at(other).get(subscription).expect(200).json(), other);
    }
  }

  @Test
  void theMediaTypeChoosesFormatAndRelease() {
    subscriber.subscribe(
        fhir,
        subscriber
            .subscription("full-resource", ofPatient)
            .put("contentType", "application/fhir+xml; fhirVersion=4.0"));
    String id = Records.id(fhir.create(Records.history(patient)));

    patiently().until(() -> subscriber.text().contains(id));
    assertThat(subscriber.text())
        .contains("<Bundle xmlns=", "<Parameters", "/fhir/r4/FamilyMemberHistory/" + id);
    assertThat(subscriber.deliveries().get(1).headers().getFirst("Content-Type"))
        .startsWith("application/fhir+xml")
        .endsWith("fhirVersion=4.0");
  }

  @Test
  void importsMergesAndErasuresAreEvents() {
    String source = Records.newPatient();
    String merged = Records.path(fhir.create(Records.relatedPerson(source)));
    subscriber.subscribe(
        fhir,
        subscriber.subscription(
            "full-resource", ofPatient, "type=RelatedPerson,FamilyMemberHistory"));

    ObjectNode imported = BulkClient.version(Records.history(patient), Records.newId(), 3);
    new BulkClient(fhir).load(List.of(imported)).expect(200);
    subscriber.awaitEvents(1);
    fhir.create(Records.of("List", patient));
    new MergeClient(fhir).merge(source, patient).expect(200);
    fhir.send("POST", Records.path(imported) + "/$erase", new byte[0]).expect(200);

    assertThat(subscriber.awaitEvents(3))
        .containsExactly(Records.path(imported), merged, Records.path(imported));
    assertThat(subscriber.copy()).containsOnlyKeys(merged);
  }

  @Test
  void aDiagnosisMatchesBeforeOrAfterTheChange() {
    subscriber.subscribe(
        fhir.at(Release.R4),
        backported("id-only", "FamilyMemberHistory?" + ofPatient + "&diagnosis=breast-cancer"));

    ObjectNode gains = fhir.create(Records.history(patient));
    fhir.create(Records.history(patient, "'condition':[{'code':{'text':'no breast cancer'}}]"));
    fhir.create(Records.of("List", patient));
    ObjectNode loses = fhir.create(Records.history(patient, BREAST_CANCER));
    fhir.put(Records.with(gains, "'condition':[{'code':{'text':'Breast cancer'}}]")).expect(200);
    fhir.put(Records.history(patient).put("id", Records.id(loses))).expect(200);
    fhir.delete(Records.path(loses)).expect(204);
    fhir.delete(Records.path(gains)).expect(204);

    assertThat(subscriber.awaitEvents(4))
        .containsExactly(
            Records.path(loses), Records.path(gains), Records.path(loses), Records.path(gains));
  }

  @Test
  void aCopyByDiagnosisLosesWhatAnImportRetractsOrALabelHides() {
    FhirClient staff = fhir.withScopes("user/*.cruds");
    String subscription =
        subscriber.subscribe(
            staff, subscriber.subscription("full-resource", ofPatient, "diagnosis=breast-cancer"));
    String id = Records.newId();
    BulkClient bulk = new BulkClient(fhir);
    bulk.loadFromOneSource(
            List.of(BulkClient.version(Records.history(patient, BREAST_CANCER), id, 1)))
        .expect(200);
    String hidden = Records.id(fhir.create(Records.history(patient, BREAST_CANCER)));
    subscriber.awaitEvents(2);
    staff.put(staff.get(subscription).json().put("status", "off")).expect(200);

    ObjectNode without = Records.history(patient).put("id", hidden);
    fhir.put(without).expect(200);
    fhir.put(
            Records.with(
                without,
                "'meta':{'security':[{'system':'http://terminology.hl7.org/CodeSystem/v3-Confidentiality','code':'V'}]}"))
        .expect(200);
    String person = Records.path(fhir.create(Records.relatedPerson(patient)));
    bulk.loadFromOneSource(
            List.of(
                BulkClient.version(Records.history(patient), id, 2),
                BulkClient.version(Records.history(patient), id, 3)))
        .expect(200);
    ObjectNode wider = staff.get(subscription).json().put("status", "requested");
    wider
        .withArrayProperty("filterBy")
        .addObject()
        .put("filterParameter", "type")
        .put("value", "FamilyMemberHistory,RelatedPerson");
    staff.put(wider).expect(200);

    assertThat(subscriber.awaitEvents(5).subList(2, 5))
        .containsExactly("FamilyMemberHistory/" + hidden, person, "FamilyMemberHistory/" + id);
    assertThat(subscriber.copy()).containsOnlyKeys(person);
  }

  @Test
  void aPersonsUpdateMovesTheEndThatTheServerChoseButNotTheirOwn() {
    FhirClient own = fhir.asPatient(patient);
    ObjectNode first = own.get(subscriber.subscribe(own, subscriber.subscription("empty"))).json();

    ObjectNode renewed = own.put(first).expect(200).json();
    assertThat(Instant.parse(renewed.path("end").asText()))
        .isAfter(Instant.parse(first.path("end").asText()));
    String tomorrow = Instant.now().plus(Duration.ofDays(1)).toString();
    assertThat(own.put(own.put(renewed.put("end", tomorrow)).json()).json().path("end").asText())
        .isEqualTo(tomorrow);
  }

  @Test
  void patientsMayBeListedOrNamedByAnIdentifier() {
    String value = Records.newId();
    ObjectNode sent =
        subscriber.subscription(
            "id-only", "patient=urn:example:ids|other,urn:example:ids|" + value);
    ((ObjectNode) sent.at("/filterBy/0")).put("modifier", "identifier");
    subscriber.subscribe(fhir, sent);

    fhir.create(Records.history(patient));
    ObjectNode history =
        fhir.create(
            Records.history(
                patient,
                "'patient':{'identifier':{'system':'urn:example:ids','value':'" + value + "'}}"));

    assertThat(subscriber.awaitEvents(1)).containsExactly(Records.path(history));
  }

  @Test
  void aHeartbeatCountsTheEventsSoFar() {
    subscriber.subscribe(
        fhir, subscriber.subscription("empty", ofPatient).put("heartbeatPeriod", 1));
    fhir.create(Records.history(patient));
    subscriber.awaitEvents(1);
    int before = subscriber.deliveries().size();

    Subscriber.Delivery next =
        patiently().until(subscriber::deliveries, all -> all.size() > before).get(before);
    assertThat(next.type()).isEqualTo("heartbeat");
    assertThat(next.status().path("eventsSinceSubscriptionStart").asText()).isEqualTo("1");
    assertValid(next.bundle(), Release.R5);
  }

  @ParameterizedTest
  @CsvSource({"500, error-response", "307, error-response", "0, no-response"})
  void aFailingSubscriberHoldsUpNoOtherAndCatchesUp(int answer, String error) {
    try (Subscriber other = new Subscriber();
        Subscriber target = subscriber.redirectTarget()) {
      String subscription =
          subscriber.subscribe(
              fhir,
              subscriber.subscription("id-only", ofPatient).put("timeout", 2).put("maxCount", 3));
      other.subscribe(fhir, other.subscription("id-only", ofPatient));
      subscriber.answer(answer);

      List<String> written =
          IntStream.range(0, 10)
              .mapToObj(
                  i ->
                      Records.path(
                          fhir.create(Records.of(i % 3 == 0 ? "RelatedPerson" : "List", patient))))
              .toList();

      assertThat(other.awaitEvents(10)).isEqualTo(written);
      assertThat(
              Subscriber.awaitStatus(fhir, subscription, "error")
                  .at("/error/0/coding/0/code")
                  .asText())
          .isEqualTo(error);
      assertThat(subscriber.events()).isEmpty();
      subscriber.answer(200);
      assertThat(subscriber.awaitEvents(10)).isEqualTo(written);
      assertThat(subscriber.deliveries())
          .allMatch(delivery -> delivery.status().path("notificationEvent").size() <= 3);
      assertThat(Subscriber.awaitStatus(fhir, subscription, "active").has("error")).isFalse();
      assertThat(target.deliveries()).isEmpty();
    }
  }

  @Test
  void noEventComesBeforeAHandshakeHasSucceeded() {
    subscriber.answer(503);
    String subscription = subscriber.create(fhir, subscriber.subscription("id-only", ofPatient));
    String history = Records.path(fhir.create(Records.history(patient)));
    Subscriber.awaitStatus(fhir, subscription, "error");
    assertThat(subscriber.deliveries()).allMatch(delivery -> delivery.type().equals("handshake"));

    subscriber.answer(200);
    assertThat(subscriber.awaitEvents(1)).containsExactly(history);
  }

  @Test
  void oneThatWasOffGoesOnWhereItWas() {
    String subscription =
        subscriber.subscribe(
            fhir,
            subscriber
                .subscription("id-only", ofPatient)
                .put("end", Instant.now().plusSeconds(5).toString()));
    Subscriber.awaitStatus(fhir, subscription, "off");
    String history = Records.path(fhir.create(Records.history(patient)));
    ObjectNode stored = fhir.get(subscription).json().put("status", "requested");
    fhir.put(stored).expectRefusal(422, "Subscription.end");
    assertThat(subscriber.events()).isEmpty();

    fhir.put(stored.without("end"), "If-Match", "W/\"1\"").expect(412);
    fhir.put(stored, "If-Match", "W/\"" + Records.versionId(stored) + "\"").expect(200);

    assertThat(subscriber.awaitEvents(1)).containsExactly(history);
  }

  @Test
  void largeRecordsAreSpreadOverNotificationsAndPages() {
    String subscription =
        subscriber.subscribe(fhir, subscriber.subscription("full-resource", ofPatient));
    String note = "'note':[{'text':'" + "x".repeat(200_000) + "'}]";
    Bundles.transaction(
            fhir,
            IntStream.range(0, 4)
                .mapToObj(
                    i -> Bundles.put(Records.history(patient, note).put("id", Records.newId())))
                .toArray(ObjectNode[]::new))
        .expect(200);

    subscriber.awaitEvents(4);
    assertThat(subscriber.copy()).hasSize(4);
    assertThat(subscriber.deliveries()).allMatch(delivery -> delivery.body().length < 300_000);
    assertThat(fhir.pages(subscription + "/$events").stream().map(SubscriptionsIT::numbers))
        .containsExactly(List.of("1"), List.of("2"), List.of("3"), List.of("4"));
  }

  private static List<String> numbers(Reply events) {
    return events.expect(200).json().findValuesAsText("eventNumber");
  }

  @Test
  void eventsAreListedByTheirNumbers() {
    String subscription = subscriber.subscribe(fhir, subscriber.subscription("empty", ofPatient));
    List<ObjectNode> written =
        IntStream.range(0, 4).mapToObj(i -> fhir.create(Records.history(patient))).toList();
    subscriber.awaitEvents(4);

    Reply some =
        fhir.get(
            subscription
                + "/$events?eventsSinceNumber=2&eventsUntilNumber=3&content=full-resource");
    assertThat(numbers(some)).containsExactly("2", "3");
    assertThat(some.json().at("/entry/0/resource/type").asText()).isEqualTo("query-event");
    assertThat(some.entries().stream().skip(1).map(entry -> entry.path("resource")))
        .containsExactly(written.get(1), written.get(2));
    ObjectNode posted =
        Records.object(
            "'resourceType':'Parameters','parameter':[{'name':'eventsSinceNumber','valueInteger64':'4'}]");
    assertThat(numbers(fhir.send("POST", subscription + "/$events", Json.bytes(posted))))
        .containsExactly("4");
    Reply none = fhir.get(subscription + "/$events?eventsSinceNumber=5");
    assertThat(numbers(none)).isEmpty();
    assertValid(none.json(), Release.R5);
    fhir.get(subscription + "/$events?eventsSinceNumber=two")
        .expectRefusal(400, "eventsSinceNumber");
    assertThat(
            fhir.get(
                    "Subscription/$status?status=off&status=active&id="
                        + subscription.split("/", -1)[1])
                .expect(200)
                .json()
                .findValuesAsText("eventsSinceSubscriptionStart"))
        .containsExactly("4");
  }

  @Test
  void whatIsReadInR4CanBePutBack() {
    ObjectNode sent = backported("full-resource", "List?" + ofPatient);
    sent.withObjectProperty("channel")
        .setAll(
            Records.object(
                "'header':['X-Key: a:b'],'extension':[{'url':'"
                    + BACKPORT
                    + "max-count','valuePositiveInt':7}]"));
    FhirClient r4 = fhir.at(Release.R4);
    String subscription = subscriber.subscribe(r4, sent);
    ObjectNode read = r4.get(subscription).json();
    assertThat(read.path("_criteria")).isEqualTo(sent.path("_criteria"));
    assertThat(fhir.get(subscription).json().path("maxCount").asInt()).isEqualTo(7);

    assertThat(Records.content(r4.put(read).expect(200).json()))
        .isEqualTo(Records.content(read).put("status", "requested"));
    fhir.create(Records.history(patient));
    String list = Records.path(fhir.create(Records.of("List", patient)));

    assertThat(subscriber.awaitEvents(1)).containsExactly(list);
    assertThat(subscriber.deliveries())
        .allMatch(delivery -> delivery.headers().getFirst("X-Key").equals("a:b"));
  }

  @Test
  void anUpdateLosesNothingThatItsAuthorCouldNotSee() {
    String subscription =
        subscriber.create(
            fhir,
            subscriber.subscription("empty", ofPatient).put("status", "off").put("name", "Ward"));

    fhir.put(fhir.get(subscription + "?_elements=endpoint").json()).expectRefusal(422, "SUBSETTED");
    fhir.at(Release.R4).put(fhir.at(Release.R4).get(subscription).json()).expect(200);

    assertThat(fhir.get(subscription).json().path("name").asText()).isEqualTo("Ward");
    fhir.get(subscription + "/_history").expectRefusal(404, "No interaction");
  }

  @Test
  void aCreateWithAnIdempotencyKeyIsMadeOnce() {
    String key = Records.newId();
    ObjectNode sent =
        subscriber.subscription("empty", ofPatient).put("status", "off").put("id", "ignored");
    String id = Records.id(fhir.post(sent, "Idempotency-Key", key).expect(201).json());

    assertThat(Records.id(fhir.post(sent, "Idempotency-Key", key).expect(201).json()))
        .isEqualTo(id)
        .isNotEqualTo("ignored");
    assertThat(
            fhir.find(
                "Subscription?_count=1&status=off,error&topic="
                    + Subscriber.TOPIC
                    + "&url="
                    + subscriber.endpoint()))
        .containsExactly(id);
    assertThat(fhir.find("Subscription?status=active&url=" + subscriber.endpoint())).isEmpty();
    fhir.delete("Subscription/" + id).expect(204);
    fhir.get("Subscription/" + id).expect(404);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      'topic':'https://other.example/topic'                                   | Subscription.topic
      'channelType':{'code':'websocket'}                                      | rest-hook
      'endpoint':'http://127.0.0.1:1/hooks/'                                  | KINDRED_SUBSCRIPTION_ENDPOINTS
      'contentType':'text/plain'                                              | Subscription.contentType
      'contentType':'application/fhir+json; fhirVersion=3.0'                  | 4.0
      'timeout':61                                                            | 60 seconds
      'filterBy':[{'filterParameter':'patinet','value':'1'}]                  | patient
      'filterBy':[{'filterParameter':'type','value':'Observation'}]           | Observation
      'filterBy':[{'filterParameter':'patient','modifier':'not','value':'1'}] | modifier
      'filterBy':[{'filterParameter':'diagnosis','value':'brest-cancer'}]     | breast-cancer
      'filterBy':[{'filterParameter':'diagnosis','value':'breast-cancer'},{'filterParameter':'type','value':'List'}] | contradict
      'filterBy':[{'filterParameter':'patient','resourceType':'List','value':'1'},{'filterParameter':'type','value':'List,Patient'}] | one for all types
      'parameter':[{'name':'Host','value':'inner.example'}]                   | Host
      'parameter':[{'name':'X-Key','value':'a\\r\\nHost: b'}]                 | valid HTTP header
      'modifierExtension':[{'url':'urn:example:x','valueBoolean':true}]       | modifierExtension
      'extension':[{'url':'urn:example:signing-secret','valueString':'s'}]    | as a header
      """)
  void whatWouldNotBeHonouredIsRefused(String properties, String mention) {
    Reply reply = fhir.post(Records.with(subscriber.subscription("empty"), properties));

    assertThat(reply.status()).as("%s", reply).isIn(400, 422);
    assertThat(reply.text()).contains(mention);
  }

  @Test
  void onlyTopicBasedSubscriptionsFromR4OnAreServed() {
    fhir.at(Release.R4)
        .post(
            backported("empty", ofPatient).put("criteria", "FamilyMemberHistory?status=completed"))
        .expectRefusal(422, "Subscription.criteria", Subscriber.TOPIC);
    fhir.at(Release.STU3).get("Subscription").expectRefusal(404, "R4");
    Bundles.transaction(fhir, Bundles.put(subscriber.subscription("empty").put("id", "x")))
        .expectRefusal(400, "Bundle");
    for (Release release : List.of(Release.R5, Release.R4B)) {
      List<JsonNode> topics =
          fhir.at(release).get("SubscriptionTopic?url=" + Subscriber.TOPIC).expect(200).matches();
      assertThat(topics)
          .containsExactly(fhir.at(release).get("SubscriptionTopic/family-changed").json());
      assertValid((ObjectNode) topics.get(0), release);
    }
    assertThat(fhir.at(Release.R4).get("metadata").text())
        .contains(Subscriber.TOPIC, BACKPORT + "subscription");
  }

  @Test
  void aServerWithoutEndpointsTakesNone() {
    Stacks.open()
        .fhir()
        .anonymous()
        .post(subscriber.subscription("empty"))
        .expectRefusal(422, "KINDRED_SUBSCRIPTION_ENDPOINTS is empty");
  }
}
