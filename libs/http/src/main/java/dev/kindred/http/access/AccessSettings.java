package dev.kindred.http.access;

import io.quarkus.runtime.Startup;
import io.quarkus.runtime.configuration.ConfigurationException;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jboss.logging.Logger;

/** The settings on access. A process whose settings leave it open by accident does not start. */
@Singleton
@Startup
public class AccessSettings {
  private static final Logger LOG = Logger.getLogger(AccessSettings.class);
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)localhost|127(\\.\\d{1,3}){3}|::1|\\[::1]");
  private static final Pattern KEY = Pattern.compile("[!-~]{16,512}");

  private final AccessMode mode;
  private final Provider provider;
  private final List<String> audiences;
  private final Optional<String> internalKey;
  private final Optional<String> serviceKey;
  private final boolean staffOfOwnPatients;

  AccessSettings(
      @ConfigProperty(name = "kindred.oidc-issuer") Optional<String> issuer,
      @ConfigProperty(name = "kindred.oidc-audience") Optional<List<String>> audiences,
      @ConfigProperty(name = "kindred.oidc-provider") Optional<String> provider,
      @ConfigProperty(name = "kindred.internal-key") Optional<String> internalKey,
      @ConfigProperty(name = "kindred.service-key") Optional<String> serviceKey,
      @ConfigProperty(name = "kindred.staff-reach", defaultValue = "all") String staffReach,
      @ConfigProperty(name = "kindred.disable-auth", defaultValue = "false") boolean disabled,
      @ConfigProperty(name = "kindred.loopback-only", defaultValue = "false") boolean loopback,
      @ConfigProperty(name = "quarkus.http.host") String host) {
    String kind = provider.orElse("standard");
    this.provider =
        Provider.named(kind)
            .orElseThrow(
                () ->
                    new ConfigurationException(
                        "KINDRED_OIDC_PROVIDER: found \""
                            + kind
                            + "\"; allowed: standard (also for Keycloak and Okta), auth0, cognito, entra"));
    this.audiences =
        audiences.orElse(List.of()).stream()
            .map(String::strip)
            .filter(name -> !name.isEmpty())
            .toList();
    this.internalKey = internalKey.map(String::strip);
    require(
        this.internalKey.map(key -> KEY.matcher(key).matches()).orElse(true),
        "KINDRED_INTERNAL_KEY must be 16 to 512 ASCII characters without spaces");
    this.serviceKey = serviceKey.map(String::strip);
    require(
        this.serviceKey.isEmpty()
            || (KEY.matcher(this.serviceKey.get()).matches()
                && !this.serviceKey.equals(this.internalKey)),
        "KINDRED_SERVICE_KEY must be 16 to 512 ASCII characters without spaces, and differ from KINDRED_INTERNAL_KEY");
    staffOfOwnPatients = staffReach.strip().equals("general-practitioner");
    require(
        staffOfOwnPatients || staffReach.strip().equals("all"),
        "KINDRED_STAFF_REACH must be all or general-practitioner");
    if (issuer.isPresent()) {
      require(!disabled, "KINDRED_OIDC_ISSUER and KINDRED_DISABLE_AUTH contradict each other");
      require(
          issuer.get().matches("https?://\\S+"),
          "KINDRED_OIDC_ISSUER must be the issuer's URL, as in its tokens' iss claim");
      // To Quarkus, "any" means that the audience is not checked.
      require(
          !this.audiences.isEmpty() && !this.audiences.contains("any"),
          "With KINDRED_OIDC_ISSUER, set KINDRED_OIDC_AUDIENCE to the aud claim of Kindred's tokens");
      require(
          internalKey.isPresent(),
          "With KINDRED_OIDC_ISSUER, give all three applications the same secret in KINDRED_INTERNAL_KEY");
      mode = AccessMode.TOKENS;
    } else if (disabled) {
      LOG.warn("KINDRED_DISABLE_AUTH is set: whoever reaches this port may use all records");
      mode = AccessMode.DISABLED;
    } else {
      require(
          loopback && isLoopback(host),
          "Set KINDRED_OIDC_ISSUER to your OpenID provider, or KINDRED_DISABLE_AUTH=true to let"
              + " anyone who reaches the port read and change all records");
      mode = AccessMode.LOOPBACK_ONLY;
    }
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new ConfigurationException(otherwise);
    }
  }

  public static boolean isLoopback(String host) {
    return host.equals("127.0.0.1") || LOOPBACK.matcher(host).matches();
  }

  public AccessMode mode() {
    return mode;
  }

  /** The secret with which warrants and mandates are signed, which the gateway does not have. */
  public Optional<String> serviceKey() {
    return serviceKey;
  }

  public boolean staffOfOwnPatients() {
    return staffOfOwnPatients;
  }

  public Provider provider() {
    return provider;
  }

  /** The names under which the provider knows Kindred. The web page asks for the first. */
  public List<String> audiences() {
    return audiences;
  }

  /** The secret by which a service knows the gateway on its internal routes. */
  public Optional<String> internalKey() {
    return internalKey;
  }
}
