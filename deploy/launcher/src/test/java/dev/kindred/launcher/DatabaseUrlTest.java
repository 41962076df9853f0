package dev.kindred.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DatabaseUrlTest {
  private static final Map<String, String> ENVIRONMENT =
      Map.of("PGUSER", "env-user", "PGPASSWORD", "env-password");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          postgres://u:p@h/d                            | h:5432/d                     | u        | p
          postgresql://u%40x:p%2F+%25@h:1/d             | h:1/d                        | u@x      | p/+%
          postgresql://u:p@ss:w@h/d                     | h:5432/d                     | u        | p@ss:w
          postgresql://u@h                              | h:5432/u                     | u        | env-password
          postgresql://[::1]:6/my%20db                  | [::1]:6/my%20db              | env-user | env-password
          postgresql://h/d?user=u&password=a+b@c        | h:5432/d                     | u        | a+b@c
          jdbc:postgresql://h/d?user=u&password=a+b%26  | h:5432/d                     | u        | a b&
          postgresql://u:p@h/d?sslmode=require          | h:5432/d?sslmode=require     | u        | p
          jdbc:postgresql://u:p@h/d?ssl=true            | h:5432/d?sslmode=verify-full | u        | p
          """)
  void credentialsAreTakenOutOfTheUrl(String url, String rest, String user, String password) {
    assertThat(DatabaseUrl.parse(url, ENVIRONMENT))
        .isEqualTo(new DatabaseAddress("postgresql://" + rest, user, password));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          mysql://u:secret@h/d                       | expected postgresql://
          postgres://u:12/secret@h/d                 | expected postgresql://
          postgres://u:secret@h1,h2/d                | expected postgresql://
          postgres://u:12?secret@h/d                 | unsupported parameter;
          postgres://h/d?password=top&secret         | unsupported parameter;
          postgres://u:secret@h/d?sslrootcert=a.pem  | unsupported parameter sslrootcert
          postgres://u:secret@h/d?sslmode=on         | unknown sslmode
          postgres://u:secret%@h/d                   | write a percent sign as %25
          postgres://u:secret@h:70000/d              | port is out of range
          """)
  void refusalKeepsThePasswordToItself(String url, String message) {
    assertThatThrownBy(() -> DatabaseUrl.parse(url, ENVIRONMENT))
        .isInstanceOf(LaunchFailure.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("secret");
  }

  @Test
  void anyEncodedPasswordComesBackTheSame() {
    long seed = 11;
    Random random = new Random(seed);
    for (int i = 0; i < 1000; i++) {
      StringBuilder password = new StringBuilder();
      random.ints(1 + random.nextInt(20), 1, 0x180).forEach(password::appendCodePoint);
      String encoded = URLEncoder.encode(password.toString(), UTF_8).replace("+", "%20");
      for (String url :
          List.of(
              "postgres://u:" + encoded + "@h/d", "jdbc:postgresql://h/d?password=" + encoded)) {
        assertThat(DatabaseUrl.parse(url, ENVIRONMENT).password())
            .as("seed %d: %s", seed, url)
            .isEqualTo(password.toString());
      }
    }
  }
}
