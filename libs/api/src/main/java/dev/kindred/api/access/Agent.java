package dev.kindred.api.access;

import org.jspecify.annotations.Nullable;

/**
 * Who makes a request, as their token names them.
 *
 * @param subject the user, or the backend itself
 * @param client the application through which they act
 */
public record Agent(@Nullable String subject, @Nullable String client) {
  public static final Agent ANONYMOUS = new Agent(null, null);

  /** A text that differs for any two agents. */
  public String key() {
    return (client == null ? "-" : client.length() + ":" + client)
        + (subject == null ? "" : " " + subject);
  }
}
