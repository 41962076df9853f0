package dev.kindred.launcher;

import java.util.Map;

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

  @Override
  public String toString() {
    return url;
  }
}
