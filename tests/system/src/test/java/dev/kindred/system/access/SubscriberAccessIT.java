package dev.kindred.system.access;

import static dev.kindred.system.harness.Subscriber.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.internal.EventQuery;
import dev.kindred.api.internal.InternalRoutes;
import dev.kindred.api.internal.SubscriptionRoutes;
import dev.kindred.api.rest.Query;
import dev.kindred.api.subscription.EventFilter;
import dev.kindred.api.subscription.LogPlace;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.launcher.Application;
import dev.kindred.system.harness.Stacks;
import dev.kindred.system.harness.Subscriber;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import dev.kindred.testing.TokenIssuer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A subscriber gets what its creator may see, can tell who sent it, and keeps its secrets. */
class SubscriberAccessIT {
  private static final byte[] X509_HEAD = HexFormat.of().parseHex("302a300506032b6570032100");

  private final FhirClient system = Stacks.shared().fhir();
  private final String patient = Records.newPatient();
  private final Subscriber subscriber = new Subscriber();

  @AfterEach
  void unsubscribe() {
    subscriber.close();
  }

  @Test
  void aPatientGetsTheirOwnFamilyWithoutWhatALabelHides() {
    FhirClient own = system.asPatient(patient);
    String subscription = subscriber.subscribe(own, subscriber.subscription("full-resource"));

    system.create(Records.history(Records.newPatient()));
    String hidden = Records.path(system.create(Records.history(patient, Access.labels("NOPAT"))));
    system.delete(hidden).expect(204);
    ObjectNode shown = system.create(Records.history(patient));
    subscriber.awaitEvents(1);
    system.put(Records.with(shown, Access.labels("NOPAT"), "'name':'Withheld'")).expect(200);

    assertThat(subscriber.awaitEvents(2)).containsExactly(Records.path(shown), Records.path(shown));
    assertThat(subscriber.copy()).isEmpty();
    assertThat(subscriber.text()).doesNotContain("Withheld");
    assertThat(OffsetDateTime.parse(own.get(subscription).json().path("end").asText()).toInstant())
        .isBefore(Instant.now().plus(Duration.ofDays(31)));
    assertThat(system.get("AuditEvent?patient=" + patient).matches())
        .anyMatch(
            event ->
                event.toString().contains("$events")
                    && event.toString().contains("user-" + Access.id(patient))
                    && event.toString().contains(Records.id(shown)));
  }

  @Test
  void whatIsHiddenOrErasedBeforeItsDeliveryIsNotSent() {
    FhirClient staff = Access.staff(system);
    String subscription =
        subscriber.subscribe(staff, subscriber.subscription("full-resource", "patient=" + patient));
    subscriber.answer(500);
    ObjectNode labelled = system.create(Records.history(patient, "'name':'Sensitive'"));
    String erased = Records.path(system.create(Records.history(patient, "'name':'Sensitive'")));
    patiently()
        .until(
            () ->
                Subscriber.awaitStatus(staff, subscription, "error")
                        .path("eventsSinceSubscriptionStart")
                        .asInt()
                    == 2);

    system.put(Records.with(labelled, Access.labels("V"))).expect(200);
    system.send("POST", erased + "/$erase", new byte[0]).expect(200);
    patiently()
        .until(
            () ->
                !subscriber
                    .deliveries()
                    .get(subscriber.deliveries().size() - 1)
                    .status()
                    .at("/notificationEvent/0")
                    .has("focus"));
    subscriber.answer(200);

    assertThat(subscriber.awaitEvents(4)).containsExactly("", "", Records.path(labelled), erased);
    assertThat(staff.get(subscription + "/$events").expect(200).text()).doesNotContain("Sensitive");
  }

  @ParameterizedTest
  @ValueSource(strings = {"empty", "full-resource"})
  void aCaregiverGetsNothingWhileTheirTieHasEnded(String content) {
    ObjectNode tie = system.create(Access.tie(patient, "GUARD"));
    String subscription =
        subscriber.subscribe(
            Access.user(system, Records.path(tie)),
            subscriber.subscription(content, "type=FamilyMemberHistory"));
    system.create(Records.history(patient));
    subscriber.awaitEvents(1);

    ObjectNode ended = system.put(Records.with(tie, "'active':false")).expect(200).json();
    system.create(Records.history(patient));
    assertThat(Subscriber.awaitStatus(system, subscription, "error").at("/error/0/text").asText())
        .contains("reaches no patient");
    assertThat(subscriber.events()).hasSize(1);

    system.put(Records.with(ended, "'active':true")).expect(200);
    assertThat(subscriber.awaitEvents(2)).hasSize(2);
  }

  @Test
  void aScopesQueryNarrowsTheEvents() {
    FhirClient narrow =
        Access.token(system, "system/Subscription.cr system/FamilyMemberHistory.rs?status=partial");
    narrow
        .post(subscriber.subscription("empty", "diagnosis=breast-cancer"))
        .expectRefusal(403, "no query");
    subscriber.subscribe(narrow, subscriber.subscription("full-resource", "patient=" + patient));

    system.create(Records.history(patient));
    system.create(Records.relatedPerson(patient));
    ObjectNode partial = system.create(Records.history(patient, "'status':'partial'"));
    assertThat(subscriber.awaitEvents(1)).containsExactly(Records.path(partial));
    system.put(Records.with(partial, "'status':'completed'")).expect(200);

    subscriber.awaitEvents(2);
    assertThat(subscriber.copy()).isEmpty();
    assertThat(subscriber.text()).doesNotContain("completed");
  }

  @Test
  void itTakesTheRightToSearchWhatIsFollowed() {
    system
        .asPatient(patient)
        .post(subscriber.subscription("empty", "patient=" + Records.newPatient()))
        .expectRefusal(403, "own patients");
    Access.token(system, "system/Subscription.c")
        .post(subscriber.subscription("empty"))
        .expectRefusal(403, "FamilyMemberHistory.s");
    Access.token(system, "system/*.rs")
        .post(subscriber.subscription("empty"))
        .expectRefusal(403, "Subscription.c");
    String subscription =
        subscriber.subscribe(
            system, subscriber.subscription("full-resource", "patient=" + patient));
    Access.token(system, "system/Subscription.rs")
        .get(subscription + "/$events")
        .expectRefusal(403, "FamilyMemberHistory.s");
  }

  @Test
  void onlyItsCreatorAndBackendsKnowOfIt() {
    FhirClient own = system.asPatient(patient);
    String subscription = subscriber.subscribe(own, subscriber.subscription("id-only"));
    ObjectNode stored = own.get(subscription).expect(200).json();

    for (FhirClient other :
        List.of(
            system.asPatient(Records.newPatient()),
            Access.staff(system),
            Access.user(system, patient))) {
      for (String operation : List.of("", "/$status", "/$events")) {
        other.get(subscription + operation).expect(404);
      }
      assertThat(other.find("Subscription")).isEmpty();
      assertThat(other.get("Subscription/$status").expect(200).entries()).isEmpty();
      other.put(stored).expectRefusal(403, "only its creator");
      other.delete(subscription).expect(204);
    }
    system.put(stored).expectRefusal(403, "only its creator");
    assertThat(own.find("Subscription")).containsExactly(Records.id(stored));
    system.delete(subscription).expect(204);
    own.get(subscription).expect(404);
  }

  @Test
  void aPersonHasTwentyAtMost() {
    FhirClient own = system.asPatient(patient);
    ObjectNode off = subscriber.subscription("empty").put("status", "off");
    List<String> ids =
        IntStream.range(0, 20)
            .mapToObj(i -> Access.id(subscriber.create(own, off)))
            .sorted()
            .toList();

    own.post(off).expectRefusal(422, "20 subscriptions");
    assertThat(own.find("Subscription?_count=7")).isEqualTo(ids);
  }

  @Test
  void aHeaderIsSentButNeverShownOrLogged() throws IOException {
    String secret = Records.newId();
    ObjectNode sent =
        Records.with(
            subscriber.subscription("id-only", "patient=" + patient),
            "'parameter':[{'name':'Authorization','value':'Bearer " + secret + "'}]");
    subscriber.answer(401);
    String subscription = subscriber.create(system, sent);
    Subscriber.awaitStatus(system, subscription, "error");
    subscriber.answer(200);
    ObjectNode read = system.get(subscription).json();

    List<Reply> replies =
        List.of(
            system
                .put(read.deepCopy().put("endpoint", Subscriber.PREFIX + "other"))
                .expectRefusal(422, "send its value"),
            system
                .post(
                    Records.with(
                        sent, "'parameter':[{'name':'Authorization','value':['" + secret + "']}]"))
                .expect(400),
            system.put(read).expect(200),
            system.at(Release.R4).get(subscription).expect(200),
            system.get("Subscription?_format=xml&url=" + subscriber.endpoint()).expect(200));
    system.create(Records.history(patient));
    subscriber.awaitEvents(1);

    assertThat(replies).noneMatch(reply -> reply.text().contains(secret));
    assertThat(subscriber.deliveries())
        .allMatch(
            delivery -> delivery.headers().getFirst("Authorization").equals("Bearer " + secret));
    for (Path log : Stacks.shared().logFiles()) {
      assertThat(new String(Files.readAllBytes(log), UTF_8))
          .doesNotContain(secret, subscriber.endpoint());
    }
  }

  @Test
  void eachDeliveryIsSignedWithItsSubscriptionsKey() throws GeneralSecurityException {
    String subscription =
        subscriber.subscribe(
            system, subscriber.subscription("full-resource", "patient=" + patient));
    String another =
        subscriber.create(system, subscriber.subscription("empty").put("status", "off"));
    system.create(Records.history(patient));
    subscriber.awaitEvents(1);

    for (Subscriber.Delivery delivery : subscriber.deliveries()) {
      assertThat(verifies(subscription, delivery, delivery.body())).isTrue();
      assertThat(
              verifies(
                  subscription,
                  delivery,
                  Arrays.copyOf(delivery.body(), delivery.body().length - 1)))
          .isFalse();
      assertThat(verifies(another, delivery, delivery.body())).isFalse();
    }
  }

  private boolean verifies(String subscription, Subscriber.Delivery delivery, byte[] body)
      throws GeneralSecurityException {
    byte[] key =
        Base64.getDecoder()
            .decode(
                system
                    .get(subscription)
                    .json()
                    .at("/extension/0/valueString")
                    .asText()
                    .replaceFirst("^whpk_", ""));
    Signature signature = Signature.getInstance("Ed25519");
    signature.initVerify(
        KeyFactory.getInstance("Ed25519")
            .generatePublic(
                new X509EncodedKeySpec(
                    ByteBuffer.allocate(X509_HEAD.length + key.length)
                        .put(X509_HEAD)
                        .put(key)
                        .array())));
    signature.update(
        (delivery.headers().getFirst("webhook-id")
                + "."
                + delivery.headers().getFirst("webhook-timestamp")
                + ".")
            .getBytes(UTF_8));
    signature.update(body);
    return signature.verify(
        Base64.getDecoder()
            .decode(delivery.headers().getFirst("webhook-signature").replaceFirst("^v1a,", "")));
  }

  @Test
  void aMandateOpensNothingButTheLogAndCannotBeMadeUp() {
    String claims =
        Base64.getUrlEncoder()
            .withoutPadding()
            .encodeToString("{\"scopes\":[\"system/*.*\"]}".getBytes(UTF_8));
    String signed = "mandate.99999999999." + claims;
    String real =
        signed
            + "."
            + new HmacUtils(HmacAlgorithms.HMAC_SHA_256, TokenIssuer.SERVICE_KEY).hmacHex(signed);
    String madeUp =
        signed
            + "."
            + new HmacUtils(HmacAlgorithms.HMAC_SHA_256, TokenIssuer.INTERNAL_KEY).hmacHex(signed);
    FhirClient service =
        new FhirClient(Stacks.shared().replicas(Application.FMH_SERVICE).get(0).url());
    String[] ofGateway = {
      InternalRoutes.KEY_HEADER,
      TokenIssuer.INTERNAL_KEY,
      InternalRoutes.PROTOCOL_HEADER,
      InternalRoutes.PROTOCOL
    };
    LogPlace end =
        LogPlace.decode(
                service
                    .send("POST", SubscriptionRoutes.END, new byte[0], ofGateway)
                    .expect(200)
                    .text())
            .get(0);
    byte[] query = EventQuery.after(end, new EventFilter(Query.parse("_type=List"))).encode();

    service.with(real).send("POST", SubscriptionRoutes.FIND, query, ofGateway).expect(200);
    service.with(madeUp).send("POST", SubscriptionRoutes.FIND, query, ofGateway).expect(403);
    service.with(real).send("POST", SubscriptionRoutes.FIND, query).expect(403);
    service.with(real).get("List").expect(401);
    system.with(real).get("$changes").expect(401);
  }
}
