package dev.kindred.system.harness;

import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Stack;
import java.util.HashMap;
import java.util.Map;

/** The stack that asks for tokens, and its provider. Tests keep apart by patients of their own. */
public final class Guarded {
  private static OpenIdProvider provider;

  private Guarded() {}

  public static synchronized OpenIdProvider provider() {
    if (provider == null) {
      provider = new OpenIdProvider().start();
    }
    return provider;
  }

  public static Stack stack() {
    Map<String, String> settings = new HashMap<>(provider().settings());
    settings.put("KINDRED_OIDC_KEY_REFRESH", "2s");
    return Stacks.with("guarded", settings);
  }

  public static FhirClient anonymous() {
    return stack().fhir().anonymous();
  }

  /** A client that may do anything. */
  public static FhirClient system() {
    return withScopes("system/*.*");
  }

  public static FhirClient withScopes(String scopes, String... claims) {
    return anonymous().with(provider().token(scopes, claims));
  }

  /** A client that may do anything with the records of a patient such as {@code Patient/1}. */
  public static FhirClient patient(String patient) {
    return anonymous().with(provider().tokenFor(patient, "patient/*.cruds"));
  }
}
