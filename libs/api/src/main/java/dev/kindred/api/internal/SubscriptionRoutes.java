package dev.kindred.api.internal;

import dev.kindred.api.subscription.LogPlace;

/** The internal paths for subscriptions. All take a POST. */
public final class SubscriptionRoutes {
  /** Takes a place in the change log, and gives {@link LogNews}. */
  public static final String NEWS = "/internal/log/news";

  /** Gives the {@link LogPlace} after all that is committed. */
  public static final String END = "/internal/log/end";

  /** Takes an {@link EventQuery} and a token or a mandate, and gives {@link FoundEvents}. */
  public static final String FIND = "/internal/log/find";

  /** The same, and gives {@link ShownEvents}. */
  public static final String SHOW = "/internal/log/show";

  /**
   * In fmh-service: takes a gateway's id, and gives what it is to deliver as lines of {@code pk
   * revision}.
   */
  public static final String HOLD = "/internal/subscriptions/hold";

  /** In fmh-service: takes a {@link Progress}, and gives a {@link Backlog}. */
  public static final String ADVANCE = "/internal/subscriptions/advance";

  /**
   * In fmh-service: takes {@code id since until} and a client's token, and gives a {@link Backlog}.
   */
  public static final String EVENTS = "/internal/subscriptions/events";

  private SubscriptionRoutes() {}
}
