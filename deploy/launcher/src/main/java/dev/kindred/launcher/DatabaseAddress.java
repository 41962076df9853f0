package dev.kindred.launcher;

import java.net.UnknownHostException;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;

/**
 * Where a database is and how to log in.
 *
 * @param url such as {@code postgresql://127.0.0.1:5432/kindred}, never with credentials
 */
public record DatabaseAddress(String url, String user, String password) {
  /** The variables that point a service at this database. */
  public Map<String, String> environment() {
    return Map.of(
        "KINDRED_DATABASE_URL", url,
        "KINDRED_DATABASE_USER", user,
        "KINDRED_DATABASE_PASSWORD", password);
  }

  public String jdbcUrl() {
    return "jdbc:" + url;
  }

  /** Tries a user's database first, so that a typo costs one line and not two services' logs. */
  void checkLogin() {
    Properties login = new Properties();
    login.putAll(Map.of("user", user, "password", password, "loginTimeout", "15"));
    try {
      DriverManager.getConnection(jdbcUrl(), login).close();
    } catch (SQLException e) {
      String reason =
          e.getCause() instanceof UnknownHostException
              ? "unknown host"
              : Objects.toString(e.getMessage(), "").lines().findFirst().orElse("no reason given");
      throw new LaunchFailure("cannot connect to the database of --database-url: " + reason, e);
    }
  }

  @Override
  public String toString() {
    return url;
  }
}
