package dev.kindred.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads --database-url, in libpq's or JDBC's form. No message repeats it: it holds a password. */
final class DatabaseUrl {
  private static final Pattern URL =
      Pattern.compile(
          "(?<jdbc>jdbc:)?postgres(?:ql)?://"
              + "(?:(?<user>[^:/?]*)(?::(?<password>[^/?]*))?@)?"
              + "(?<host>[\\w.-]+|\\[[\\p{XDigit}:.]+\\])(?::(?<port>\\d{1,5}))?"
              + "(?:/(?<database>[^/?@#]*))?(?:\\?(?<query>.*))?");
  private static final List<String> PARAMETERS = List.of("user", "password", "sslmode", "ssl");
  private static final List<String> SSL_MODES =
      List.of("disable", "allow", "prefer", "require", "verify-ca", "verify-full");

  private DatabaseUrl() {}

  /** What the URL leaves out comes from PGUSER, PGPASSWORD and PGSSLMODE, as it does for psql. */
  static DatabaseAddress parse(String text, Map<String, String> environment) {
    Matcher url = URL.matcher(text.strip());
    if (!url.matches()) {
      throw refusal(
          "expected postgresql://user:password@host:port/database, with any / ? # or % in the password percent-encoded");
    }
    Map<String, String> query = query(url);
    query.putIfAbsent("user", environment.getOrDefault("PGUSER", System.getProperty("user.name")));
    query.putIfAbsent("password", environment.getOrDefault("PGPASSWORD", ""));
    String user = part(url, "user").orElse(requireNonNull(query.get("user")));
    String password = part(url, "password").orElse(requireNonNull(query.get("password")));
    int port = Integer.parseInt(part(url, "port").orElse("5432"));
    if (port < 1 || port > 65535) {
      throw refusal("the port is out of range; allowed: 1 to 65535");
    }
    String database =
        URLEncoder.encode(part(url, "database").orElse(user), UTF_8).replace("+", "%20");
    String tls = sslMode(query, environment).map(mode -> "?sslmode=" + mode).orElse("");
    return new DatabaseAddress(
        "postgresql://" + url.group("host") + ":" + port + "/" + database + tls, user, password);
  }

  private static Optional<String> part(Matcher url, String name) {
    return Optional.ofNullable(url.group(name))
        .filter(value -> !value.isEmpty())
        .map(DatabaseUrl::decode);
  }

  private static Map<String, String> query(Matcher url) {
    Map<String, String> parameters = new HashMap<>();
    for (String pair : Objects.toString(url.group("query"), "").split("&", -1)) {
      if (pair.isEmpty()) {
        continue;
      }
      String[] parts = pair.split("=", 2);
      // Dropping one such as sslrootcert in silence would connect in a way the user did not ask
      // for.
      if (!PARAMETERS.contains(parts[0])) {
        String name = parts.length == 2 && parts[0].matches("\\w+") ? " " + parts[0] : "";
        throw refusal(
            "unsupported parameter" + name + "; allowed: " + String.join(", ", PARAMETERS));
      }
      String value = parts.length == 2 ? parts[1] : "";
      // Only JDBC reads a plus sign as a space.
      parameters.put(parts[0], decode(url.group("jdbc") == null ? value : value.replace('+', ' ')));
    }
    return parameters;
  }

  private static Optional<String> sslMode(
      Map<String, String> query, Map<String, String> environment) {
    String mode = query.get("sslmode");
    if (mode == null) {
      boolean ssl = !query.getOrDefault("ssl", "false").equals("false");
      mode = ssl ? "verify-full" : environment.get("PGSSLMODE");
    }
    if (mode != null && !SSL_MODES.contains(mode)) {
      throw refusal("unknown sslmode; allowed: " + String.join(", ", SSL_MODES));
    }
    return Optional.ofNullable(mode);
  }

  private static String decode(String text) {
    if (Pattern.compile("%(?!\\p{XDigit}{2})|%00").matcher(text).find()) {
      throw refusal("found a % that starts no valid escape; write a percent sign as %25");
    }
    return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
  }

  private static LaunchFailure refusal(String reason) {
    return new LaunchFailure("--database-url: " + reason);
  }
}
