package dev.kindred.api.subscription;

import java.util.Locale;

/** The state of a Subscription. */
public enum SubscriptionStatus {
  REQUESTED,
  ACTIVE,
  ERROR,
  OFF;

  public static SubscriptionStatus of(String code) {
    return valueOf(code.toUpperCase(Locale.ROOT));
  }

  public String code() {
    return name().toLowerCase(Locale.ROOT);
  }
}
