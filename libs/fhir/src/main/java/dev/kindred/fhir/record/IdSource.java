package dev.kindred.fhir.record;

import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.time.Clock;
import java.util.Random;
import java.util.UUID;

/**
 * Makes the ids of new records: UUIDv7, which rise with time and so keep index inserts together.
 */
public final class IdSource {
  private final Clock clock;
  private final Random random;
  private long lastTick;

  public IdSource(Clock clock, Random random) {
    this.clock = clock;
    this.random = random;
  }

  public static IdSource system(Clock clock) {
    try {
      // Not the default generator, which reads a device and so may block an event loop.
      return new IdSource(clock, SecureRandom.getInstance("DRBG"));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has a DRBG", e);
    }
  }

  public String next() {
    long tick = nextTick();
    long high = (tick >>> 12) << 16 | 0x7000 | (tick & 0xFFF);
    return new UUID(high, random.nextLong() >>> 2 | Long.MIN_VALUE).toString();
  }

  /** Milliseconds and a 12-bit counter (RFC 9562, section 6.2). */
  private synchronized long nextTick() {
    lastTick = Math.max(lastTick + 1, clock.millis() << 12);
    return lastTick;
  }
}
