package dev.kindred.launcher;

import java.net.UnknownHostException;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Properties;

/** Tries a user's database first, so that a typo costs one line and not two services' logs. */
final class DatabaseLogin {
  private DatabaseLogin() {}

  static void check(DatabaseAddress address) {
    Properties login = new Properties();
    login.setProperty("user", address.user());
    login.setProperty("password", address.password());
    login.setProperty("loginTimeout", "15");
    try {
      DriverManager.getConnection(address.jdbcUrl(), login).close();
    } catch (SQLException e) {
      String reason =
          e.getCause() instanceof UnknownHostException
              ? "unknown host"
              : Objects.toString(e.getMessage(), "").lines().findFirst().orElse("no reason given");
      throw new LaunchFailure("cannot connect to the database of --database-url: " + reason, e);
    }
  }
}
