package dev.kindred.gateway.access;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.FhirReply;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.http.PublicBase;
import dev.kindred.http.access.AccessMode;
import dev.kindred.http.access.AccessSettings;
import dev.kindred.http.access.Issuer;
import io.quarkus.oidc.OidcConfigurationMetadata;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tells an app where to get a token (SMART App Launch, conformance.html). */
@Singleton
public class SmartConfiguration {
  public static final String PATH = "/.well-known/smart-configuration";

  private static final Set<String> PATHS =
      Stream.concat(Stream.of(""), Arrays.stream(Release.values()).map(one -> "/" + one.segment()))
          .map(base -> PublicBase.PATH + base + PATH)
          .collect(Collectors.toUnmodifiableSet());
  private static final List<String> ENDPOINTS =
      List.of(
          "issuer",
          "jwks_uri",
          "authorization_endpoint",
          "token_endpoint",
          "registration_endpoint",
          "introspection_endpoint",
          "revocation_endpoint");
  private static final List<String> LISTS =
      List.of(
          "grant_types_supported",
          "token_endpoint_auth_methods_supported",
          "token_endpoint_auth_signing_alg_values_supported",
          "response_types_supported");
  private static final List<String> CAPABILITIES =
      List.of(
          "launch-standalone",
          "client-public",
          "client-confidential-symmetric",
          "permission-patient",
          "permission-user",
          "permission-v1",
          "permission-v2");

  private final AccessSettings settings;
  private final Issuer issuer;

  SmartConfiguration(AccessSettings settings, Issuer issuer) {
    this.settings = settings;
    this.issuer = issuer;
  }

  public static boolean isAt(String path) {
    return PATHS.contains(path);
  }

  public Uni<FhirReply> answer() {
    if (settings.mode() != AccessMode.TOKENS) {
      return Uni.createFrom()
          .failure(
              Refusal.of(
                  404,
                  IssueType.NOT_SUPPORTED,
                  "This server takes no tokens, as KINDRED_OIDC_ISSUER is not set"));
    }
    return issuer
        .metadata()
        .map(
            provider ->
                FhirReply.of(200, Json.bytes(document(provider)))
                    .withHeader("Content-Type", "application/json"));
  }

  /** Adds to a release's own CapabilityStatement that tokens are needed, if they are. */
  public ObjectNode declaredIn(ObjectNode statement, Release release) {
    if (settings.mode() == AccessMode.TOKENS && !release.isOlderThan(Release.DSTU2)) {
      String systems =
          release == Release.R4 || release == Release.R4B
              ? "http://terminology.hl7.org/CodeSystem/"
              : "http://hl7.org/fhir/";
      statement
          .withObject("/rest/0/security")
          .putArray("service")
          .addObject()
          .putArray("coding")
          .addObject()
          .put("system", systems + "restful-security-service")
          .put("code", "SMART-on-FHIR");
    }
    return statement;
  }

  private static ObjectNode document(OidcConfigurationMetadata provider) {
    ObjectNode document = Json.object();
    ENDPOINTS.stream()
        .filter(provider::contains)
        .forEach(name -> document.put(name, provider.get(name)));
    LISTS.stream()
        .filter(provider::contains)
        .forEach(name -> provider.getStringList(name).forEach(document.putArray(name)::add));
    // SMART forbids offering "plain".
    document.putArray("code_challenge_methods_supported").add("S256");
    for (String level : List.of("patient", "user", "system")) {
      for (String permissions : List.of("rs", "cruds", "read", "write")) {
        document.withArrayProperty("scopes_supported").add(level + "/*." + permissions);
      }
    }
    CAPABILITIES.forEach(document.putArray("capabilities")::add);
    return document;
  }
}
