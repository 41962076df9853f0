package dev.kindred.system.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.system.harness.Tools;
import dev.kindred.system.harness.WalkThrough;
import dev.kindred.system.launcher.Realm.App;
import dev.kindred.testing.Checkout;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.TokenIssuer;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** deploy/run --demo --sign-in, and so the realm in deploy/keycloak on a real Keycloak. */
class SignInIT {
  private static final App APP = new App("kindred-app", "http://127.0.0.1/callback");
  private static final String HISTORIES = "FamilyMemberHistory?patient=demo-eli";
  private static final String OTHERS_RECORD = "FamilyMemberHistory/demo-ada-mother";
  private static final String MEMBER = "'groups':['patients-and-caregivers']";

  @TempDir static Path folder;
  private static DeployRun run;
  private static FhirClient fhir;
  private static Realm realm;
  private static App page;

  @BeforeAll
  static void start() throws IOException {
    run = DeployRun.start(folder, "--data", "my data", "--demo", "--sign-in");
    fhir = run.awaitReady().anonymous();
    realm = new Realm(printed("console is (\\S+)/admin/"), printed("with the password (\\S+)"));
    page = new App("kindred-page", fhir.origin() + "/");
  }

  @AfterAll
  static void stop() throws Exception {
    try (DeployRun stopping = run) {
      stopping.expectCleanStopOn("TERM");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "clinician, mother brother father,        200",
    "cleared,   mother brother father sister, 200",
    "patient,   mother brother sister,        404",
    "guardian,  mother brother,               404"
  })
  void eachUserReachesTheirShareWithoutAskingForFhirUser(String user, String relatives, int other)
      throws IOException {
    FhirClient client = with(realm.signIn(page, user, "openid user/*.cruds"));

    assertThat(client.find(HISTORIES)).containsExactlyInAnyOrderElementsOf(ids(relatives));
    client.get(OTHERS_RECORD).expect(other);
    client.send("POST", "FamilyMemberHistory/demo-eli-mother/$erase", new byte[0]).expect(403);
  }

  @Test
  void thePageIsSentToThisRealm() throws IOException {
    JsonNode settings = fhir.get("/page/sign-in.json").expect(200).json();
    assertThat(settings.path("issuer").asText()).isEqualTo(realm.issuer());

    App configured = new App(settings.path("clientId").asText(), page.redirect());
    with(realm.signIn(configured, "clinician", settings.path("scopes").asText()))
        .get(OTHERS_RECORD)
        .expect(200);
    fhir.get(OTHERS_RECORD).expect(401);
  }

  @Test
  void thePrintedCommandsWork() throws IOException {
    String asGuardian = printed("(?s)(token=.*)A backend's");
    assertThat(Tools.run(List.of("bash", "-c", asGuardian)).expectSuccess())
        .contains("demo-eli-mother")
        .doesNotContain("demo-eli-sister");
    String asBackend = printed("(?s)A backend's token:(.*)Keycloak's");
    assertThat(Tools.run(List.of("bash", "-c", asBackend)).expectSuccess())
        .contains("system/*.cruds");
  }

  /** The page deletes the relative that it adds, as the other tests count Eli's. */
  @Test
  void theMobileWalkThroughGetsTheRepliesThatItShows(@TempDir Path phone) throws IOException {
    Tools.require("jq");

    WalkThrough.replay("docs/use/mobile.md", fhir, phone, "password=" + realm.password());
  }

  @Test
  void aGuardianLosesAccessWithTheTie() throws IOException {
    FhirClient staff = with(realm.signIn(page, "clinician", "user/*.cruds"));
    ObjectNode tie = staff.get("RelatedPerson/demo-eli-guardian").expect(200).json();
    List<FhirClient> guardian =
        List.of(
            with(realm.signIn(page, "guardian", "user/*.cruds")),
            with(realm.signIn(APP, "guardian", "launch/patient patient/*.rs")));
    guardian.forEach(client -> client.get(HISTORIES).expect(200));

    ObjectNode ended = staff.put(tie.put("active", false)).expect(200).json();
    try {
      guardian.forEach(client -> client.get(HISTORIES).expect(403));
    } finally {
      staff.put(ended.put("active", true)).expect(200);
    }
  }

  @Test
  void aGranularScopeNarrowsASearch() throws IOException {
    JsonNode tokens =
        realm.signIn(APP, "patient", "patient/FamilyMemberHistory.rs?status=completed");

    assertThat(with(tokens).find(HISTORIES))
        .containsExactlyInAnyOrderElementsOf(ids("mother sister"));
  }

  @Test
  void aBackendSignsInWithItsKeyAndMayErase() throws IOException {
    ObjectNode client = realm.find("clients?clientId=kindred-backend");
    client.withObject("/attributes").put("jwks.url", TokenIssuer.url() + "/jwks");
    realm.administer("PUT", "clients/" + Records.id(client), client).expect(204);
    String assertion =
        TokenIssuer.token(
            "",
            "'iss':'kindred-backend','sub':'kindred-backend','aud':'%s','jti':'%s','exp':%d"
                .formatted(
                    realm.tokenEndpoint(), Records.newId(), Instant.now().getEpochSecond() + 60));

    FhirClient backend =
        with(
            realm.grant(
                "client_credentials", "kindred-backend",
                "scope", "system/*.cruds",
                "client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer",
                "client_assertion", assertion));

    backend.get(OTHERS_RECORD).expect(200);
    String stored = Records.path(backend.create(Records.minimal("FamilyMemberHistory")));
    backend.send("POST", stored + "/$erase", new byte[0]).expect(200);
  }

  @ParameterizedTest
  @CsvSource({
    "patient,  Patient/demo-eli,                mother brother sister",
    "guardian, RelatedPerson/demo-eli-guardian, mother brother"
  })
  void fhirclientLearnsItsPatientAndItsUser(String user, String fhirUser, String relatives)
      throws IOException {
    Path script = Tools.npmPackage("fhirclient").resolve("launch.js");
    Process app =
        new ProcessBuilder("node", script.toString(), fhir.at(Release.R4).base())
            .redirectError(folder.resolve("app.log").toFile())
            .start();
    try {
      Browser browser = new Browser();
      String launch = Browser.location(browser.get(app.inputReader(UTF_8).readLine() + "/launch"));
      HttpResponse<String> reply =
          browser.get(Browser.location(browser.signIn(launch, user, realm.password())));

      assertThat(reply.statusCode()).as(reply.body()).isEqualTo(200);
      JsonNode learnt = new ObjectMapper().readTree(reply.body());
      assertThat(learnt.path("patient").asText()).isEqualTo("demo-eli");
      assertThat(learnt.path("user").asText()).isEqualTo(fhirUser);
      assertThat(learnt.path("histories"))
          .map(JsonNode::asText)
          .containsExactlyInAnyOrderElementsOf(ids(relatives));
    } finally {
      app.destroy();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'groups':[]",
        MEMBER,
        MEMBER + ",'attributes':{'patient':['demo-eli']}",
        MEMBER + ",'attributes':{'fhirUser':['Practitioner/1']}"
      })
  void someoneWhoIsNeitherStaffNorLinkedCannotSignIn(String properties) throws IOException {
    String user = realm.addUser(properties);

    HttpResponse<String> reply =
        new Browser().signIn(realm.authorization(page, "user/*.cruds"), user, realm.password());

    assertThat(reply.body()).contains("not linked to a record");
  }

  @Test
  void aPatientWhoseLinkIsRemovedDoesNotBecomeStaff() throws IOException {
    String name = realm.addUser(MEMBER + ",'attributes':{'fhirUser':['Patient/demo-ben']}");
    JsonNode first = realm.signIn(page, name, "user/*.cruds");
    with(first).get("Patient/demo-ben").expect(200);
    ObjectNode user = realm.find("users?username=" + name);
    user.putObject("attributes");
    realm.administer("PUT", "users/" + Records.id(user), user).expect(204);

    JsonNode refreshed =
        realm.grant(
            "refresh_token", page.id(), "refresh_token", first.path("refresh_token").asText());

    assertThat(Realm.claims(refreshed, "access_token").path("fhirUser").asText())
        .isEqualTo("RelatedPerson/not_linked");
    assertThat(with(refreshed).get(OTHERS_RECORD).status()).isIn(401, 403);
  }

  @Test
  void scopesNeedTheirRoleWhateverTheClientOffers() throws IOException {
    String roleless = realm.addUser("'attributes':{'fhirUser':['Patient/demo-ben']}");
    assertThat(realm.signIn(APP, roleless, "user/*.rs patient/*.rs").path("scope").asText())
        .isEmpty();

    App careless = new App("careless", APP.redirect());
    String client =
        "'clientId':'careless','publicClient':true,'redirectUris':['%s'],'defaultClientScopes':['kindred','system/*.*','user/*.rs']";
    realm
        .administer("POST", "clients", Records.object(client.formatted(APP.redirect())))
        .expect(201);
    assertThat(realm.signIn(careless, "cleared", "openid").path("scope").asText())
        .contains("user/*.rs")
        .doesNotContain("system/");
    assertThat(
            Browser.location(new Browser().get(realm.authorizationWithoutPkce(careless, "openid"))))
        .contains("error=invalid_request", "code_challenge");
  }

  @Test
  void noClientButTheDemosHasThePasswordGrant() throws IOException {
    ObjectNode client =
        Records.object("'clientId':'direct','publicClient':true,'directAccessGrantsEnabled':true");
    realm.administer("POST", "clients", client).expect(201);

    for (String id : List.of("direct", "kindred-page", "kindred-app", "admin-cli")) {
      assertThat(
              realm
                  .ask("password", id, "username", "patient", "password", realm.password())
                  .statusCode())
          .as(id)
          .isIn(400, 401);
    }
  }

  @Test
  void nobodyRegistersThemselves() {
    String registration = realm.authorization(page, "openid").replace("/auth?", "/registrations?");

    assertThat(new Browser().get(registration).body()).contains("Registration not allowed");
  }

  @ParameterizedTest
  @CsvSource({"fhirUser, Practitioner/1", "patient, demo-ada", "clearance, V"})
  void aUserCannotEditWhatBoundsThem(String attribute, String value) throws IOException {
    JsonNode tokens =
        realm.signIn(new App("account-console", realm.issuer() + "/account/"), "patient", "openid");
    String account = "/realms/kindred/account/";
    ObjectNode own = realm.call(tokens, "GET", account, "").expect(200).json();
    realm.call(tokens, "POST", account, own.toString()).expect(204);

    own.withObject("/attributes").putArray(attribute).add(value);
    realm.call(tokens, "POST", account, own.toString());

    assertThat(realm.find("users?exact=true&username=patient").path("attributes"))
        .isEqualTo(Records.object("'fhirUser':['Patient/demo-eli'],'patient':['demo-eli']"));
  }

  @Test
  void theShippedRealmHasNoPersonAndNoSecret() throws IOException {
    JsonNode shipped =
        new ObjectMapper()
            .readTree(
                Files.readString(Checkout.root().resolve("deploy/keycloak/kindred-realm.json")));

    assertThat(shipped.path("users")).allMatch(user -> user.has("serviceAccountClientId"));
    assertThat(List.of("secret", "credentials", "privateKey"))
        .allMatch(name -> shipped.findValue(name) == null);
  }

  private static FhirClient with(JsonNode tokens) {
    return fhir.with(tokens.path("access_token").asText());
  }

  private static List<String> ids(String relatives) {
    return Stream.of(relatives.split(" ", -1)).map(relative -> "demo-eli-" + relative).toList();
  }

  private static String printed(String pattern) throws IOException {
    return Pattern.compile(pattern)
        .matcher(run.errors())
        .results()
        .findFirst()
        .orElseThrow()
        .group(1);
  }
}
