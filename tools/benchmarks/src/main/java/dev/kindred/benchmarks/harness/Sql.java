package dev.kindred.benchmarks.harness;

import dev.kindred.launcher.DatabaseAddress;
import java.io.IOException;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Statements for a database that is being measured. */
public final class Sql {
  private Sql() {}

  /** Gives the first column of all their results. */
  public static List<String> run(DatabaseAddress database, String... statements)
      throws IOException {
    List<String> values = new ArrayList<>();
    try (var session =
            DriverManager.getConnection(database.jdbcUrl(), database.user(), database.password());
        var statement = session.createStatement()) {
      for (String sql : statements) {
        if (statement.execute(sql)) {
          try (var rows = statement.getResultSet()) {
            while (rows.next()) {
              values.add(rows.getString(1));
            }
          }
        }
      }
    } catch (SQLException e) {
      throw new IOException(e.getMessage(), e);
    }
    return values;
  }
}
