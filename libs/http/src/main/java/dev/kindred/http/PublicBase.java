package dev.kindred.http;

import static java.util.Objects.requireNonNull;

import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.record.LocalBases;
import io.quarkus.runtime.Startup;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** The base URL that links and {@code Location} carry. */
@Singleton
@Startup
public class PublicBase {
  /** The header in which the gateway tells a service the base of the client's request. */
  public static final String HEADER = "Kindred-Base";

  public static final String PATH = "/fhir";

  private static final Pattern HOST =
      Pattern.compile("(?:[\\w.-]{1,253}|\\[[0-9A-Fa-f:.]{2,45}])(:\\d{1,5})?");
  private static final Pattern PORT = Pattern.compile("\\d{1,5}");
  private static final Pattern PREFIX = Pattern.compile("/[\\w.~%/-]{0,500}");
  private static final Pattern FORWARDED_PAIR =
      Pattern.compile("(?i)(?:^|;)\\s*(host|proto)=\"?([^;\"]*)");

  private final Optional<String> configured;
  private final List<String> further;

  PublicBase(
      @ConfigProperty(name = "kindred.public-base-url") Optional<String> configured,
      @ConfigProperty(name = "kindred.own-bases") Optional<List<String>> further) {
    this.further = List.copyOf(LocalBases.of(further.orElse(List.of())).urls());
    this.configured =
        configured.flatMap(url -> LocalBases.of(List.of(url)).urls().stream().findFirst());
  }

  /**
   * Each configured base of this server, and each release's below it: a record is the same under
   * all.
   */
  public List<String> allConfigured() {
    return Stream.concat(configured.stream(), further.stream())
        .flatMap(
            url ->
                Stream.concat(
                    Stream.of(url),
                    Arrays.stream(Release.values()).map(release -> url + "/" + release.segment())))
        .toList();
  }

  /** The configured base; without one, the base that the client used, also through a proxy. */
  public String of(RawRequest request) {
    if (configured.isPresent()) {
      return configured.get();
    }
    HttpServerRequest own = requireNonNull(request.own(), "a read in a group names its base");
    Map<String, String> forwarded = new HashMap<>();
    FORWARDED_PAIR
        .matcher(first(request, "Forwarded").orElse(""))
        .results()
        .forEach(
            pair -> forwarded.put(pair.group(1).toLowerCase(Locale.ROOT), pair.group(2).strip()));
    String scheme =
        Optional.ofNullable(forwarded.get("proto"))
            .or(() -> first(request, "X-Forwarded-Proto"))
            .orElse(own.scheme())
            .toLowerCase(Locale.ROOT);
    if (!scheme.equals("http") && !scheme.equals("https")) {
      throw Refusal.invalid("Forwarded or X-Forwarded-Proto", scheme, "http, https");
    }
    String host =
        Optional.ofNullable(forwarded.get("host"))
            .or(() -> first(request, "X-Forwarded-Host"))
            .or(() -> first(request, "Host"))
            .orElseGet(() -> "localhost:" + own.localAddress().port());
    String prefix =
        checked(request, "X-Forwarded-Prefix", PREFIX, "a path such as /api").orElse("");
    return scheme
        + "://"
        + authority(scheme, host, request)
        + (prefix.endsWith("/") ? prefix.substring(0, prefix.length() - 1) : prefix)
        + PATH;
  }

  private static String authority(String scheme, String host, RawRequest request) {
    Matcher parts = HOST.matcher(host);
    if (!parts.matches()) {
      throw Refusal.invalid("Host", host, "a host name or address, with or without a port");
    }
    String ownPort = parts.group(1) == null ? "" : parts.group(1);
    String port =
        checked(request, "X-Forwarded-Port", PORT, "a port number")
            .map(number -> ":" + number)
            .orElse(ownPort);
    String name = host.substring(0, host.length() - ownPort.length());
    return port.equals(scheme.equals("https") ? ":443" : ":80") ? name : name + port;
  }

  private static Optional<String> checked(
      RawRequest request, String header, Pattern form, String allowed) {
    Optional<String> value = first(request, header);
    if (value.isPresent() && !form.matcher(value.get()).matches()) {
      throw Refusal.invalid(header, value.get(), allowed);
    }
    return value;
  }

  /** Each proxy appends to these headers, so the first value is the client's side. */
  private static Optional<String> first(RawRequest request, String header) {
    return Optional.ofNullable(request.headers().get(header))
        .map(value -> value.split(",", 2)[0].strip())
        .filter(value -> !value.isEmpty());
  }
}
